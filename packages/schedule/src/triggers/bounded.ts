import { formatInstant } from "../time/format.js";
import { type FilteredTrigger, filtersOf } from "./filter.js";
import { describe, nextOf, type Trigger } from "./trigger.js";

/** Keeps the runs from `start` to `end`, both inclusive. Either may be infinite. */
export function bounded(inner: Trigger, start: number, end: number): Trigger {
  if (start === -Infinity && end === Infinity) return inner;
  const word = (step: string, instant: number) =>
    Number.isFinite(instant) ? ` ${step} ${formatInstant(instant)}` : "";
  const trigger: FilteredTrigger = {
    next(after) {
      const next = after < end ? nextOf(inner, Math.max(after, start - 1)) : null;
      return next !== null && next <= end ? next : null;
    },
    filtersOf: (run) => filtersOf(inner, run),
    toString: () => `(${describe(inner)})${word("starting", start)}${word("until", end)}`,
  };
  return trigger;
}

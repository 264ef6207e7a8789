import { type FilteredTrigger, filtersOf } from "./filter.js";
import { describe, hasRunAt, nextOf, type Trigger } from "./trigger.js";

/** Runs whenever one of its members does; runs at one instant are one run. */
export function union(members: readonly Trigger[]): Trigger {
  if (members.length === 1) return members[0] as Trigger;
  const trigger: FilteredTrigger = {
    next(after) {
      const next = members.reduce((first, member) => Math.min(first, nextOf(member, after) ?? Infinity), Infinity);
      return next === Infinity ? null : next;
    },
    filtersOf: (run) => members.flatMap((member) => (hasRunAt(member, run) ? filtersOf(member, run) : [])),
    toString: () => `any of (${members.map(describe).join(" | ")})`,
  };
  return trigger;
}

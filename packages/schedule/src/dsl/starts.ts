import { cannotRead, ScheduleError, show } from "../time/errors.js";
import { readWhen } from "../time/read/moment.js";
import { isElapsed, LAST_INSTANT, lengthOf, type Unit } from "../time/units.js";
import type { Trigger } from "../triggers/trigger.js";
import { formatTiming } from "./format.js";
import { isTrigger, NO_STEPS, type Period, type Timing } from "./timing.js";

/** The numbers of a period that has no unit yet. */
export type Count = Omit<Period, "unit">;

/** A count as it is written in a chain. */
export function formatCount({ kind, count, upTo }: Count): string {
  return `${kind}(${count})${upTo === undefined ? "" : `.to(${upTo})`}`;
}

/** Checks the number given to `every` or `after`. */
export function checkCount(kind: Count["kind"], count: unknown): number {
  if (typeof count === "number" && count < Infinity && (count > 0 || (count === 0 && kind === "after"))) return count;
  const advice =
    typeof count === "string"
      ? `pass a number, or read the whole text with schedule("${kind} 5 minutes")`
      : `pass a number ${kind === "after" ? "from 0 up" : "above 0"}, as in ${kind}(5).minutes`;
  throw cannotRead("INVALID_CHAIN", `the count of ${kind}()`, count, advice);
}

/** Checks the number given to `.to`. */
export function checkUpperCount({ kind, count, upTo }: Count, value: unknown): number {
  const refuse = (cause: string) =>
    new ScheduleError(
      "INVALID_CHAIN",
      `${formatCount({ kind, count, upTo })}.to(${show(value)}) ${cause}, as in every(5).to(10).`,
    );
  if (kind !== "every" || upTo !== undefined) throw refuse("has no meaning: .to comes once, after every()");
  if (!Number.isSafeInteger(count) || !Number.isSafeInteger(value)) throw refuse("needs whole numbers");
  if ((value as number) < count) throw refuse("is backwards: write the smaller number first");
  return value as number;
}

/** Starts a chain with a count and a unit. */
export function period(kind: Count["kind"], count: number, upTo: number | undefined, unit: Unit): Timing {
  const start = { kind, count, upTo, unit };
  let fault: string | undefined;
  if (!isElapsed(unit) && !Number.isInteger(count)) fault = "calendar units need a whole number; use a smaller unit";
  else if (kind === "every" && lengthOf(count, unit) < 1) fault = "the shortest period is 1 ms; see continuously()";
  else if (lengthOf(upTo ?? count, unit) > LAST_INSTANT) fault = "it must be under 8,000 years";
  if (fault) throw new ScheduleError("INVALID_CHAIN", `Cannot schedule ${formatCount(start)}.${unit}s: ${fault}.`);
  return { start, steps: NO_STEPS };
}

/** Starts a chain with one run. */
export function once(when: unknown): Timing {
  return { start: { kind: "once", moment: readWhen(when) }, steps: NO_STEPS };
}

/** The start of `continuously()`. */
export const CONTINUOUSLY: Timing = { start: { kind: "continuously" }, steps: { continuous: true } };

/** Starts a chain that runs whenever one of its members does. */
export function anyOf(members: readonly (Trigger | Timing)[]): Timing {
  for (const member of members) {
    if (isTrigger(member)) continue;
    const { times, immediately, jitter, afterCompletion, continuous } = member.steps;
    if (times || immediately || jitter || afterCompletion || continuous) {
      const advice = "what depends on past runs belongs to the job; put that step after schedule(anyOf(…))";
      throw new ScheduleError("INVALID_CHAIN", `${show(formatTiming(member))} cannot be part of anyOf(): ${advice}.`);
    }
  }
  return { start: { kind: "anyOf", members }, steps: NO_STEPS };
}

import { messageOf, ScheduleError, show } from "../time/errors.js";
import { LAST_INSTANT } from "../time/units.js";

/** A series of instants. Write your own, and pass it to `schedule()`. */
export interface Trigger {
  /** The first run strictly later than `after`, in epoch milliseconds, or `null` if there is none. It must be pure. */
  next(after: number): number | null;
  /** A description. With a store, a changed description is a changed schedule. */
  toString(): string;
}

/** Asks any trigger for its next run, and refuses an answer that breaks the contract. */
export function nextOf(trigger: Trigger, after: number): number | null {
  let next: unknown;
  try {
    next = trigger.next(after);
  } catch (cause) {
    if (cause instanceof ScheduleError) throw cause;
    throw new ScheduleError("INVALID_TRIGGER", `The trigger ${show(describe(trigger))} threw: ${messageOf(cause)}`, {
      cause,
    });
  }
  if (next === null) return null;
  if (typeof next === "number" && next > after) return next > LAST_INSTANT ? null : next;
  throw new ScheduleError(
    "INVALID_TRIGGER",
    `The trigger ${show(describe(trigger))} gave ${show(next)} for next(${after}); it must give later epoch milliseconds, or null.`,
  );
}

/** A trigger's description, also for one that has none. */
export function describe(trigger: Trigger): string {
  const text = String(trigger.toString?.());
  return text === "[object Object]" || text === "undefined" ? "<trigger>" : text;
}

/** The last run from `first`, which is one, up to `end`. It bisects, so a year of seconds takes 25 steps. */
export function lastRunUpTo(trigger: Trigger, first: number, end: number): number {
  let last = first;
  let limit = end;
  for (let next = nextOf(trigger, last); next !== null && next <= limit; next = nextOf(trigger, last)) {
    const middle = Math.max(Math.floor((next + limit) / 2), next);
    const later = nextOf(trigger, middle);
    if (later !== null && later <= limit) last = later;
    else [last, limit] = [next, middle];
  }
  return last;
}

/** The runs from `first`, which is one, up to `end`: at most `limit` of them. */
export function runsUpTo(trigger: Trigger, first: number | null, end: number, limit: number): number[] {
  const runs: number[] = [];
  for (let run = first; run !== null && run <= end && runs.length < limit; run = nextOf(trigger, run)) runs.push(run);
  return runs;
}

/** Whether a trigger has a run at this instant. */
export function hasRunAt(trigger: Trigger, instant: number): boolean {
  return nextOf(trigger, instant - 1) === instant;
}

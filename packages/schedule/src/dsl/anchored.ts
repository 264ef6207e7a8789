import { ScheduleError, show } from "../time/errors.js";
import type { Moment } from "../time/read/moment.js";
import { formatTiming } from "./format.js";
import { isTrigger, type Period, type Steps, type Timing } from "./timing.js";

// A chain is anchored if its runs don't depend on when it is registered.

const isDate = ({ kind }: Moment) => kind === "instant" || kind === "local";

function leavesNothingOpen({ count, unit }: Period, { at, weekdays, days }: Steps): boolean {
  if (count !== 1 || !at) return false;
  return unit === "week" ? weekdays !== undefined : (unit !== "month" && unit !== "year") || days !== undefined;
}

/** Why a chain is not anchored, with advice, or `undefined` if it is. `isStarted`: its `anyOf` starts on a date. */
export function whyUnanchored({ start, steps }: Timing, isStarted = false): string | undefined {
  const { starting, until } = steps;
  if (steps.times) return ".times counts from then; end it with .until and a date";
  if (steps.afterCompletion || start.kind === "continuously")
    return "each run follows the end of the last; use a fixed period with .aligned()";
  if ((starting && !isDate(starting)) || (until && !isDate(until)) || (steps.lasts && !starting))
    return "its start or end counts from then; give .starting and .until a date";
  const hasStart = isStarted || starting !== undefined;
  switch (start.kind) {
    case "after":
      return "after() counts from then; use once() with a date";
    case "anyOf":
      return start.members.map((member) => (isTrigger(member) ? "" : whyUnanchored(member, hasStart))).find(Boolean);
    case "rrule":
      return hasStart || !start.recurrence.needsStart ? undefined : "add a DTSTART, or .starting with a date";
    case "every":
      if (start.upTo !== undefined) return ".to draws its gaps then; use a fixed period, perhaps with .jitter";
      return hasStart || steps.aligned || steps.during || leavesNothingOpen(start, steps)
        ? undefined
        : 'add .aligned() or .starting with a date, or name the day and the time, as in every().monday.at("09:00")';
    default:
      return undefined;
  }
}

/** Throws unless a chain is anchored. `method` is what was asked of it, and `subject` its job, if it has one. */
export function assertAnchored(timing: Timing, method: string, subject?: string): void {
  const cause = whyUnanchored(timing);
  if (cause === undefined) return;
  throw new ScheduleError(
    "INVALID_CHAIN",
    `${method}() needs an anchored schedule, and the runs of ${subject ?? show(formatTiming(timing))} depend on when it is registered: ${cause}.`,
  );
}

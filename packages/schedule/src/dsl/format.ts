import { formatDuration, formatTimeOfDay } from "../time/format.js";
import { formatCalendarDay, formatMonths, formatWeekdays } from "../time/read/days.js";
import { formatExceptions } from "../time/read/exception.js";
import { formatMoment } from "../time/read/moment.js";
import { MINUTE } from "../time/units.js";
import { describe } from "../triggers/trigger.js";
import { isTrigger, type Start, type Steps, type Timing } from "./timing.js";

// Stores keep this text, so all that a release has written must stay readable, with the same meaning.

function formatStart(start: Start, hasSteps: boolean): string {
  switch (start.kind) {
    case "once":
      return `once ${formatMoment(start.moment)}`;
    case "cron":
      return start.cron.text;
    case "rrule":
      return start.recurrence.text;
    case "continuously":
      return "continuously";
    case "anyOf": {
      const members = start.members.map((member) => (isTrigger(member) ? describe(member) : formatTiming(member)));
      if (members.length > 1) return `any of (${members.join(" | ")})`;
      return hasSteps ? `(${members[0]})` : `${members[0]}`;
    }
    default: {
      const { kind, count, upTo, unit } = start;
      if (upTo !== undefined) return `every ${count} to ${upTo} ${unit}s`;
      if (count === 1) return kind === "every" ? `every ${unit}` : `after 1 ${unit}`;
      return `${kind} ${count} ${unit}s`;
    }
  }
}

function formatTime(start: Start, time: number): string {
  const unit = start.kind === "every" ? start.unit : undefined;
  if (unit !== "minute" && unit !== "hour") return formatTimeOfDay(time);
  const [, minutes, seconds = "00"] = formatTimeOfDay(time).split(":");
  if (unit === "minute") return `:${seconds}`;
  // "08:30" would look like a time of day.
  return time % MINUTE === 0 ? `:${minutes}` : `${Number(minutes)}m${seconds}s`;
}

/** "The 1st" before "the 3rd friday" could be read as a Friday. */
function datesLast(days: NonNullable<Steps["days"]>): NonNullable<Steps["days"]> {
  return [...days].sort((a, b) => Number(a.kind === "date") - Number(b.kind === "date"));
}

/** Timing steps in the text form, in one fixed order. */
export function formatSteps(start: Start, steps: Steps): string {
  const words = [
    steps.weekdays && `on ${formatWeekdays(steps.weekdays)}`,
    steps.days && `on ${datesLast(steps.days).map(formatCalendarDay).join(", ")}`,
    steps.months && `in ${formatMonths(steps.months)}`,
    steps.at && `at ${steps.at.map((time) => formatTime(start, time)).join(", ")}`,
    steps.aligned && "aligned",
    steps.afterCompletion && "after completion",
    ...(steps.during ?? []).map((window) => `from ${window.map(formatTimeOfDay).join(" to ")}`),
    ...(steps.windows ?? []).map((window) => `between ${window.map(formatTimeOfDay).join(" and ")}`),
    steps.exceptions && `except ${formatExceptions(steps.exceptions)}`,
    steps.roll && `roll ${steps.roll}`,
    steps.starting && `starting ${formatMoment(steps.starting)}`,
    steps.until && `until ${formatMoment(steps.until)}`,
    steps.lasts && `for ${steps.lasts.count} ${steps.lasts.unit}${steps.lasts.count === 1 ? "" : "s"}`,
    steps.times && `times ${steps.times}`,
    steps.immediately && "immediately",
    steps.jitter && `jitter ${formatDuration(steps.jitter)}`,
    steps.zone && !(start.kind === "rrule" && start.recurrence.zone) && `in ${steps.zone.name}`,
  ];
  return words.filter(Boolean).join(" ");
}

/** A timing in the text form. */
export function formatTiming({ start, steps }: Timing): string {
  const tail = formatSteps(start, steps);
  if (start.kind === "every" && start.unit === "week" && start.count === 1 && !start.upTo && steps.weekdays) {
    return tail.replace(/^on (?:(weekday|weekend)s)?/, "every $1");
  }
  return tail === "" ? formatStart(start, false) : `${formatStart(start, true)} ${tail}`;
}

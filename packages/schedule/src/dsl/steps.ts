import { cannotRead, ScheduleError, show } from "../time/errors.js";
import { extend } from "../time/extend.js";
import { readMonthDays, readMonths, readWeekdays, readYearDays } from "../time/read/days.js";
import { type Duration, readDuration } from "../time/read/duration.js";
import { readExceptions } from "../time/read/exception.js";
import { formatMoment, readEnd, readStart } from "../time/read/moment.js";
import { readWholeNumber } from "../time/read/number.js";
import { cleanText, splitList } from "../time/read/text.js";
import { matchTimeOfDay, readTimesOfDay, readTimeWithin } from "../time/read/time-of-day.js";
import { readZone } from "../time/read/zone.js";
import { DAY, isElapsed, lengthOf } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import { formatTiming } from "./format.js";
import { isOneOff, NO_STEPS, type Period, type Steps, type Timing, unitOf } from "./timing.js";

// Each timing step reads its input, refuses what makes no sense, and gives a new timing. Chains and text share them.

function refuse(timing: Timing, step: string, cause: string): ScheduleError {
  return new ScheduleError("INVALID_CHAIN", `Cannot add ${step} to ${show(formatTiming(timing))}: ${cause}.`);
}

function isRandom({ start }: Timing): boolean {
  return start.kind === "every" && start.upTo !== undefined;
}

function assertRepeats(timing: Timing, step: string): void {
  if (isOneOff(timing)) throw refuse(timing, step, "it runs once, at its own time; use every() to repeat");
}

/** Why two of these steps cannot go together, if so. */
function conflictIn(steps: Steps): string | undefined {
  const { starting, aligned, immediately, afterCompletion, at, during, until, lasts } = steps;
  if (starting && (aligned || immediately))
    return `.starting and .${aligned ? "aligned" : "immediately"} both set the first run`;
  if (afterCompletion && (at || aligned || during))
    return `.afterCompletion leaves the clock's grid, and .${at ? "at" : aligned ? "aligned" : "during"} keeps to it`;
  if (during && aligned) return ".during and .aligned both say where the period counts from";
  if (lasts && until) return '"for" and .until both set the end';
  if (lasts && lengthOf(lasts.count, lasts.unit) < DAY && (steps.weekdays || steps.months))
    return '"for" ends the job for good, and its days say that it goes on';
  return undefined;
}

function add(timing: Timing, step: string, change: Steps): Timing {
  const steps = extend(timing.steps, change);
  const conflict = conflictIn(steps);
  if (conflict) throw refuse(timing, step, `${conflict}; keep one`);
  return { start: timing.start, steps };
}

function listOf(timing: Timing, step: string, values: readonly unknown[], example: string): unknown[] {
  const list = values.flat();
  if (list.length === 0) throw refuse(timing, `${step}()`, `it needs a value, as in ${step}(${example})`);
  return list;
}

/** `.at` */
export function at(timing: Timing, value: unknown, zone?: unknown): Timing {
  const { start, steps } = timing;
  const step = `.at(${show(value)})`;
  if (start.kind !== "every" || start.unit === "second" || start.unit === "millisecond") {
    throw refuse(timing, step, "it needs every() with minutes or a longer unit; to begin at a time, use .starting");
  }
  if (!Number.isInteger(start.count)) throw refuse(timing, step, `it needs a whole number of ${start.unit}s`);
  if (typeof zone === "string" && /^\d*:/.test(zone) && matchTimeOfDay(zone.padStart(5, "0")) !== undefined) {
    throw cannotRead(
      "INVALID_ZONE",
      "a time zone",
      zone,
      `for several times, pass an array: .at([${show(value)}, ${show(zone)}])`,
    );
  }
  const { unit } = start;
  const items = listOf(timing, ".at", [value], '"09:00"').flatMap((item) =>
    typeof item === "string" ? splitList(cleanText(item, "INVALID_TIME", "a time")) : item,
  );
  const times =
    unit === "minute" || unit === "hour" ? items.map((item) => readTimeWithin(unit, item)) : readTimesOfDay(items);
  const timed = add(timing, step, { at: [...new Set([...(steps.at ?? []), ...times])] });
  return zone === undefined ? timed : inZone(timed, zone);
}

/** `.on` */
export function on(timing: Timing, values: readonly unknown[]): Timing {
  const { days = [], weekdays = [] } = timing.steps;
  const list = listOf(timing, ".on", values, '"mon"');
  const unit = unitOf(timing);
  if (unit === "month") return add(timing, ".on", { days: [...days, ...list.flatMap(readMonthDays)] });
  if (unit === "year") return add(timing, ".on", { days: [...days, ...list.flatMap(readYearDays)] });
  return add(timing, ".on", { weekdays: [...new Set([...weekdays, ...list.flatMap(readWeekdays)])] });
}

/** `.inMonths` */
export function inMonths(timing: Timing, values: readonly unknown[]): Timing {
  const months = listOf(timing, ".inMonths", values, '"nov"').flatMap(readMonths);
  return add(timing, ".inMonths", { months: [...new Set([...(timing.steps.months ?? []), ...months])] });
}

/** Most cron jobs have no step but their zone, and can share one object for it. */
const zonesAlone = new WeakMap<Zone, Steps>();

/** `.in` */
export function inZone(timing: Timing, value: unknown): Timing {
  const zone = readZone(value);
  if (timing.steps === NO_STEPS) {
    if (!zonesAlone.has(zone)) zonesAlone.set(zone, { zone });
    return { start: timing.start, steps: zonesAlone.get(zone) as Steps };
  }
  const earlier = timing.steps.zone;
  if (!earlier) return add(timing, ".in", { zone });
  if (earlier.id === zone.id) return timing;
  throw refuse(
    timing,
    `the zone ${show(zone.name)}`,
    `it is in ${show(earlier.name)} already; use anyOf() for two zones`,
  );
}

/** `.aligned` */
export function aligned(timing: Timing): Timing {
  if (!unitOf(timing) || isRandom(timing))
    throw refuse(timing, ".aligned()", "it needs a fixed period, as in every(20).minutes");
  return add(timing, ".aligned()", { aligned: true });
}

function bound(timing: Timing, name: "starting" | "until", value: unknown): Timing {
  const step = `.${name}(${show(value)})`;
  const moment = name === "starting" ? readStart(value) : readEnd(value);
  const earlier = timing.steps[name];
  if (earlier && formatMoment(earlier) !== formatMoment(moment))
    throw refuse(timing, step, `it has a .${name} already; keep one`);
  return add(timing, step, { [name]: moment });
}

/** `.starting` */
export function starting(timing: Timing, value: unknown): Timing {
  assertRepeats(timing, ".starting()");
  return bound(timing, "starting", value);
}

/** `.until` */
export function until(timing: Timing, value: unknown): Timing {
  return bound(timing, "until", value);
}

/** The text form's `for 2 months`. */
export function lasting(timing: Timing, lasts: Period): Timing {
  const { start, steps } = timing;
  const step = `"for ${lasts.count} ${lasts.unit}${lasts.count === 1 ? "" : "s"}"`;
  assertRepeats(timing, step);
  if (steps.lasts) throw refuse(timing, step, 'it has a "for" already; keep one');
  const gap = start.kind === "every" ? lengthOf(start.count, start.unit) : start.kind === "continuously" ? 0 : DAY;
  if (lengthOf(lasts.count, lasts.unit) < gap)
    throw refuse(timing, step, '"for" ends the whole job, not each run; to limit a run, use .timeout');
  return add(timing, step, { lasts });
}

/** Whether a chain's period can count from the start of a daily window. */
export function fitsInDay({ start }: Timing): boolean {
  if (start.kind !== "every" || start.upTo !== undefined || start.unit === "millisecond") return false;
  return isElapsed(start.unit) && lengthOf(start.count, start.unit) <= DAY;
}

/** `.during` */
export function during(timing: Timing, from: unknown, to: unknown): Timing {
  if (!fitsInDay(timing)) {
    const advice =
      "it needs a fixed period of seconds, minutes or hours, 24 hours at most; to filter runs, use .between";
    throw refuse(timing, ".during()", advice);
  }
  return add(timing, ".during()", {
    during: [...(timing.steps.during ?? []), readTimesOfDay([from, to]) as [number, number]],
  });
}

/** `.between` */
export function between(timing: Timing, from: unknown, to: unknown): Timing {
  return add(timing, ".between", {
    windows: [...(timing.steps.windows ?? []), readTimesOfDay([from, to]) as [number, number]],
  });
}

/** `.except` */
export function except(timing: Timing, values: readonly unknown[]): Timing {
  if (values.length === 0) throw refuse(timing, ".except()", 'it needs a value, as in .except("2027-12-25")');
  const exceptions = [...(timing.steps.exceptions ?? []), ...values.flatMap(readExceptions)];
  return exceptions.length === 0 ? timing : add(timing, ".except", { exceptions });
}

/** `.roll` */
export function roll(timing: Timing, direction: unknown): Timing {
  const step = `.roll(${show(direction)})`;
  if (direction !== "forward" && direction !== "backward")
    throw cannotRead("INVALID_ARGUMENT", "the direction of .roll()", direction, 'write "forward" or "backward"');
  const unit = unitOf(timing);
  if (unit ? isElapsed(unit) : timing.start.kind === "anyOf" || timing.start.kind === "continuously")
    throw refuse(
      timing,
      step,
      "it needs days or a longer unit, cron, an RRULE or once(); in anyOf(), put it on the members",
    );
  if ((timing.steps.roll ?? direction) !== direction) throw refuse(timing, step, "it rolls the other way; keep one");
  return add(timing, step, { roll: direction });
}

/** `.times` */
export function times(timing: Timing, count: unknown): Timing {
  assertRepeats(timing, ".times()");
  return add(timing, ".times", { times: readWholeNumber(count, "the count of .times()", 1) });
}

/** `.immediately` */
export function immediately(timing: Timing): Timing {
  assertRepeats(timing, ".immediately()");
  return add(timing, ".immediately()", { immediately: true });
}

/** `.jitter` */
export function jitter(timing: Timing, duration: Duration): Timing {
  return add(timing, ".jitter", { jitter: readDuration(duration) });
}

/** `.afterCompletion` */
export function afterCompletion(timing: Timing): Timing {
  const unit = unitOf(timing);
  if (!unit || !isElapsed(unit))
    throw refuse(timing, ".afterCompletion()", "it needs every() with hours or a shorter unit");
  return add(timing, ".afterCompletion()", { afterCompletion: true });
}

import { dateOf, weekdayOf } from "../time/civil.js";
import { type CalendarUnit, DAY, mod } from "../time/units.js";
import {
  allOf,
  type DayRule,
  everyDay,
  inUnits,
  NUMBERING,
  onCalendarDay,
  onWeekdays,
  someOf,
} from "../triggers/day-rules.js";
import { isInside, type Window } from "../triggers/filter.js";
import { Pattern } from "../triggers/pattern.js";
import { alignedStride, fixedStride, randomStride, type Stride } from "../triggers/stride.js";
import { repeating } from "../triggers/time-rules.js";
import type { Trigger } from "../triggers/trigger.js";
import { rollTimes } from "./compile-roll.js";
import type { CompileContext } from "./context.js";
import { formatTiming } from "./format.js";
import type { Period, Steps } from "./timing.js";

/** The days within each unit: those that the chain names, or else the one like `day`. */
function daysWithin(unit: CalendarUnit, { weekdays, days, months }: Steps, day: number): DayRule {
  if (unit === "day") return everyDay;
  if (unit === "week") return onWeekdays(weekdays ?? [weekdayOf(day)]);
  if (days) return someOf(days.map(onCalendarDay));
  const { month, day: nth } = dateOf(day);
  if (unit === "month") return onCalendarDay({ kind: "date", nth });
  return someOf((months ?? [month]).map((month) => onCalendarDay({ kind: "date", nth, month })));
}

/** The time of day of a chain without `.at`: `time`, unless its windows would drop every run. */
function openTime(time: number, windows: readonly Window[] | undefined): number {
  if (!windows || windows.some((window) => isInside(window, time))) return time;
  return Math.min(...windows.map(([from]) => from % DAY));
}

/** Which units have runs, or `undefined` for all. `current` is the unit of `.starting`, or else of the registration. */
function strideOf({ count, upTo }: Period, steps: Steps, current: number, context: CompileContext): Stride | undefined {
  if (upTo !== undefined) {
    const stride = randomStride(current, count, upTo, context.seed);
    return steps.starting ? stride : (from) => stride(Math.max(from, current + 1));
  }
  // The 24:00 of the unit before `.starting` would pass for a run at its first midnight.
  if (count === 1 && !(steps.starting && steps.at?.includes(DAY))) return undefined;
  return steps.aligned ? alignedStride(count) : fixedStride(steps.starting ? current : current + count, count);
}

/** The local time that gives what a chain leaves open. A written one counts even if a clock change skips it. */
export function localStart({ starting }: Steps, { zone, origin }: CompileContext, begin: number | undefined): number {
  if (starting?.kind === "local") return starting.value;
  if (starting?.kind === "today") return Math.floor(zone.toLocal(origin) / DAY) * DAY + starting.value;
  return zone.toLocal(begin ?? origin);
}

/** Compiles a period of days, weeks, months or years. `begin` is the instant of `.starting`. */
export function compileCalendar(
  start: Period,
  steps: Steps,
  context: CompileContext,
  begin: number | undefined,
): Trigger {
  const unit = start.unit as CalendarUnit;
  const { at, days, aligned, starting } = steps;
  const { indexOf, firstDayOf } = NUMBERING[unit];
  const { zone } = context;
  const model = aligned ? firstDayOf(0) * DAY : localStart(steps, context, begin);
  const day = Math.floor(model / DAY);

  const stride = strideOf(start, steps, indexOf(day), context);
  const rule = allOf([daysWithin(unit, steps, day), stride ? inUnits(unit, stride) : everyDay]);
  const weekdays = unit === "week" ? steps.weekdays : undefined;
  const months = unit === "year" ? steps.months : undefined;
  const text = formatTiming({ start, steps: { at, days, weekdays, months, aligned, starting } });
  const pattern = new Pattern(text, rule, repeating(DAY, at ?? [openTime(mod(model, DAY), steps.windows)]));
  pattern.assertMatchesFrom(stride ? Math.max(model, firstDayOf(stride(indexOf(day))) * DAY) : model);
  return rollTimes({ start, steps }, pattern, zone);
}

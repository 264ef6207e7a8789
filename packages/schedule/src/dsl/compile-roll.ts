import { weekdayOf } from "../time/civil.js";
import { formatWeekdays } from "../time/read/days.js";
import { mod } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import { calendarTrigger } from "../triggers/calendar.js";
import type { LocalTimes } from "../triggers/pattern.js";
import { Roll, type RollDirection } from "../triggers/roll.js";
import type { Trigger } from "../triggers/trigger.js";
import { compileFilter } from "./compile-filter.js";
import { formatSteps, formatTiming } from "./format.js";
import { type Timing, weekdayFilter } from "./timing.js";

/** Whether a chain's own days are business days, as in "last business day" and "every weekday". */
function namesWorkdays({ start, steps }: Timing): boolean {
  if (start.kind === "cron") return start.cron.namesWorkday;
  if (start.kind === "rrule") return /BYDAY=MO,TU,WE,TH,FR(?!,)/.test(start.recurrence.text);
  if (start.kind === "every" && start.unit === "week") return formatWeekdays(steps.weekdays ?? []) === "weekdays";
  return steps.days?.some(({ kind }) => kind === "workday") ?? false;
}

function rollOf(timing: Timing, direction: RollDirection, zone: Zone): Roll {
  const { keepsDay } = compileFilter(timing, zone);
  const isWorkday = (day: number) => mod(weekdayOf(day) - 1, 7) < 5;
  return new Roll(direction, keepsDay, namesWorkdays(timing) ? (day) => isWorkday(day) && keepsDay(day) : keepsDay);
}

/** The trigger for a chain's local times, after its `.roll` if it has one. */
export function rollTimes(timing: Timing, times: LocalTimes, zone: Zone): Trigger {
  const { months, exceptions, roll } = timing.steps;
  if (!roll) return calendarTrigger(times, zone);
  const steps = formatSteps(timing.start, { weekdays: weekdayFilter(timing), months, exceptions, roll });
  return calendarTrigger(rollOf(timing, roll, zone).moveTimes(times, `${times.text} ${steps}`), zone);
}

/** The instant of a chain's one run, after its `.roll` if it has one. The zone is read only if it is needed. */
export function rollInstant(timing: Timing, instant: number, context: { readonly zone: Zone }): number {
  const { roll } = timing.steps;
  return roll ? rollOf(timing, roll, context.zone).moveInstant(instant, context.zone, formatTiming(timing)) : instant;
}

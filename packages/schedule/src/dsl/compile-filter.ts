import { dateOf, monthAt, monthIndexOf, weekdayOf } from "../time/civil.js";
import { formatDay } from "../time/format.js";
import type { Exception } from "../time/read/exception.js";
import { DAY, HOUR } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import { allOf, daysIn, inMonths, onCalendarDay, onDates } from "../triggers/day-rules.js";
import type { Filter } from "../triggers/filter.js";
import { formatSteps } from "./format.js";
import { type Timing, weekdayFilter } from "./timing.js";

type DayTest = (day: number) => boolean;

function testOf(exception: Exclude<Exception, { kind: "date" }>, zone: Zone): DayTest {
  if (exception.kind === "weekly") return (day) => exception.weekdays.includes(weekdayOf(day));
  if (exception.kind === "months") return (day) => exception.months.includes(dateOf(day).month);
  if (exception.kind === "predicate") {
    const { test } = exception;
    return (day) => {
      const answer: unknown = test(new Date(zone.toInstant(day * DAY + 12 * HOUR)), formatDay(day));
      if (answer instanceof Promise)
        throw new TypeError("An .except predicate must answer at once, not with a promise.");
      return Boolean(answer);
    };
  }
  const { kind, nth, month } = exception.day;
  // Unlike a run, an exception on 29 February does not move to the 28th.
  const rule = kind === "date" && nth > 0 ? allOf([inMonths([month]), onDates([nth])]) : onCalendarDay(exception.day);
  return (day) => {
    const within = monthAt(monthIndexOf(day));
    return ((daysIn(within, rule) >>> (day - within.firstDay)) & 1) === 1;
  };
}

/** Whether a chain has a step that drops runs. */
export function hasFilter(timing: Timing): boolean {
  const { windows, exceptions, months } = timing.steps;
  return (windows ?? exceptions ?? months ?? weekdayFilter(timing)) !== undefined;
}

/** Compiles `.between`, `.except`, `.inMonths` and a filtering `.on`. */
export function compileFilter(timing: Timing, zone: Zone): Filter {
  const { windows, exceptions, months } = timing.steps;
  const weekdays = weekdayFilter(timing);
  const dates = new Set<number>();
  const drops: DayTest[] = [(day) => dates.has(day) || (weekdays !== undefined && !weekdays.includes(weekdayOf(day)))];
  if (months) drops.push((day) => !months.includes(dateOf(day).month));
  for (const exception of exceptions ?? []) {
    if (exception.kind === "date") {
      const { kind, value } = exception.moment;
      dates.add(Math.floor((kind === "local" ? value : zone.toLocal(value)) / DAY));
    } else drops.push(testOf(exception, zone));
  }
  return {
    zone,
    windows: windows ?? [],
    keepsDay: (day) => !drops.some((drop) => drop(day)),
    text: formatSteps(timing.start, { weekdays, months, windows, exceptions, zone }),
  };
}

import { dateOf, weekdayOf } from "../../time/civil.js";
import { type CalendarUnit, mod } from "../../time/units.js";
import {
  allOf,
  betweenDates,
  betweenYearDays,
  type DayRule,
  everyDay,
  inMonths,
  NUMBERING,
  type Numbering,
  onWeekdays,
  someOf,
  where,
} from "../day-rules.js";
import type { NthWeekday, Rule } from "./rule.js";

/** Whether a rule takes its day in the week, month or year from its start. */
export function leavesDayOpen({ unit, BYDAY, BYMONTHDAY, BYYEARDAY }: Rule): boolean {
  return (unit === "week" || unit === "month" || unit === "year") && !(BYDAY ?? BYMONTHDAY ?? BYYEARDAY);
}

/** The day on which the week that holds a day starts. */
function startOfWeek(day: number, { weekStart }: Rule): number {
  return day - mod(weekdayOf(day) - weekStart, 7);
}

/** Whether a day lies in one of a rule's numbered weeks. A week belongs to the year that has its fourth day. */
export function isInWeeks(day: number, rule: Rule): boolean {
  const { indexOf, firstDayOf } = NUMBERING.year;
  const fourth = startOfWeek(day, rule) + 3;
  const weeksSince = (year: number) => Math.floor((fourth - firstDayOf(year)) / 7);
  const year = indexOf(fourth);
  return [weeksSince(year) + 1, weeksSince(year + 1)].some((week) => rule.BYWEEKNO?.includes(week));
}

/** How the weeks, months or years of a rule are numbered. With `BYWEEKNO`, a year has whole weeks. */
export function periodsOf(rule: Rule): Numbering {
  const week = startOfWeek(0, rule);
  if (rule.unit === "week")
    return { indexOf: (day) => Math.floor((day - week) / 7), firstDayOf: (index) => week + index * 7 };
  const { indexOf, firstDayOf } = NUMBERING[rule.unit as CalendarUnit];
  if (!rule.BYWEEKNO) return { indexOf, firstDayOf };
  return {
    indexOf: (day) => indexOf(startOfWeek(day, rule) + 3),
    firstDayOf: (index) => startOfWeek(firstDayOf(index) + 3, rule),
  };
}

function onNthWeekday({ weekday, nth }: NthWeekday, { unit, BYMONTH }: Rule): DayRule {
  const between = unit === "year" && !BYMONTH ? betweenYearDays : betweenDates;
  const first = nth > 0 ? nth * 7 - 6 : nth * 7;
  return allOf([onWeekdays([weekday]), nth ? between(first, first + 6) : everyDay]);
}

/** The days that a rule's `BY` parts allow. What they leave open is as on the day `start`. */
export function daysOf(rule: Rule, start: number): DayRule {
  let { BYMONTH, BYMONTHDAY, BYDAY } = rule;
  if (leavesDayOpen(rule)) {
    const { month, day } = dateOf(start);
    if (rule.unit === "week" || rule.BYWEEKNO) BYDAY = [{ weekday: weekdayOf(start), nth: 0 }];
    else {
      BYMONTHDAY = [day];
      if (rule.unit === "year") BYMONTH ??= [month];
    }
  }
  const lists = [
    BYMONTH && [inMonths(BYMONTH)],
    BYMONTHDAY?.map((date) => betweenDates(date, date)),
    BYDAY?.map((day) => onNthWeekday(day, rule)),
    rule.BYYEARDAY?.map((day) => betweenYearDays(day, day)),
  ];
  const days = allOf(lists.map((list) => (list ? someOf(list) : everyDay)));
  return rule.BYWEEKNO ? where(days, (day) => isInWeeks(day, rule)) : days;
}

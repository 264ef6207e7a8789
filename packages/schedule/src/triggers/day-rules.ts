import {
  firstDayOfMonth,
  firstDayOfWeek,
  isoWeekNumber,
  type Month,
  monthIndexOf,
  weekdayOf,
  weekIndexOf,
} from "../time/civil.js";
import type { MonthDay, YearDay } from "../time/read/days.js";
import { type CalendarUnit, mod } from "../time/units.js";
import type { Stride } from "./stride.js";

/** Picks days of a month, as a bit mask in which bit 0 is the 1st. Bits past the month's end are ignored. */
export type DayRule = (month: Month) => number;

const ALL = 0x7fffffff;
const EVERY_SEVENTH = 0x10204081;

/** Picks all days. */
export const everyDay: DayRule = () => ALL;

/** The mask of one date, which is empty for one that no month has. */
export function bit(date: number): number {
  return date >= 1 && date <= 31 ? 1 << (date - 1) : 0;
}

/** The days of a month from `start` up to, but not including, `end`. */
function span({ firstDay }: Month, start: number, end: number): number {
  const below = (day: number) => ALL >>> (31 - Math.min(Math.max(day - firstDay, 0), 31));
  return below(end) & ~below(start);
}

function dateAt({ length }: Month, place: number): number {
  return place < 0 ? length + 1 + place : place;
}

function weekdayAt(month: Month, date: number): number {
  return weekdayOf(month.firstDay + date - 1);
}

/** Picks the days that all rules pick. */
export function allOf(rules: readonly DayRule[]): DayRule {
  const limits = rules.filter((rule) => rule !== everyDay);
  if (limits.length <= 1) return limits[0] ?? everyDay;
  return (month) => limits.reduce((days, rule) => days && days & rule(month), ALL);
}

/** Picks the days that any rule picks. */
export function someOf(rules: readonly DayRule[]): DayRule {
  if (rules.length === 1) return rules[0] as DayRule;
  return (month) => rules.reduce((days, rule) => days | rule(month), 0);
}

/** Picks these dates, in the months that have them. */
export function onDates(dates: readonly number[]): DayRule {
  const days = dates.reduce((mask, date) => mask | bit(date), 0);
  return () => days;
}

/** Picks the days from one place in the month to another, where -1 is the last day. */
export function betweenDates(first: number, last: number): DayRule {
  return (month) => span(month, month.firstDay + dateAt(month, first) - 1, month.firstDay + dateAt(month, last));
}

/** Picks the days from one place in the year to another, where -1 is the last day. */
export function betweenYearDays(first: number, last: number): DayRule {
  return (month) => {
    const january = month.index - month.number + 1;
    const dayAt = (place: number) =>
      place < 0 ? firstDayOfMonth(january + 12) + place : firstDayOfMonth(january) + place - 1;
    return span(month, dayAt(first), dayAt(last) + 1);
  };
}

/** Picks those of a rule's days that pass a test. */
export function where(rule: DayRule, test: (day: number) => boolean): DayRule {
  return (month) => {
    let days = daysIn(month, rule);
    for (let rest = days; rest !== 0; rest &= rest - 1) {
      if (!test(firstDayIn(month, rest))) days ^= rest & -rest;
    }
    return days;
  };
}

/** Picks these weekdays. */
export function onWeekdays(weekdays: readonly number[]): DayRule {
  const byFirstWeekday = Array.from({ length: 7 }, (_, first) =>
    weekdays.reduce((days, weekday) => days | (EVERY_SEVENTH << mod(weekday - first, 7)), 0),
  );
  return (month) => (byFirstWeekday[weekdayAt(month, 1)] ?? 0) & ALL;
}

/** Picks the `nth` of the days that a rule picks in each month; -1 is the last. */
function nthOf(rule: DayRule, nth: number): DayRule {
  return (month) => {
    let days = daysIn(month, rule);
    const outermost = () => (nth < 0 ? bit(32 - Math.clz32(days)) : days & -days);
    for (let passed = 1; passed < Math.abs(nth); passed++) days ^= outermost();
    return outermost();
  };
}

/** Picks the Monday to Friday that is nearest to a place in the month, without leaving the month. */
export function nearestWorkday(place: number): DayRule {
  return (month) => {
    const date = dateAt(month, place);
    if (date < 1 || date > month.length) return 0;
    const weekday = weekdayAt(month, date);
    if (weekday === 6) return bit(date === 1 ? 3 : date - 1);
    if (weekday === 0) return bit(date === month.length ? date - 2 : date + 1);
    return bit(date);
  };
}

/** Picks a day as a chain names it: a date past the month's end becomes its last day. */
export function onCalendarDay(day: MonthDay | YearDay): DayRule {
  const rule: DayRule =
    day.kind === "date"
      ? (month) => bit(Math.min(dateAt(month, day.nth), month.length))
      : nthOf(onWeekdays(day.kind === "weekday" ? [day.weekday] : [1, 2, 3, 4, 5]), day.nth);
  return "month" in day ? allOf([inMonths([day.month]), rule]) : rule;
}

/** Picks whole months, 1 to 12. */
export function inMonths(numbers: readonly number[]): DayRule {
  return (month) => (numbers.includes(month.number) ? ALL : 0);
}

/** Picks whole years. */
export function inYears(years: readonly number[]): DayRule {
  const picked = new Set(years);
  return (month) => (picked.has(month.year) ? ALL : 0);
}

/** Picks whole ISO weeks. */
export function inIsoWeeks(numbers: readonly number[]): DayRule {
  const picked = new Set(numbers);
  return (month) => {
    let days = 0;
    for (let week = weekIndexOf(month.firstDay); firstDayOfWeek(week) < month.firstDay + month.length; week++) {
      if (picked.has(isoWeekNumber(week))) days |= span(month, firstDayOfWeek(week), firstDayOfWeek(week + 1));
    }
    return days;
  };
}

/** How periods of whole days are numbered. */
export interface Numbering {
  indexOf(day: number): number;
  firstDayOf(index: number): number;
}

/** How the units of each kind are numbered, from the one that holds 1970-01-01. */
export const NUMBERING: Record<CalendarUnit, Numbering> = {
  day: { indexOf: (day) => day, firstDayOf: (index) => index },
  week: { indexOf: weekIndexOf, firstDayOf: firstDayOfWeek },
  month: { indexOf: monthIndexOf, firstDayOf: firstDayOfMonth },
  year: { indexOf: (day) => Math.floor(monthIndexOf(day) / 12), firstDayOf: (index) => firstDayOfMonth(index * 12) },
};

/** Picks the whole units that a stride picks. */
export function inUnits(unit: CalendarUnit, stride: Stride): DayRule {
  return inPeriods(NUMBERING[unit], stride);
}

/** Picks the whole periods that a stride picks. */
export function inPeriods({ indexOf, firstDayOf }: Numbering, stride: Stride): DayRule {
  return (month) => {
    const last = indexOf(month.firstDay + month.length - 1);
    let days = 0;
    for (let index = stride(indexOf(month.firstDay)); index <= last; index = stride(index + 1)) {
      days |= span(month, firstDayOf(index), firstDayOf(index + 1));
    }
    return days;
  };
}

/** The first day of a mask that has any. */
export function firstDayIn(month: Month, days: number): number {
  return month.firstDay + 31 - Math.clz32(days & -days);
}

/** The days that a rule picks and the month has. */
export function daysIn(month: Month, rule: DayRule): number {
  return rule(month) & (ALL >>> (31 - month.length));
}

import { mod } from "./units.js";

// Calendar arithmetic without zones. Days count from 1970-01-01 and months from January 1970.

/** The weekday names, from Sunday as 0. */
export const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"] as const;

/** The month names, from January as 0. */
export const MONTHS: readonly string[] =
  "january february march april may june july august september october november december".split(" ");

/** One month of one year. */
export interface Month {
  readonly index: number;
  readonly year: number;
  /** 1 to 12. */
  readonly number: number;
  readonly firstDay: number;
  readonly length: number;
}

const DAYS_FROM_MARCH_OF_YEAR_0 = 719_468;
const MEAN_MONTH_LENGTH = 30.436875;

/** The day on which a month starts. */
export function firstDayOfMonth(index: number): number {
  // In a year that starts in March the leap day comes last, and month lengths repeat every 5 months (153 days).
  const fromMarch = index + 1970 * 12 - 2;
  const year = Math.floor(fromMarch / 12);
  const leapDays = Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
  const dayOfYear = Math.floor((153 * (fromMarch - year * 12) + 2) / 5);
  return year * 365 + leapDays + dayOfYear - DAYS_FROM_MARCH_OF_YEAR_0;
}

/** The index of the month that holds a day. */
export function monthIndexOf(day: number): number {
  const guess = Math.floor(day / MEAN_MONTH_LENGTH);
  if (firstDayOfMonth(guess) > day) return guess - 1;
  return firstDayOfMonth(guess + 1) <= day ? guess + 1 : guess;
}

/** The month with this index. */
export function monthAt(index: number): Month {
  const firstDay = firstDayOfMonth(index);
  const year = 1970 + Math.floor(index / 12);
  return { index, year, number: mod(index, 12) + 1, firstDay, length: firstDayOfMonth(index + 1) - firstDay };
}

/** A day's month (1 to 12) and its day of that month. */
export function dateOf(day: number): { month: number; day: number } {
  const { number, firstDay } = monthAt(monthIndexOf(day));
  return { month: number, day: day - firstDay + 1 };
}

/** A day's weekday, from Sunday as 0. */
export function weekdayOf(day: number): number {
  return mod(day + 4, 7);
}

/** The week that holds a day, counted from Monday 1969-12-29. */
export function weekIndexOf(day: number): number {
  return Math.floor((day + 3) / 7);
}

/** The Monday of a week. */
export function firstDayOfWeek(index: number): number {
  return index * 7 - 3;
}

/** A week's ISO number, which goes by the year of its Thursday. */
export function isoWeekNumber(index: number): number {
  const thursday = index * 7;
  const newYear = firstDayOfMonth(Math.floor(monthIndexOf(thursday) / 12) * 12);
  return Math.floor((thursday - newYear) / 7) + 1;
}

/** One second, in milliseconds. */
export const SECOND = 1000;
/** One minute, in milliseconds. */
export const MINUTE = 60_000;
/** One hour, in milliseconds. */
export const HOUR = 3_600_000;
/** 24 hours, in milliseconds. */
export const DAY = 86_400_000;
/** The last year in which anything runs. It bounds every search. */
export const LAST_YEAR = 9999;
/** The first instant of the year 1. */
export const FIRST_INSTANT = -62_135_596_800_000;
/** The last instant of {@link LAST_YEAR}. */
export const LAST_INSTANT = 253_402_300_799_999;

/** Each day that a chain can name comes within this time, also the fifth Monday of February. */
export const RAREST_DAY: number = 41 * 365 * DAY;

/** A unit of fixed length. */
type ElapsedUnit = "millisecond" | "second" | "minute" | "hour";
/** A unit that follows the calendar and the wall clock. */
export type CalendarUnit = "day" | "week" | "month" | "year";
/** Any unit of a chain. */
export type Unit = ElapsedUnit | CalendarUnit;

/** The length of each unit; for calendar units, the usual length. */
export const UNIT_LENGTH: Readonly<Record<Unit, number>> = {
  millisecond: 1,
  second: SECOND,
  minute: MINUTE,
  hour: HOUR,
  day: DAY,
  week: 7 * DAY,
  month: 30 * DAY,
  year: 365 * DAY,
};

/** Whether a unit has a fixed length. */
export function isElapsed(unit: Unit): unit is ElapsedUnit {
  return UNIT_LENGTH[unit] < DAY;
}

/** The remainder that is never negative. */
export function mod(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

/** So many units in milliseconds, without the floating-point dust of `1.1 * 1000`. */
export function lengthOf(count: number, unit: Unit): number {
  const length = count * UNIT_LENGTH[unit];
  const whole = Math.round(length);
  return Math.abs(length - whole) < 1e-6 ? whole : length;
}

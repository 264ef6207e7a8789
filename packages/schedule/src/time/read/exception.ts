import { cannotRead, show } from "../errors.js";
import { formatDay } from "../format.js";
import { DAY } from "../units.js";
import {
  formatCalendarDay,
  formatMonths,
  formatWeekdays,
  matchMonthDay,
  matchMonths,
  matchWeekday,
  matchWeekdays,
  matchYearDay,
  type YearDay,
} from "./days.js";
import { formatMoment, type Moment, readWhen } from "./moment.js";
import { cleanText, splitList } from "./text.js";
import { matchTimeOfDay } from "./time-of-day.js";

/**
 * Says whether to drop all runs on one local date. It gets noon of that date in the job's zone, and the
 * date as `"YYYY-MM-DD"`. It may be asked about a date many times, and ahead of time.
 */
export type DatePredicate = (noon: Date, date: string) => boolean;

/** Dates on which a job does not run. */
export type Exception =
  | { readonly kind: "date"; readonly moment: Moment }
  | { readonly kind: "yearly"; readonly day: YearDay }
  | { readonly kind: "weekly"; readonly weekdays: readonly number[] }
  | { readonly kind: "months"; readonly months: readonly number[] }
  | { readonly kind: "predicate"; readonly test: DatePredicate };

function readItem(item: string, index: number, items: readonly string[]): Exception {
  const text = item.toLowerCase();
  const day = matchYearDay(text);
  if (day) return { kind: "yearly", day };
  const weekdays = matchWeekdays(text.replace(/^the (?=week)/, ""));
  if (weekdays) return { kind: "weekly", weekdays };
  const refuse = (advice: string) => cannotRead("INVALID_DATE", "a date to leave out", item, advice);
  if (matchMonthDay(text)) throw refuse('it names no month; write one such as "dec 25" or "last fri of nov"');
  const months = /\d/.test(text) ? undefined : matchMonths(text);
  if (/\d(?:st|nd|rd|th)? (?:-|to|through|thru) |^[a-z.]+ \d+-\d+$|^\d+-\d+ [a-z]+$/.test(text))
    throw refuse('it is a range; list its dates, as in "dec 24, dec 25", or use a predicate');
  if (
    !months &&
    (matchWeekdays(text.split(" ")[0] ?? "") || !/\d/.test(text) || matchTimeOfDay(text) !== undefined) &&
    !/\d{4}/.test(text)
  )
    throw refuse('write whole days, such as "2027-12-25", "12-25", "sunday" or "july"');
  if (!months) return { kind: "date", moment: readWhen(item) };
  const earlier = items[index - 1] ?? "";
  if (/ (?:of|in) /i.test(earlier))
    throw refuse(`after ${show(earlier)} it could be a day or the whole month; name the day, or put the month first`);
  return { kind: "months", months };
}

/** Reads one argument of `.except`: a date, a predicate, or a list of them. */
export function readExceptions(value: unknown): Exception[] {
  if (typeof value === "function") return [{ kind: "predicate", test: value as DatePredicate }];
  if (typeof value === "string") {
    // The commas in "Tuesday, June 1, 2027" don't end an item.
    const text = cleanText(value, "INVALID_DATE", "a date")
      .replace(/, (\d{4})(?![-/.\d])/g, " $1")
      .replace(/\b([a-z]+\.?), (?=(?:[a-z]+\.? \d\w*|\d\w*\.? [a-z]+\.?) \d{4})/gi, (whole, word: string) =>
        matchWeekday(word.toLowerCase()) === undefined ? whole : `${word} `,
      );
    return splitList(text).map(readItem);
  }
  if (typeof value === "number" && Math.abs(value) < DAY) {
    throw cannotRead("INVALID_DATE", "a date", value, 'write "2027-12-25", "12-25" for each year, or a weekday name');
  }
  if (Symbol.iterator in Object(value)) return [...(value as Iterable<unknown>)].flatMap(readExceptions);
  return [{ kind: "date", moment: readWhen(value) }];
}

function formatException(exception: Exception): string {
  if (exception.kind === "predicate") return "<predicate>";
  if (exception.kind === "yearly") return formatCalendarDay(exception.day);
  if (exception.kind === "months") return formatMonths(exception.months);
  if (exception.kind === "weekly") return formatWeekdays(exception.weekdays);
  const { moment } = exception;
  return moment.kind === "local" ? formatDay(Math.floor(moment.value / DAY)) : formatMoment(moment);
}

/** Exceptions as text that {@link readExceptions} reads back, predicates aside. Whole months must come first. */
export function formatExceptions(exceptions: readonly Exception[]): string {
  const monthsFirst = [...exceptions].sort((a, b) => Number(b.kind === "months") - Number(a.kind === "months"));
  return monthsFirst.map(formatException).join(", ");
}

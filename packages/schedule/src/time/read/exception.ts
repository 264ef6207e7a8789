import { cannotRead } from "../errors.js";
import { formatDay } from "../format.js";
import { DAY } from "../units.js";
import { formatCalendarDay, formatWeekdays, matchWeekday, matchWeekdays, matchYearDay, type YearDay } from "./days.js";
import { formatMoment, type Moment, readWhen } from "./moment.js";
import { cleanText, splitList } from "./text.js";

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
  | { readonly kind: "predicate"; readonly test: DatePredicate };

function readItem(item: string): Exception {
  const day = matchYearDay(item.toLowerCase());
  if (day) return { kind: "yearly", day };
  const weekdays = matchWeekdays(item.toLowerCase());
  return weekdays ? { kind: "weekly", weekdays } : { kind: "date", moment: readWhen(item) };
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

/** An exception as text that {@link readExceptions} reads back, predicates aside. */
export function formatException(exception: Exception): string {
  if (exception.kind === "predicate") return "<predicate>";
  if (exception.kind === "yearly") return formatCalendarDay(exception.day);
  if (exception.kind === "weekly") return formatWeekdays(exception.weekdays);
  const { moment } = exception;
  return moment.kind === "local" ? formatDay(Math.floor(moment.value / DAY)) : formatMoment(moment);
}

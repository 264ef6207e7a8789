import { show } from "../../time/errors.js";
import {
  type MonthDay,
  matchMonth,
  matchMonthDay,
  matchMonths,
  matchWeekdays,
  matchYearDay,
  readMonthDays,
  readMonths,
  readYearDays,
} from "../../time/read/days.js";
import { UNIT_NAME } from "../../time/read/duration.js";
import { type DayGroup, type Meaning, Refusal } from "./clause.js";
import { LIST_SEPARATOR, RUN_COUNT, type Scanner } from "./scanner.js";

const THROUGH = "to|through|thru|-";
/** A number that counts something other than days of the month. */
const OTHER_NUMBER = `${RUN_COUNT}|\\d+ ?(?:[ap]\\.?m\\.?|noon|midnight|o'clock)|\\d+ (?!day\\b)${UNIT_NAME}|\\d+ (?:\\w+ ?)days`;

/** `monday`, `mon-fri`, `tues, thurs and sat`, `business days` */
export function weekdays(scanner: Scanner): (Meaning & { kind: "weekdays" }) | undefined {
  const item = () => (scanner.sees("[bfmstw].*") ? scanner.value((text) => matchWeekdays(text) && text) : undefined);
  const items = scanner.list(item);
  return items.length > 0 ? { kind: "weekdays", weekdays: items.join(", ") } : undefined;
}

/** `november`, `jan, apr and jul`, `june to august`. A month that leads a date, as in "july 4", is not one of them. */
function monthList(scanner: Scanner): number[] | undefined {
  const item = () => scanner.value((text) => (/\d/.test(text) ? undefined : matchMonths(text)));
  let isFirst = true;
  const found = scanner.list(() => {
    const named = item();
    const leadsDate = !isFirst && dayOfMonth(scanner) !== undefined;
    isFirst = false;
    return leadsDate ? undefined : named;
  });
  return found.length > 0 ? found.flat() : undefined;
}

/** `15`, `the 15th`, `day 15`, `3rd friday`, `2nd last business day`, `the end`. Gives the text. */
function dayOfMonth(scanner: Scanner): string | undefined {
  if (scanner.sees(OTHER_NUMBER)) return undefined;
  const [, edge] = scanner.take("(?:the )?(beginning|begin|start|end)(?= of |$|,| at | and |\\))") ?? [];
  if (edge) return edge === "end" ? "last day" : "1st day";
  const { position } = scanner;
  const day = scanner.value((text) => (!text.endsWith("month") && matchMonthDay(text) ? text : undefined));
  if (!day || !scanner.sees("weeks?|weekends?")) return day;
  const forms = ["every month from the 1st to the 7th", "every month on the 1st saturday", "every 2 weeks on weekends"];
  throw new Refusal(`${show(`${scanner.typedSince(position)} ${scanner.next}`)} has several meanings`, forms);
}

/** The dates from one day of the month to another, where -1 is the last. */
export function datesBetween(first: number, last: number): MonthDay[] {
  const end = last === -1 ? 31 : last;
  if (first < 0 || first > end)
    throw new Refusal("a range of days must go forward within one month", ["every month from the 10th to the 20th"]);
  return Array.from({ length: end - first + 1 }, (_, index) => ({ kind: "date", nth: first + index }));
}

/** A day or a range of dates, as items for `readMonthDays`. */
function dayOrRange(scanner: Scanner): string[] | undefined {
  const from = dayOfMonth(scanner);
  if (!from) return undefined;
  const range = scanner.attempt(() => {
    const [first, last] = [from, (scanner.take(THROUGH) && dayOfMonth(scanner)) ?? ""].map(matchMonthDay);
    return first?.kind === "date" && last?.kind === "date" ? datesBetween(first.nth, last.nth) : undefined;
  });
  return range?.map(({ nth }) => String(nth)) ?? [from];
}

/** `1st and 15th`, `days 1, 15`, `10th to 20th`, `2nd and 4th mon, wed`, where each weekday takes each ordinal. */
function daysOfMonth(scanner: Scanner, followsMonth: boolean): MonthDay[] | undefined {
  scanner.take("(?:the )?days(?= \\d)");
  let isFirst = true;
  const items = scanner.list(() => {
    const item = dayOrRange(scanner);
    // In "dec 25, 1 january", the second day has a month of its own.
    const hasOwnMonth = followsMonth && !isFirst && monthsAfter(scanner) !== undefined;
    isFirst = false;
    return hasOwnMonth ? undefined : item;
  });
  if (items.length === 0) return undefined;
  const days = readMonthDays(items.flat().join(","));
  const last = days.at(-1) as MonthDay;
  if (last.kind !== "weekday") return days;
  const more = scanner.attempt(() => {
    const named = scanner.take(LIST_SEPARATOR) && weekdays(scanner);
    // "Mondays" and "weekends" are all of them.
    return /days|week/.test(named?.weekdays ?? "") ? undefined : named;
  });
  if (!more) return days;
  const places = days.filter((day) => day.kind === "weekday" && day.weekday === last.weekday);
  const others = more.weekdays.split(", ").flatMap((item) => matchWeekdays(item) ?? []);
  return [
    ...days,
    ...others.flatMap((weekday) => places.map(({ nth }) => ({ kind: "weekday" as const, nth, weekday }))),
  ];
}

function monthsAfter(scanner: Scanner): number[] | undefined {
  return scanner.attempt(() => {
    scanner.take("(?:of|in)(?: (?:every|each))?");
    return monthList(scanner);
  });
}

function dayGroup(scanner: Scanner): DayGroup | undefined {
  const numeric = scanner.attempt(() => matchYearDay(scanner.take("(?:--)?\\d\\d?-\\d\\d?(?! of)")?.[0] ?? ""));
  if (numeric) return { days: [{ kind: "date", nth: numeric.nth }], months: [numeric.month], isNumeric: true };
  const leading = matchMonth(scanner.next);
  if (leading) scanner.position++;
  const days = daysOfMonth(scanner, leading !== undefined);
  if (!days) return undefined;
  if (leading) return { days, months: [leading] };
  const [, unit] = scanner.take("(?:of|in) (?:the |a )?(month|year)") ?? [];
  // "Of every month" is left for the period's rule.
  const isOfYear = scanner.sees("(?:of|in) (?:every|each) (?:\\w+ )?years?");
  return { days, months: unit ? undefined : monthsAfter(scanner), of: isOfYear ? "year" : (unit as DayGroup["of"]) };
}

/** `november`, `june to august` */
export function months(scanner: Scanner): Meaning | undefined {
  const named = monthList(scanner);
  return named && { kind: "months", months: named };
}

/** Weekdays, months, or `the 1st and 15th`, `last friday of the month`, `july 4th`, `4th thursday in november` */
export function days(scanner: Scanner): Meaning | undefined {
  const named = scanner.attempt(() => {
    scanner.take("the|days?");
    return weekdays(scanner);
  });
  if (named) {
    scanner.take("of (?:the )?(?:week|month|year)");
    return named;
  }
  const groups = scanner.list(() => dayGroup(scanner));
  return groups.length > 0 ? { kind: "days", groups } : months(scanner);
}

/** {@link days} with no "on" before them, so that numbers alone are not taken for days. */
export function daysInWords(scanner: Scanner): Meaning | undefined {
  return scanner.attempt(() => {
    const { position } = scanner;
    const found = days(scanner);
    const isNumbers = !/[a-z]/i.test(scanner.typedSince(position).replace(/\b(?:and|to)\b/gi, ""));
    return isNumbers && !scanner.sees("of") ? undefined : found;
  });
}

/** "From november until june" is one stretch of time, and not those months of each year. */
function assertNoMonthsUntil(scanner: Scanner): void {
  const { position } = scanner;
  const [words, start = "", end = ""] = scanner.take("([a-z]+) (?:until|till) ([a-z]+)(?! \\d)") ?? [];
  scanner.position = position;
  if (!matchMonth(start) || !matchMonth(end)) return;
  const form = scanner.text.replace(new RegExp(`(${start}) (?:un)?till?`, "i"), "$1 to");
  throw new Refusal(`${show(`from ${words}`)} has no year, so it would move at each restart`, [form]);
}

/** After "from" or "between": `monday to friday`, `january and march`, `the 25th to the last` */
export function dayRange(scanner: Scanner, word: string): Meaning | undefined {
  assertNoMonthsUntil(scanner);
  return scanner.attempt(() => {
    const { position } = scanner;
    const found = scanner.sees("\\d{4}.*") ? undefined : days(scanner);
    const typed = scanner.typedSince(position).toLowerCase();
    if (!found || scanner.sees(`${THROUGH}|,? ?\\d{4}`)) return undefined;
    if (word === "between" && typed.split(/ and |,/).length === 2)
      return rangeOfEnds(found, typed.replace(" and ", " to "));
    const [group] = found.kind === "days" ? found.groups : [];
    const [day, another] = group?.days ?? [];
    // After "from", "the 2nd to the last" is no single day.
    if (day?.kind === "date" && day.nth < -1 && !another && typed.includes(" to "))
      return { kind: "days", groups: [{ ...group, days: datesBetween(-day.nth, -1) }] };
    const isSingle = found.kind === "days" && found.groups.some(({ days }) => days.length === 1);
    return !isSingle && /\b(?:to|through|thru)\b|-|\.\.|week/.test(typed) ? found : undefined;
  });
}

/** The range that "between" makes of a list of two. */
function rangeOfEnds(ends: Meaning, range: string): Meaning | undefined {
  if (ends.kind === "weekdays") return { kind: "weekdays", weekdays: range };
  if (ends.kind === "months") return { kind: "months", months: readMonths(range) };
  const [group, another] = ends.kind === "days" ? ends.groups : [];
  const [first, last, third] = group?.days ?? [];
  if (another || third || first?.kind !== "date" || last?.kind !== "date") return undefined;
  return { kind: "days", groups: [{ ...group, days: datesBetween(first.nth, last.nth) }] };
}

/** What follows "on" and is no day. A reader of days refuses it, and names the forms. */
export function unreadDays(scanner: Scanner): Meaning {
  const text = scanner.phrase();
  if (/\d/.test(text)) (/-|[a-z]{3} \d|\d [a-z]{3}/i.test(text) ? readYearDays : readMonthDays)(text);
  return { kind: "weekdays", weekdays: text };
}

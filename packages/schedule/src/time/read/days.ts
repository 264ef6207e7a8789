import { MONTHS, WEEKDAYS } from "../civil.js";
import { cannotRead, show } from "../errors.js";
import { cleanText, splitList } from "./text.js";

/** A day of a month. An `nth` of -1 is the last and -2 the one before it, and a "workday" is Monday to Friday. */
export type MonthDay =
  | { readonly kind: "date"; readonly nth: number }
  | { readonly kind: "workday"; readonly nth: number }
  | { readonly kind: "weekday"; readonly nth: number; readonly weekday: number };

/** A day of a year. `month` is 1 to 12. */
export type YearDay = MonthDay & { readonly month: number };

const ORDINALS = ["first", "second", "third", "fourth", "fifth"];
/** An ordinal that counts from the end: "last", "2nd last", "second to last". */
const FROM_END = /^(?:(\w+)[ -](?:to[ -](?:the )?)?)?last\b/;
const LONGEST_MONTHS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

function indexOfName(names: readonly string[], word: string, shortest: number): number | undefined {
  const stem = word.replace(/\.$/, "");
  const index = stem.length < shortest ? -1 : names.findIndex((name) => name.startsWith(stem));
  return index < 0 ? undefined : index;
}

/** The weekday (Sunday is 0) that a lower-case word names. */
export function matchWeekday(word: string): number | undefined {
  return indexOfName(WEEKDAYS, word.replace(/(day|wed)s$/, "$1"), 2);
}

/** The month (1 to 12) that a lower-case word names. */
export function matchMonth(word: string): number | undefined {
  const index = indexOfName(MONTHS, word, 3);
  return index === undefined ? undefined : index + 1;
}

/** The members of ranges such as `"mon-wed fri"`, in a cycle of `size` numbers from 0. A range may wrap. */
function matchRanges(text: string, size: number, match: (word: string) => number | undefined): number[] | undefined {
  const members: number[] = [];
  for (const range of text.replace(/ ?(?:-|\.\.|\b(?:to|through|thru)\b) ?/g, "-").split(/ ?[ /] ?/)) {
    const ends = range.split("-").map(match);
    const [first, last] = [ends[0], ends.at(-1)];
    if (first === undefined || last === undefined || ends.length > 2) return undefined;
    for (let step = 0; step <= (last - first + size) % size; step++) members.push((first + step) % size);
  }
  return members;
}

/** The months (1 to 12) in lower-case text such as `"nov-feb"` or `"6 to 8"`. */
export function matchMonths(text: string): number[] | undefined {
  const match = (word: string) => {
    const month = /^(?:0?[1-9]|1[0-2])$/.test(word) ? Number(word) : matchMonth(word);
    return month && month - 1;
  };
  return matchRanges(text, 12, match)?.map((index) => index + 1);
}

/** The weekdays in lower-case text such as `"mon-wed fri"`. */
export function matchWeekdays(text: string): number[] | undefined {
  const ranges = text
    .replace(/\bweek-?end(?: ?day)?s?\b/g, "sat-sun")
    .replace(/\b(?:week|work|working|business) ?days?\b/g, "mon-fri");
  return matchRanges(ranges, 7, matchWeekday);
}

function matchNumber(word: string): number | undefined {
  const nth = ORDINALS.indexOf(word) + 1 || Number(/^(\d{1,2})(?:st|nd|rd|th|\.)?$/.exec(word)?.[1]);
  return nth >= 1 ? nth : undefined;
}

/** Splits text such as `"2nd last fri"` into its place and its noun. */
function splitOrdinal(text: string): { nth: number | undefined; noun: string } {
  const [fromEnd, count = "1"] = FROM_END.exec(text) ?? [];
  const ordinal = fromEnd ?? (text.split(/[ -](?=[a-z])/, 1)[0] as string);
  const noun = text.slice(ordinal.length + 1).replaceAll("-", " ");
  if (!fromEnd) return { nth: matchNumber(ordinal), noun };
  const nth = count === "next" ? 2 : matchNumber(count);
  // "25th to last" is more likely a range.
  return { nth: nth && ((nth > 1 && nth <= 5) || !/\bto\b/.test(fromEnd)) ? -nth : undefined, noun };
}

/** The day of a month in lower-case text such as `"15th"`, `"the last friday"` or `"2nd last"`. */
export function matchMonthDay(text: string): MonthDay | undefined {
  const bare = text.replace(/^(?:the )?(?:day )?/, "").replace(/ of (?:the |each |every )?month$/, "");
  const { nth, noun } = splitOrdinal(bare);
  if (nth === undefined) return undefined;
  const place = Math.abs(nth);
  if (noun === "" || noun === "day") return place <= 31 ? { kind: "date", nth } : undefined;
  if (/^(?:week|work|working|business) ?days?$/.test(noun)) return place <= 23 ? { kind: "workday", nth } : undefined;
  const weekday = matchWeekday(noun);
  return weekday === undefined || place > 5 ? undefined : { kind: "weekday", nth, weekday };
}

/** The day of a year in lower-case text such as `"12-25"`, `"dec 25"` or `"4th thu of nov"`. */
export function matchYearDay(text: string): YearDay | undefined {
  const numeric = /^(?:--)?(\d{1,2})-(\d{1,2})$/.exec(text);
  const words = text.split(" ");
  const leading = matchMonth(words[0] ?? "");
  const month = numeric ? Number(numeric[1]) : (leading ?? matchMonth(words.at(-1) ?? ""));
  const rest = leading ? words.slice(1) : words.slice(0, -1);
  const day = matchMonthDay(numeric?.[2] ?? rest.join(" ").replace(/ (?:of|in)$/, ""));
  if (!month || !day || Math.abs(day.nth) > (LONGEST_MONTHS[month - 1] ?? -Infinity)) return undefined;
  return { ...day, month };
}

function itemsOf(value: unknown, what: string): string[] {
  return splitList(cleanText(typeof value === "number" ? String(value) : value, "INVALID_DAY", what));
}

function readEach<Day>(items: string[], match: (text: string) => Day | undefined, what: string, advice: string): Day[] {
  return items.map((item) => {
    const day = match(item.toLowerCase());
    if (day === undefined) throw cannotRead("INVALID_DAY", what, item, advice);
    return day;
  });
}

/** In "1st and 3rd fri", the first ordinal takes the second one's noun. */
function shareNouns(items: string[]): string[] {
  const shared = [...items];
  for (let index = shared.length - 2; index >= 0; index--) {
    const [item = "", next = ""] = shared.slice(index, index + 2);
    const ordinal = /^(?:the )?((?:\d\d?[a-z]{2}|[a-z]+)(?:[ -](?:to[ -])?last)?)$/i.exec(item)?.[1];
    const day = matchMonthDay(next.toLowerCase());
    // "15th and last weekday" has a date, but "10th and 20th weekday" has none.
    if (!ordinal || !day || Number.parseInt(ordinal, 10) > Math.max(5, day.kind === "workday" ? day.nth : 0)) continue;
    const refuse = (advice: string) => cannotRead("INVALID_DAY", `a day beside ${show(next)}`, item, advice);
    const hasArticle = /^the /i.test(next);
    if (!hasArticle && day.nth < -1 && (matchNumber(ordinal.toLowerCase()) ?? 0) > 1)
      throw refuse(`it could count from either end; write "${ordinal} last", or put it last`);
    if (day.kind === "date") continue;
    const { noun } = splitOrdinal(next.toLowerCase().replace(/^the /, ""));
    if (hasArticle) throw refuse(`it could be a date or a weekday; write "${ordinal} day" or "${ordinal} ${noun}"`);
    shared[index] = `${ordinal} ${noun}`;
  }
  return shared;
}

/** Reads one or more weekdays. */
export function readWeekdays(value: unknown): number[] {
  const advice = 'write a name such as "mon" or "Monday", or a range such as "mon-fri"';
  return readEach(itemsOf(value, "a weekday"), matchWeekdays, "a weekday", advice).flat();
}

/** Reads one or more days of a month. */
export function readMonthDays(value: unknown): MonthDay[] {
  const advice = 'write 1 to 31, "last", "3rd fri", "last sun", "2nd last fri", "first weekday" or "last weekday"';
  return readEach(shareNouns(itemsOf(value, "a day of the month")), matchMonthDay, "a day of the month", advice);
}

/** Reads one or more days of a year. */
export function readYearDays(value: unknown): YearDay[] {
  const advice = 'write a date that exists as "MM-DD", such as "12-25", or "dec 25", or "4th thu of nov"';
  return readEach(itemsOf(value, "a day of the year"), matchYearDay, "a day of the year", advice);
}

/** Reads one or more months. */
export function readMonths(value: unknown): number[] {
  const advice = 'write a name such as "nov", a number from 1 to 12, or a range such as "nov-feb"';
  return readEach(itemsOf(value, "a month"), matchMonths, "a month", advice).flat();
}

/** Months as text that {@link readMonths} reads back. */
export function formatMonths(months: readonly number[]): string {
  return MONTHS.filter((_, index) => months.includes(index + 1)).join(", ");
}

/** Weekdays as text that {@link readWeekdays} reads back. */
export function formatWeekdays(weekdays: readonly number[]): string {
  const fromMonday = [1, 2, 3, 4, 5, 6, 0].filter((weekday) => weekdays.includes(weekday));
  if (String(fromMonday) === "1,2,3,4,5") return "weekdays";
  return String(fromMonday) === "6,0" ? "weekends" : fromMonday.map((weekday) => WEEKDAYS[weekday]).join(", ");
}

/** A number as "1st", "2nd" and so on. */
export function formatOrdinal(nth: number): string {
  return `${nth}${(Math.floor(nth / 10) !== 1 && ["th", "st", "nd", "rd"][nth % 10]) || "th"}`;
}

/** A day of a month or year as text that its reader reads back. */
export function formatCalendarDay(day: MonthDay | YearDay): string {
  const ordinal = day.nth === -1 ? "last" : `${formatOrdinal(Math.abs(day.nth))}${day.nth < 0 ? " last" : ""}`;
  const noun = day.kind === "weekday" ? ` ${WEEKDAYS[day.weekday]}` : day.kind === "workday" ? " weekday" : "";
  return `the ${ordinal}${noun}${"month" in day ? ` of ${MONTHS[day.month - 1]}` : ""}`;
}

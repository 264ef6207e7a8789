import { MONTHS, WEEKDAYS } from "../civil.js";
import { cannotRead, show } from "../errors.js";
import { cleanText, splitList } from "./text.js";

/** A day of a month. An `nth` of -1 is the last, and a "workday" is Monday to Friday. */
export type MonthDay =
  | { readonly kind: "date"; readonly nth: number }
  | { readonly kind: "workday"; readonly nth: number }
  | { readonly kind: "weekday"; readonly nth: number; readonly weekday: number };

/** A day of a year. `month` is 1 to 12. */
export type YearDay = MonthDay & { readonly month: number };

const ORDINALS = ["first", "second", "third", "fourth", "fifth"];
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

/** The weekdays in lower-case text such as `"mon-wed fri"`. */
export function matchWeekdays(text: string): number[] | undefined {
  const ranges = text
    .replace(/ ?(?:-|\.\.|\b(?:to|through|thru)\b) ?/g, "-")
    .replace(/\b(?:week|work) ?days?\b/g, "mon-fri")
    .replace(/\bweekends?\b/g, "sat-sun");
  const weekdays: number[] = [];
  for (const range of ranges.split(/ ?[ /] ?/)) {
    const ends = range.split("-").map(matchWeekday);
    const [first, last] = [ends[0], ends.at(-1)];
    if (first === undefined || last === undefined || ends.length > 2) return undefined;
    for (let step = 0; step <= (last - first + 7) % 7; step++) weekdays.push((first + step) % 7);
  }
  return weekdays;
}

function matchOrdinal(word: string): number | undefined {
  if (word === "last") return -1;
  const nth = ORDINALS.indexOf(word) + 1 || Number(/^(\d{1,2})(?:st|nd|rd|th|\.)?$/.exec(word)?.[1]);
  return nth >= 1 ? nth : undefined;
}

/** The day of a month in lower-case text such as `"15th"` or `"the last friday"`. */
export function matchMonthDay(text: string): MonthDay | undefined {
  const bare = text.replace(/^(?:the )?(?:day )?/, "").replace(/ of (?:the |each |every )?month$/, "");
  const [ordinal = "", ...rest] = bare.split(/[ -](?=[a-z])/);
  const nth = matchOrdinal(ordinal);
  const noun = rest.join(" ");
  if (nth === undefined) return undefined;
  if (noun === "" || noun === "day") return nth <= 31 ? { kind: "date", nth } : undefined;
  if (/^(?:week|work|working|business) ?day$/.test(noun)) return nth <= 23 ? { kind: "workday", nth } : undefined;
  const weekday = matchWeekday(noun);
  return weekday === undefined || nth > 5 ? undefined : { kind: "weekday", nth, weekday };
}

/** The day of a year in lower-case text such as `"12-25"`, `"dec 25"` or `"4th thu of nov"`. */
export function matchYearDay(text: string): YearDay | undefined {
  const numeric = /^(?:--)?(\d{1,2})-(\d{1,2})$/.exec(text);
  const words = text.split(" ");
  const leading = matchMonth(words[0] ?? "");
  const month = numeric ? Number(numeric[1]) : (leading ?? matchMonth(words.at(-1) ?? ""));
  const rest = leading ? words.slice(1) : words.slice(0, -1);
  const day = matchMonthDay(numeric?.[2] ?? rest.join(" ").replace(/ of$/, ""));
  if (!month || !day || day.nth > (LONGEST_MONTHS[month - 1] ?? -Infinity)) return undefined;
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
    const ordinal = /^(?:the )?([1-5][a-z]{2}|[a-z]+)$/i.exec(item)?.[1];
    if (!ordinal || (matchMonthDay(next.toLowerCase())?.kind ?? "date") === "date") continue;
    if (/^the /i.test(next)) {
      const advice = 'it could be a date or a weekday; write "1st day" or "1st fri"';
      throw cannotRead("INVALID_DAY", `a day beside ${show(next)}`, item, advice);
    }
    shared[index] = next.replace(/^\w+/, ordinal);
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
  const advice = 'write 1 to 31, "last", "3rd fri", "last sun", "first weekday" or "last weekday"';
  return readEach(shareNouns(itemsOf(value, "a day of the month")), matchMonthDay, "a day of the month", advice);
}

/** Reads one or more days of a year. */
export function readYearDays(value: unknown): YearDay[] {
  const advice = 'write a date that exists as "MM-DD", such as "12-25", or "dec 25", or "4th thu of nov"';
  return readEach(itemsOf(value, "a day of the year"), matchYearDay, "a day of the year", advice);
}

/** Weekdays as text that {@link readWeekdays} reads back. */
export function formatWeekdays(weekdays: readonly number[]): string {
  const fromMonday = [1, 2, 3, 4, 5, 6, 0].filter((weekday) => weekdays.includes(weekday));
  if (String(fromMonday) === "1,2,3,4,5") return "weekdays";
  return String(fromMonday) === "6,0" ? "weekends" : fromMonday.map((weekday) => WEEKDAYS[weekday]).join(", ");
}

/** A day of a month or year as text that its reader reads back. */
export function formatCalendarDay(day: MonthDay | YearDay): string {
  const suffix = (Math.floor(day.nth / 10) !== 1 && ["th", "st", "nd", "rd"][day.nth % 10]) || "th";
  const ordinal = day.nth < 0 ? "last" : `${day.nth}${suffix}`;
  const noun = day.kind === "weekday" ? ` ${WEEKDAYS[day.weekday]}` : day.kind === "workday" ? " weekday" : "";
  return `the ${ordinal}${noun}${"month" in day ? ` of ${MONTHS[day.month - 1]}` : ""}`;
}

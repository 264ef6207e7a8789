import { firstDayOfMonth } from "../../time/civil.js";
import { show } from "../../time/errors.js";
import { formatDay } from "../../time/format.js";
import { matchMonth, matchMonthDay } from "../../time/read/days.js";
import { formatMoment, readStart, readWhen } from "../../time/read/moment.js";
import { splitList } from "../../time/read/text.js";
import { matchTimeOfDay } from "../../time/read/time-of-day.js";
import { DAY } from "../../time/units.js";
import { type Meaning, Refusal } from "./clause.js";
import { BARE_ZONE, type Scanner } from "./scanner.js";
import { CLEAR_TIME } from "./times.js";

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
const DAY_NUMBER = "\\d\\d?(?:st|nd|rd|th|\\.)?";

/** The start of a date that has its year. */
export const FULL_DATE: string = `(?:(?:mo|tu|we|th|fr|sa|su)[a-z]*\\.?,? )?(?:\\d{4}[-/.]\\d\\d?[-/.]\\d|(?:${MONTH} ${DAY_NUMBER}|${DAY_NUMBER}[ -]${MONTH}),?[ -][1-9]\\d{3}\\b).*`;

const NAMED_ZONE = `(?!utc|gmt)${BARE_ZONE}`;

/** A date, a time of day or a duration, as typed. After a date, "UTC" is its offset; after a time, the job's zone. */
export function moment(scanner: Scanner, stop: string = NAMED_ZONE): string {
  const { position } = scanner;
  if (scanner.next === "in") scanner.take(`in(?= ${MONTH}| \\d)`);
  const zonedTime = () => (scanner.value(matchTimeOfDay) !== undefined && scanner.sees(BARE_ZONE)) || undefined;
  if (scanner.sees(FULL_DATE) || !scanner.attempt(zonedTime)) scanner.phrase(stop);
  return scanner.typedSince(position);
}

/** The date of a single run: `2027-06-01 09:00`, `June 1, 2027 at 9am` */
export function date(scanner: Scanner): Meaning {
  const day = moment(scanner);
  const time = scanner.take("at") && scanner.phrase(NAMED_ZONE);
  return { kind: "date", date: time ? `${day} ${time}` : day };
}

/** After "to" or "through": the last date of a range. */
export function lastDate(scanner: Scanner): Meaning {
  const when = moment(scanner);
  readWhen(when); // A time of day or a duration, which `.until` takes too, ends no range of dates.
  return { kind: "until", when, isWholeDay: true };
}

/** A date with its year. */
export function fullDate(scanner: Scanner): Meaning | undefined {
  return scanner.sees(FULL_DATE) ? date(scanner) : undefined;
}

/** After "between" or "from": `2027-06-01 to 2027-06-30`. "From" also takes the first date alone. */
export function dateRange(scanner: Scanner, word: string): Meaning[] {
  const isTime = scanner.sees(CLEAR_TIME);
  const before = scanner.text.slice(0, scanner.offset - word.length - 1);
  const start: Meaning = { kind: "starting", when: moment(scanner, `${NAMED_ZONE}|to|through|thru|and|-(?= )`) };
  if (!isTime && scanner.take(`${word === "between" ? "and|" : ""}to|through|thru|-`)) {
    readStart(start.when); // If both are wrong, the first is the one to name.
    return [start, lastDate(scanner)];
  }
  if (!isTime && word === "from") return [start];
  throw new Refusal(`${show(`${word} ${start.when}`)} is not a window`, [
    ...(word === "from" ? [`starting ${start.when}`, `from ${start.when} to 24:00`] : []).map(
      (form) => `${before}${form} ${scanner.text.slice(scanner.offset)}`,
    ),
    `every hour ${word} 09:00 ${word === "from" ? "to" : "and"} 17:00`,
  ]);
}

/** After "in": `2028`, `march 2028`, `2028 to 2030` */
export function yearOrMonth(scanner: Scanner): Meaning[] | undefined {
  const [, name, year] = scanner.take(`(?:(${MONTH}),? (?:of )?)?(2\\d{3})`) ?? [];
  if (!year) return undefined;
  const lastYear = name
    ? undefined
    : scanner.attempt(() => {
        const [, word, last] = scanner.take("(and|to|through|thru|-) ?(2\\d{3})") ?? [];
        return Number(last) > Number(year) && (word !== "and" || Number(last) === Number(year) + 1) ? last : undefined;
      });
  const first = (Number(year) - 1970) * 12 + (matchMonth(name ?? "") ?? 1) - 1;
  const end = name ? first + 1 : (Number(lastYear ?? year) - 1969) * 12;
  return [
    { kind: "starting", when: formatDay(firstDayOfMonth(first)) },
    { kind: "until", when: formatMoment({ kind: "local", value: firstDayOfMonth(end) * DAY - 1 }) },
  ];
}

/** After "except": `sunday and 12-25`, `on june 1 and on july 4`, `in june`. Gives the list for `.except` to read. */
export function exceptions(scanner: Scanner): Meaning {
  const preposition = `(?:on|(?:in|during)(?= ${MONTH}))`;
  scanner.take("for|from(?= [a-z]+ (?:to|through|thru) )");
  const hasPreposition = scanner.take(preposition) !== undefined;
  const items: string[] = [];
  while (true) {
    scanner.take("every|each");
    const { position } = scanner;
    // The "in" of "the 2nd monday in march" leads no clause.
    let words = scanner.phrase(NAMED_ZONE);
    while (matchMonthDay(splitList(words.toLowerCase()).at(-1) ?? "") && scanner.take(`in(?= ${MONTH})`))
      words = scanner.phrase(NAMED_ZONE);
    if (scanner.position === position)
      throw new Refusal('"except" takes dates, weekdays, months or a window', [
        "every hour except sunday, 12-25",
        "every hour except between 02:00 and 04:00",
      ]);
    items.push(scanner.typedSince(position));
    const [more, repeated] = scanner.take(`(?:, ?)?and(?: (${preposition})|(?= every | each ))`) ?? [];
    if (!more) return { kind: "except", dates: items.join(", ").replace(/ or /gi, ", ") };
    if (!repeated || !hasPreposition) {
      const cause = `${show(scanner.text.slice(scanner.offset))} could be left out or kept`;
      throw new Refusal(cause, ["every hour on weekdays except 12-25 and 01-01"]);
    }
  }
}

import { show } from "../../time/errors.js";
import type { Unit } from "../../time/units.js";
import { type DateValue, formatDateValue, readDateValue } from "./dates.js";
import { refuse } from "./lines.js";

const UNITS: Readonly<Record<string, Unit>> = {
  SECONDLY: "second",
  MINUTELY: "minute",
  HOURLY: "hour",
  DAILY: "day",
  WEEKLY: "week",
  MONTHLY: "month",
  YEARLY: "year",
};

/** The least and the greatest value of each list of numbers. Those that count from the end too have no 0. */
const RANGES = {
  BYMONTH: [1, 12],
  BYWEEKNO: [-53, 53],
  BYYEARDAY: [-366, 366],
  BYMONTHDAY: [-31, 31],
  BYHOUR: [0, 23],
  BYMINUTE: [0, 59],
  BYSECOND: [0, 60],
  BYSETPOS: [-366, 366],
} as const;

const DAY_NAMES = "SU,MO,TU,WE,TH,FR,SA";

/** An item of `BYDAY`. `nth` is 0 for each such weekday, and -1 for the last. */
export interface NthWeekday {
  readonly weekday: number;
  readonly nth: number;
}

/** A checked `RRULE` value. Its lists keep the RFC's names, and are sorted. */
export interface Rule extends Readonly<Partial<Record<keyof typeof RANGES, readonly number[]>>> {
  readonly unit: Unit;
  readonly interval: number;
  readonly count: number | undefined;
  readonly until: DateValue | undefined;
  readonly weekStart: number;
  readonly BYDAY: readonly NthWeekday[] | undefined;
  /** The same for all ways to write the rule. */
  readonly text: string;
}

function readNumber(name: string, text: string, least: number, most: number): number {
  const number = /^[+-]?\d+$/.test(text) ? Number(text) : Number.NaN;
  if (number >= least && number <= most && (number !== 0 || least === 0)) return number;
  const range = least < 0 ? `1 to ${most}, or -1 to ${least} from the end` : `${least} to ${most}`;
  throw refuse(`${name}=${text}`, `${name} takes whole numbers from ${range}`);
}

function readWeekday(name: string, text: string): number {
  const weekday = DAY_NAMES.split(",").indexOf(text);
  if (weekday < 0) throw refuse(`${name}=${text}`, `the weekdays are ${DAY_NAMES}`);
  return weekday;
}

function readNthWeekday(item: string): NthWeekday {
  const [nth = ""] = /^[+-]?\d+/.exec(item) ?? [];
  return { nth: nth ? readNumber("BYDAY", nth, -53, 53) : 0, weekday: readWeekday("BYDAY", item.slice(nth.length)) };
}

function splitParts(text: string): Map<string, string> {
  const names = ["FREQ", "INTERVAL", "COUNT", "UNTIL", "WKST", "BYDAY", ...Object.keys(RANGES)];
  const parts = new Map<string, string>();
  for (const part of text
    .toUpperCase()
    .replace(/ ?([;,=]) ?/g, "$1")
    .split(";")
    .filter(Boolean)) {
    const [, name = "", value = ""] = /^(\w+)=(.*)$/.exec(part) ?? [];
    if (!names.includes(name))
      throw refuse(text, `${show(part)} is no part of a rule; the parts are ${names.join(", ")}`);
    if (parts.has(name)) throw refuse(text, `it has ${name} twice; keep one`);
    parts.set(name, value);
  }
  return parts;
}

/** What RFC 5545 forbids in a rule, if anything. */
function faultIn(rule: Rule): string | undefined {
  const { unit, BYWEEKNO } = rule;
  if (rule.count && rule.until) return "COUNT together with UNTIL; keep one";
  if (BYWEEKNO && unit !== "year") return "BYWEEKNO without FREQ=YEARLY";
  if (rule.BYYEARDAY && (unit === "day" || unit === "week" || unit === "month"))
    return "BYYEARDAY with FREQ=DAILY, WEEKLY or MONTHLY; use FREQ=YEARLY";
  if (rule.BYMONTHDAY && unit === "week") return "BYMONTHDAY with FREQ=WEEKLY; use FREQ=MONTHLY";
  if (rule.BYDAY?.some(({ nth }) => nth) && (BYWEEKNO || (unit !== "month" && unit !== "year")))
    return "a number in BYDAY, except with FREQ=MONTHLY, or FREQ=YEARLY without BYWEEKNO";
  return rule.BYSETPOS && !/BY(?!SETPOS)/.test(rule.text) ? "BYSETPOS without another BY part to pick from" : undefined;
}

/** Reads what follows `RRULE:`. */
export function readRule(typed: string): Rule {
  const parts = splitParts(typed);
  const read = <Value>(name: string, reader: (text: string) => Value) =>
    parts.has(name) ? reader(parts.get(name) as string) : undefined;
  const positive = (name: string) => read(name, (text) => readNumber(name, text, 1, 2 ** 31 - 1));
  const unit = read("FREQ", (text) => UNITS[text]);
  if (!unit) throw refuse(typed, `it needs FREQ, with one of ${Object.keys(UNITS).join(", ")}`);

  const lists: Record<string, number[] | undefined> = {};
  for (const [name, [least, most]] of Object.entries(RANGES)) {
    const numbers = read(name, (list) => list.split(",").map((item) => readNumber(name, item, least, most)));
    lists[name] = numbers && [...new Set(numbers)].sort((a, b) => a - b);
  }
  const days = read("BYDAY", (list) => [...new Set(list.split(","))].map(readNthWeekday));
  days?.sort((a, b) => a.nth - b.nth || (a.weekday || 7) - (b.weekday || 7));
  const [interval = 1, count, until] = [positive("INTERVAL"), positive("COUNT"), read("UNTIL", readDateValue)];
  const weekStart = read("WKST", (text) => readWeekday("WKST", text)) ?? 1;
  const text = Object.entries({
    FREQ: parts.get("FREQ"),
    INTERVAL: interval > 1 && interval,
    COUNT: count,
    UNTIL: until && formatDateValue(until),
    WKST: weekStart !== 1 && parts.get("WKST"),
    BYDAY: days?.map(({ nth, weekday }) => `${nth || ""}${DAY_NAMES.split(",")[weekday]}`),
    ...lists,
  }).flatMap(([name, value]) => (value ? `${name}=${value}` : []));

  const rule = { ...lists, BYDAY: days, unit, interval, count, until, weekStart, text: text.join(";") };
  const fault = faultIn(rule);
  if (fault) throw refuse(typed, `RFC 5545 forbids ${fault}`);
  return rule;
}

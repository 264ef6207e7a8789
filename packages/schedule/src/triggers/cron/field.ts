import { CronExpressionParser } from "cron-parser";
import { BoundedCache } from "../../time/cache.js";
import { cannotRead, type ScheduleError } from "../../time/errors.js";
import { matchMonth, matchWeekday } from "../../time/read/days.js";
import { LAST_YEAR } from "../../time/units.js";
import { hashedValues, hashedWeekday, hashFraction } from "./hash.js";

/** The name of a cron field. */
export type FieldName = "second" | "minute" | "hour" | "day" | "month" | "dayOfWeek" | "week" | "year";

interface Field {
  readonly min: number;
  readonly max: number;
  /** The unit of the chain that says what a too wide step means. */
  readonly unit: string;
  /** Its place in cron-parser's line and its name there. That library has no weeks or years. */
  readonly parsedAs?: readonly [number, "second" | "minute" | "hour" | "dayOfMonth" | "month" | "dayOfWeek"];
  readonly matchName?: (word: string) => number | undefined;
}

const FIELDS: Record<FieldName, Field> = {
  second: { min: 0, max: 59, unit: "seconds", parsedAs: [0, "second"] },
  minute: { min: 0, max: 59, unit: "minutes", parsedAs: [1, "minute"] },
  hour: { min: 0, max: 23, unit: "hours", parsedAs: [2, "hour"] },
  day: { min: 1, max: 31, unit: "days", parsedAs: [3, "dayOfMonth"] },
  month: { min: 1, max: 12, unit: "months", parsedAs: [4, "month"], matchName: matchMonth },
  dayOfWeek: { min: 0, max: 7, unit: "days", parsedAs: [5, "dayOfWeek"], matchName: matchWeekday },
  week: { min: 1, max: 53, unit: "weeks" },
  year: { min: 1970, max: LAST_YEAR, unit: "years" },
};

const ITEM = /^(?:(\*|(?=\/))|(\d+)(?:-(\d+))?|(h)(?:\((\d+)-(\d+)\))?)(?:\/(\d+))?$/;
/** The fields that take `H`. Each draws its own number from the seed, in this order. */
const HASHED: readonly FieldName[] = ["second", "minute", "hour", "month", "day", "dayOfWeek"];
const MOST_NAMED = 20_000;
/** The values of each field's latest texts. */
const PARSED = Object.fromEntries(Object.keys(FIELDS).map((name) => [name, new BoundedCache(256)])) as Record<
  FieldName,
  BoundedCache<string, readonly number[]>
>;

/** The error for one item of a field. */
export function refuseItem(name: FieldName, item: string, advice: string): ScheduleError {
  return cannotRead("INVALID_CRON", `cron's ${name} field`, item, advice);
}

function expandWithLibrary([place, key]: NonNullable<Field["parsedAs"]>, range: string): readonly number[] {
  const line = ["0", "0", "0", "1", "1", "0"];
  line[place] = range;
  // Without these, cron-parser would ask luxon's `Settings` for the zone and the time, and call `Math.random`.
  const options = { tz: "UTC", currentDate: new Date(0), hashSeed: "unused" };
  return CronExpressionParser.parse(line.join(" "), options).fields[key].values as number[];
}

function expandHashed(name: FieldName, item: string, ends: number[], step: number | undefined, seed: string): number[] {
  const { min, max } = FIELDS[name];
  // A hashed day stays within the 28 that each month has.
  const [first = min, last = name === "day" && !step ? 28 : max] = ends;
  if (first > last) throw refuseItem(name, item, `write the smaller number first: H(${last}-${first})`);
  const fraction = hashFraction(seed, HASHED.indexOf(name));
  if (name === "dayOfWeek" && last - first === 7 && !step) return [hashedWeekday(fraction)];
  return hashedValues(fraction, first, last, step);
}

function expandItem(name: FieldName, item: string, seed: string): readonly number[] {
  const { min, max, unit, parsedAs, matchName } = FIELDS[name];
  const size = name === "dayOfWeek" ? 7 : max - min + 1;
  const numeric = item.replace(/(?<![a-z\d/])[a-z]{2,}(?![a-z\d])/g, (word) => String(matchName?.(word) ?? word));
  const [isItem, all, from, to, hashed, hashFrom, hashTo, stepText] = ITEM.exec(numeric) ?? [];
  const ends = [from, to, hashFrom, hashTo].filter((end) => end !== undefined).map(Number);
  if (!isItem || (hashed && !HASHED.includes(name)) || ends.some((end) => end < min || end > max)) {
    const values = `${min} to ${max}${matchName ? " or names" : ""}`;
    throw refuseItem(name, item, `write values from ${values}, as a list (a,b), a range (a-b), a step (*/n) or *`);
  }
  const step = Number(stepText ?? 1);
  if (step < 1) throw refuseItem(name, item, "a step must be 1 or more");
  if (step > size) {
    throw refuseItem(name, item, `a step starts again with each pass of its field; use every(${step}).${unit}`);
  }
  if (hashed) return expandHashed(name, item, ends, stepText ? step : undefined, seed);
  const first = Number(from ?? min);
  const last = Number(to ?? (all || stepText ? max : first));
  const wraps = first > last;
  if (parsedAs && !wraps) return expandWithLibrary(parsedAs, `${first}-${last}/${step}`);
  // cron-parser has no weeks or years, and refuses a range that wraps.
  if (wraps && name === "year") throw refuseItem(name, item, "write the earlier year first");
  const count = Math.floor((last - first + (wraps ? size : 0)) / step) + 1;
  return Array.from({ length: count }, (_, index) => min + ((first - min + index * step) % size));
}

/** The sorted values of a lower-case field, without the day fields' special items. `seed` decides `H`. */
export function readField(name: FieldName, text: string, seed: string): readonly number[] {
  const parsed = PARSED[name];
  const key = text.includes("h") ? `${text} ${seed}` : text;
  const known = parsed.get(key);
  if (known) return known;
  const values = new Set<number>();
  let named = 0;
  // Item by item, since cron-parser refuses lists that overlap.
  for (const item of new Set(text.split(","))) {
    const expanded = expandItem(name, item, seed);
    named += expanded.length;
    if (named > MOST_NAMED) throw refuseItem(name, text, "its items name over 20,000 values; merge those that overlap");
    for (const value of expanded) values.add(name === "dayOfWeek" ? value % 7 : value);
  }
  return parsed.keep(
    key,
    [...values].sort((a, b) => a - b),
  );
}

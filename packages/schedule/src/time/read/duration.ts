import { cannotRead, type ScheduleError } from "../errors.js";
import { LAST_INSTANT, lengthOf, type Unit } from "../units.js";
import { unitsOfIsoDuration } from "./iso.js";
import { DECIMAL } from "./number.js";
import { cleanText } from "./text.js";

/** A length of time: milliseconds, `"90s"`, `"1h 30m"`, `"5 minutes"`, `"PT5M"`, `{ minutes: 5 }` or a luxon `Duration`. */
export type Duration =
  | number
  | string
  | { weeks?: number; days?: number; hours?: number; minutes?: number; seconds?: number; milliseconds?: number }
  | { toObject(): object; as(unit: "milliseconds"): number };

const UNIT_SPELLINGS: Readonly<Record<Unit, string>> = {
  millisecond: "ms|msecs?|millis|milliseconds?",
  second: "s|secs?|seconds?",
  minute: "m|mins?|minutes?",
  hour: "h|hrs?|hours?",
  day: "d|days?",
  week: "w|wks?|weeks?",
  month: "mos|months?",
  year: "y|yrs?|years?",
};
const UNITS = Object.keys(UNIT_SPELLINGS) as Unit[];
const UNIT_GROUPS = new RegExp(`^(?:(${Object.values(UNIT_SPELLINGS).join(")|(")}))$`);

/** The name of any unit, as the source of a regular expression. */
export const UNIT_NAME: string = `(?:${Object.values(UNIT_SPELLINGS).join("|")})`;

const TERM = new RegExp(`(${DECIMAL}) ?([a-z]+)\\.?(?:,? (?:and )?|,)?`, "gy");
const FORMS = 'write milliseconds as a number, "90s", "1h 30m", "PT5M" or { minutes: 5 }';

/** The unit that a lower-case word names. */
export function matchUnit(word: string): Unit | undefined {
  const groups = UNIT_GROUPS.exec(word);
  return groups ? UNITS[groups.indexOf(word, 1) - 1] : undefined;
}

/** Refuses a capital "M" that no hours or seconds mark as minutes. */
export function assertNotMonths(text: string): void {
  if (/\d ?M\b/.test(text) && !/^p|\d ?[hs]/i.test(text))
    throw refuse(text, '"M" could be minutes or months; write "min" or "months"');
}

type Term = readonly [unit: string, amount: unknown];

function termsOfText(text: string): Term[] {
  if (/^p/i.test(text)) return Object.entries(unitsOfIsoDuration(text));
  const terms = [...text.toLowerCase().matchAll(TERM)];
  const isWhole = terms.reduce((length, [term]) => length + term.length, 0) === text.length;
  return isWhole ? terms.map(([, amount, unit = ""]) => [unit, Number(amount)]) : [];
}

function termsOf(value: unknown): Term[] {
  if (typeof value === "number") return [["ms", value]];
  if (typeof value === "string") {
    const text = cleanText(value, "INVALID_DURATION", "a duration");
    assertNotMonths(text);
    return termsOfText(text);
  }
  if (typeof value !== "object" || value === null) return [];
  // The mark holds for a `Duration` from any copy of luxon.
  const fields = "isLuxonDuration" in value ? (value as unknown as { toObject(): object }).toObject() : value;
  return Object.entries(fields).filter(([, amount]) => amount !== undefined);
}

function refuse(value: unknown, advice: string): ScheduleError {
  return cannotRead("INVALID_DURATION", "a duration", value, advice);
}

/** {@link readDuration} for a length that may be negative, or of any size. */
export function readSignedDuration(duration: Duration): number {
  const terms = termsOf(duration);
  if (terms.length === 0) throw refuse(duration, FORMS);
  let total = 0;
  for (const [word, amount] of terms) {
    const unit = matchUnit(word);
    if (unit === undefined || typeof amount !== "number") throw refuse(duration, FORMS);
    if ((unit === "month" || unit === "year") && amount !== 0) {
      throw refuse(duration, `a ${unit} has no fixed length; write it in days`);
    }
    if (Number.isNaN(amount)) throw refuse(duration, "its amount is NaN");
    total += lengthOf(amount, unit);
  }
  if (!Number.isFinite(total)) throw refuse(duration, "it must be finite, and under 8,000 years");
  return total;
}

/**
 * Reads a duration as milliseconds. A day is 24 hours; months and years have no fixed length and are refused.
 *
 * @example readDuration("1h 30m") // 5400000
 */
export function readDuration(duration: Duration): number {
  const total = readSignedDuration(duration);
  if (!(total >= 0 && total <= LAST_INSTANT)) throw refuse(duration, "it must be 0 or more, and under 8,000 years");
  return total;
}

/** Reads a duration that must be longer than zero. */
export function readPositiveDuration(duration: Duration, what: string): number {
  const length = readDuration(duration);
  if (length === 0) throw cannotRead("INVALID_DURATION", what, duration, "it must be longer than zero");
  return length;
}

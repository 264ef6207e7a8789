import { assertNotMonths, matchUnit, readDuration, UNIT_NAME } from "../../time/read/duration.js";
import { DECIMAL } from "../../time/read/number.js";
import { UNIT_LENGTH, type Unit } from "../../time/units.js";
import { type Count, checkCount, checkUpperCount, period } from "../starts.js";
import type { Timing } from "../timing.js";
import { Refusal } from "./clause.js";
import type { Scanner } from "./scanner.js";

const TERM = `${DECIMAL} ?${UNIT_NAME}\\.?`;
const SUM = `${TERM}(?:,? ?(?:and )?${TERM})+|pt?\\d[a-z\\d.,]*[a-z]`;
const COUNTED = `(?:(${DECIMAL})(?: ?(?:to|-) ?(${DECIMAL}))?[ -]?|an? )?(${UNIT_NAME}|fortnights?|quarters?)`;
const FRACTION = "(?:(?:an?|1) )?(half|quarter)(?: of)?(?:[ -]an?)?[ -](minute|hour|day|year)";
const AND_A_HALF = `(?:(\\d+|an?) )?(?:and a half (${UNIT_NAME})|(${UNIT_NAME}) and a half)`;

/** The periods that are named by one word. */
const NAMED: Readonly<Record<string, readonly [number, Unit]>> = {
  secondly: [1, "second"],
  minutely: [1, "minute"],
  "half-hourly": [30, "minute"],
  hourly: [1, "hour"],
  daily: [1, "day"],
  everyday: [1, "day"],
  weekly: [1, "week"],
  fortnightly: [2, "week"],
  monthly: [1, "month"],
  quarterly: [3, "month"],
  yearly: [1, "year"],
  annually: [1, "year"],
};
const ADVERB = Object.keys(NAMED).join("|");

/** A fixed period. */
export function every(count: number, unit: Unit): Timing {
  return period("every", checkCount("every", count), undefined, unit);
}

/** `daily`, `quarterly` */
export function adverb(scanner: Scanner): Timing | undefined {
  const [word] = scanner.take(ADVERB) ?? [];
  return word ? every(...(NAMED[word] as [number, Unit])) : undefined;
}

/** Milliseconds in the largest elapsed unit that holds them whole. */
function elapsed(kind: Count["kind"], length: number): Timing {
  const unit =
    (["hour", "minute", "second"] as const).find((unit) => length % UNIT_LENGTH[unit] === 0) ?? "millisecond";
  return period(kind, checkCount(kind, length) / UNIT_LENGTH[unit], undefined, unit);
}

/** So many halves or quarters of a unit. Years keep to the calendar. */
function fraction(kind: Count["kind"], count: number, unit: Unit): Timing {
  if (unit === "year") return period(kind, count * 12, undefined, "month");
  return unit === "month" ? period(kind, count, undefined, unit) : elapsed(kind, count * UNIT_LENGTH[unit]);
}

function counted(scanner: Scanner, kind: Count["kind"]): Timing | undefined {
  const [, from = "1", to, word] = scanner.take(COUNTED) ?? [];
  if (!word) return undefined;
  const [scale, unit] = NAMED[`${word.replace(/s$/, "")}ly`] ?? [1, matchUnit(word) as Unit];
  const count = checkCount(kind, Number(from) * scale);
  return period(
    kind,
    count,
    to ? checkUpperCount({ kind, count, upTo: undefined }, Number(to) * scale) : undefined,
    unit,
  );
}

function anyLength(scanner: Scanner, kind: Count["kind"]): Timing | undefined {
  const [sum] = scanner.take(SUM) ?? [];
  if (sum) return elapsed(kind, readDuration(sum));
  const [, part, whole] = scanner.take(FRACTION) ?? [];
  if (whole) return fraction(kind, part === "half" ? 0.5 : 0.25, whole as Unit);
  const [andAHalf, count, before, after] = scanner.take(AND_A_HALF) ?? [];
  if (andAHalf) return fraction(kind, (Number(count) || 1) + 0.5, matchUnit(before ?? after ?? "") as Unit);
  return counted(scanner, kind);
}

/** `minute`, `5 minutes`, `5 to 10 seconds`, `1h 30m`, `PT5M`, `half an hour`, `hour and a half` */
export function length(scanner: Scanner, kind: Count["kind"]): Timing | undefined {
  const { position } = scanner;
  const timing = anyLength(scanner, kind);
  assertNotMonths(scanner.typedSince(position));
  return timing;
}

/** After "every": a {@link length}, `other week` or `3rd month`. */
export function repetition(scanner: Scanner): Timing | undefined {
  const [, place, unit] =
    scanner.take(`(other|second|(?!1st)\\d+(?:st|nd|rd|th)) (${UNIT_NAME})(?! days?\\b| of )`) ?? [];
  if (place && unit) return every(Number.parseInt(place, 10) || 2, matchUnit(unit) as Unit);
  return scanner.sees("week ?days?|week[ -]ends?|week nights?") ? undefined : length(scanner, "every");
}

/** AWS's `rate(5 minutes)`, whose days are 24 hours. */
export function rate(scanner: Scanner): Timing | undefined {
  const [, count, unit] = scanner.take("rate ?\\( ?(\\d+) (minute|hour|day)s? ?\\)") ?? [];
  if (!unit && scanner.sees("rate ?\\("))
    throw new Refusal("AWS's rate(…) takes a whole number of minutes, hours or days", ["rate(5 minutes)"]);
  if (!unit) return undefined;
  return unit === "day" ? every(Number(count) * 24, "hour") : every(Number(count), unit as Unit);
}

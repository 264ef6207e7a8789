import fc from "fast-check";
import { IANAZone } from "luxon";

// What the property tests share.

export const MINUTE = 60_000;
export const DAY = 86_400_000;
export const ZONES = Intl.supportedValuesOf("timeZone");

export const between = (min, max) => fc.integer({ min, max });
export const instants = between(Date.UTC(1990, 0), Date.UTC(2040, 0));
export const pad = (number) => String(number).padStart(2, "0");
export const offsetAt = (zone, instant) => IANAZone.create(zone).offset(instant) * MINUTE;

/** Checks a property a few times in each IANA zone. */
export function inEachZone(arbitraries, check, numRuns = 3) {
  for (const [seed, zone] of ZONES.entries()) {
    fc.assert(fc.property(fc.constant(zone), ...arbitraries, check), { seed, numRuns });
  }
}

/** The day before the first clock change after `from`, or `from` if there is none within a year. */
export function beforeChange(zone, from) {
  const offset = offsetAt(zone, from);
  let day = from;
  for (const step of [20 * DAY, DAY])
    while (day < from + 365 * DAY && offsetAt(zone, day + step) === offset) day += step;
  return day - DAY / 4;
}

const field = (min, max) =>
  fc.oneof(
    fc.constant("*"),
    between(min, max).map(String),
    between(2, max - min).map((step) => `*/${step}`),
    fc
      .uniqueArray(between(min, max), { minLength: 2, maxLength: 2 })
      .map((ends) => ends.sort((a, b) => a - b).join("-")),
    fc.uniqueArray(between(min, max), { minLength: 2, maxLength: 4 }).map((values) => values.join(",")),
  );
export const lines = fc
  .tuple(field(0, 59), field(0, 23), field(1, 28), field(1, 12), field(0, 6))
  .map((fields) => fields.join(" "));

export const times = fc.tuple(between(0, 23), between(0, 59)).map(([hour, minute]) => `${pad(hour)}:${pad(minute)}`);

import { cannotRead } from "../errors.js";
import type { Zone } from "../zone.js";
import { readWhen, resolveMoment, type When } from "./moment.js";
import { readZone } from "./zone.js";

/**
 * Reads a point in time as epoch milliseconds. Text without an offset is read in `zone`.
 *
 * @example readInstant("2027-06-01 09:00", "Europe/Berlin")
 */
export function readInstant(when: When, zone: string): number {
  return resolveMoment(readWhen(when), { origin: 0, zone: readZone(zone) });
}

/** Reads two points in time as epoch milliseconds. Text without an offset is read in `zone`. */
export function readRange(from: unknown, to: unknown, zone: Zone): [from: number, to: number] {
  const read = (when: unknown) => resolveMoment(readWhen(when), { origin: 0, zone });
  const range: [number, number] = [read(from), read(to)];
  if (range[0] > range[1]) throw cannotRead("INVALID_ARGUMENT", "a range", [from, to], "write the earlier time first");
  return range;
}

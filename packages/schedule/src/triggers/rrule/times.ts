import { BoundedCache } from "../../time/cache.js";
import { DAY, HOUR, MINUTE, mod, SECOND, UNIT_LENGTH } from "../../time/units.js";
import type { Rule } from "./rule.js";

/**
 * Sorted times of day, by phase: the number of their hour, minute or second in the day, modulo the interval.
 * A rule in days or longer units has only phase 0.
 */
export type TimesByPhase = ReadonlyMap<number, readonly number[]>;

// A table may hold each second of the day, so rules share theirs.
const tables = new BoundedCache<string, TimesByPhase>(256);

/** The hours, minutes and seconds that a rule names, each with its length and how many there are. */
function fieldsOf({ BYHOUR, BYMINUTE, BYSECOND }: Rule) {
  return [
    [BYHOUR, HOUR, 24],
    [BYMINUTE, MINUTE, 60],
    [BYSECOND, SECOND, 60],
  ] as const;
}

/** Whether a rule takes its hour, minute or second from its start. */
export function leavesTimeOpen(rule: Rule): boolean {
  return fieldsOf(rule).some(([values, length]) => !values && length < UNIT_LENGTH[rule.unit]);
}

/** The ascending indexes that `BYSETPOS` picks in a set of this size. */
export function pickPositions(positions: readonly number[], size: number): number[] {
  const indexes = positions
    .filter((position) => Math.abs(position) <= size)
    .map((position) => (position > 0 ? position - 1 : size + position));
  return indexes.length > 1 ? [...new Set(indexes)].sort((a, b) => a - b) : indexes;
}

function sums(lists: readonly (readonly number[])[]): readonly number[] {
  return lists.reduce((totals, list) => totals.flatMap((total) => list.map((item) => total + item)), [0]);
}

/** The times of day that a rule allows. What it leaves open is as at the local time `start`. */
export function timesOf(rule: Rule, start: number): TimesByPhase {
  const unit = UNIT_LENGTH[rule.unit];
  // The parts that are shorter than the unit add times to it, and the others choose among the units.
  const adding: number[][] = [];
  const choosing: number[][] = [];
  for (const [named, length, size] of fieldsOf(rule)) {
    const values = named ?? (length < unit ? [mod(Math.floor(start / length), size)] : [...Array(size).keys()]);
    // A leap second never comes.
    (length < unit ? adding : choosing).push(values.filter((value) => value < size).map((value) => value * length));
  }
  const positions = unit <= DAY ? rule.BYSETPOS : undefined;
  const key = JSON.stringify([adding, choosing, positions, rule.interval]);
  const known = tables.get(key);
  if (known) return known;

  const all = sums(adding);
  const offsets = positions ? pickPositions(positions, all.length).map((index) => all[index] as number) : all;
  const table = new Map<number, number[]>();
  for (const first of sums(choosing)) {
    const phase = (first / unit) % rule.interval;
    const times = table.get(phase) ?? [];
    for (const offset of offsets) times.push(first + offset);
    table.set(phase, times);
  }
  return tables.keep(key, table);
}

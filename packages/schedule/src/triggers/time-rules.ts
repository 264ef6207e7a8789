import { DAY, HOUR, MINUTE, SECOND } from "../time/units.js";

/** Picks times of a day: it gives the first one at or after `from`, or `Infinity`. */
export type TimeRule = (from: number) => number;

/** How many of these sorted numbers lie below `from`. */
export function indexFrom(sorted: readonly number[], from: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < from) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first of these sorted numbers at or after `from`, or `Infinity`. */
export function firstFrom(sorted: readonly number[], from: number): number {
  const index = indexFrom(sorted, from);
  return index < sorted.length ? (sorted[index] as number) : Infinity;
}

/** Picks the same offsets in each period from midnight. The period divides a day; if it is one, 24:00 may be picked. */
export function repeating(period: number, offsets: readonly number[]): TimeRule {
  const sorted = [...offsets].sort((a, b) => a - b);
  if (period === DAY) return (from) => firstFrom(sorted, from);
  return (from) => {
    const start = Math.floor(from / period) * period;
    const time = start + Math.min(firstFrom(sorted, from - start), period + (sorted[0] as number));
    return time < DAY ? time : Infinity;
  };
}

/** Picks `first` and each `period` after it, up to and including `last`. Times from 24:00 on count for the next day. */
export function stepping(first: number, period: number, last: number): TimeRule {
  const onGrid = (from: number): number => {
    let count = Math.max(0, Math.floor((from - first) / period));
    while (first + Math.round(count * period) < from) count++;
    const time = first + Math.round(count * period);
    return time <= last ? time : Infinity;
  };
  return (from) => {
    const time = Math.min(onGrid(from), onGrid(from + DAY) - DAY);
    return time < DAY ? time : Infinity;
  };
}

/** Picks the times that any rule picks. */
export function earliestOf(rules: readonly TimeRule[]): TimeRule {
  return (from) => rules.reduce((first, rule) => Math.min(first, rule(from)), Infinity);
}

/** Stands for no hour, minute or second. */
const NONE = 60;
const tables = new WeakMap<readonly number[], Uint8Array>();

/** For each number up to {@link NONE}, the first of these sorted values from it on. Patterns with the same field share it. */
function tableOf(values: readonly number[]): Uint8Array {
  let table = tables.get(values);
  if (!table) {
    table = new Uint8Array(NONE + 1).fill(NONE);
    for (const [index, value] of values.entries()) table.fill(value, (values[index - 1] ?? -1) + 1, value + 1);
    tables.set(values, table);
  }
  return table;
}

/** Picks each combination of these sorted hours, minutes and seconds. */
export function combinations(
  hours: readonly number[],
  minutes: readonly number[],
  seconds: readonly number[],
): TimeRule {
  const hourFrom = tableOf(hours);
  const minuteFrom = tableOf(minutes);
  const secondFrom = tableOf(seconds);
  return (from) => {
    const total = Math.ceil(from / SECOND);
    let hour = Math.floor(total / 3600);
    let minute = Math.floor(total / 60) % 60;
    let second = hourFrom[hour] === hour && minuteFrom[minute] === minute ? (secondFrom[total % 60] as number) : NONE;
    if (second === NONE) {
      second = secondFrom[0] as number;
      minute = hourFrom[hour] === hour ? (minuteFrom[minute + 1] as number) : NONE;
    }
    if (minute === NONE) {
      minute = minuteFrom[0] as number;
      hour = hourFrom[hour + 1] as number;
    }
    return hour < 24 ? hour * HOUR + minute * MINUTE + second * SECOND : Infinity;
  };
}

/** Whether a rule picks a time in each of the 24 hours. */
export function namesEveryHour(rule: TimeRule): boolean {
  for (let start = 0; start < DAY; start += HOUR) {
    if (rule(start) >= start + HOUR && !(start === 0 && rule(DAY) === DAY)) return false;
  }
  return true;
}

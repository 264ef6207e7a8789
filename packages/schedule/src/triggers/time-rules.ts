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

/** Picks each combination of these sorted hours, minutes and seconds. */
export function combinations(
  hours: readonly number[],
  minutes: readonly number[],
  seconds: readonly number[],
): TimeRule {
  return (from) => {
    const total = Math.ceil(from / SECOND);
    const fromHour = Math.floor(total / 3600);
    const fromMinute = Math.floor(total / 60) % 60;
    if (firstFrom(hours, fromHour) === fromHour) {
      const second = firstFrom(minutes, fromMinute) === fromMinute ? firstFrom(seconds, total % 60) : Infinity;
      if (second < 60) return fromHour * HOUR + fromMinute * MINUTE + second * SECOND;
      const minute = firstFrom(minutes, fromMinute + 1);
      if (minute < 60) return fromHour * HOUR + minute * MINUTE + (seconds[0] as number) * SECOND;
    }
    return firstFrom(hours, fromHour + 1) * HOUR + (minutes[0] as number) * MINUTE + (seconds[0] as number) * SECOND;
  };
}

/** Whether a rule picks a time in each of the 24 hours. */
export function namesEveryHour(rule: TimeRule): boolean {
  for (let start = 0; start < DAY; start += HOUR) {
    if (rule(start) >= start + HOUR && !(start === 0 && rule(DAY) === DAY)) return false;
  }
  return true;
}

import { hashOf } from "../../time/hash.js";

// The times of users' jobs depend on each value here, so the arithmetic must never change. A test pins it.

/** The number from 0 up to 1 at `place` in the Mulberry32 series that the FNV-1a hash of `seed` starts. */
export function hashFraction(seed: string, place: number): number {
  let bits = (hashOf(seed) + (place + 1) * 0x6d2b79f5) | 0;
  bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
  bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
  return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
}

/** What `H(first-last)/step` stands for: one value, or with a step all that leave one remainder. */
export function hashedValues(fraction: number, first: number, last: number, step: number | undefined): number[] {
  const range = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const stepped = step === undefined ? [] : range.filter((value) => value % step === Math.floor(fraction * step));
  return stepped.length > 0 ? stepped : [first + Math.floor(fraction * range.length)];
}

/** One of the weekdays 0 to 7. Sunday is both ends, so the share of 7 is spread over the whole week. */
export function hashedWeekday(fraction: number): number {
  const eighths = fraction * 8;
  return Math.floor(eighths < 7 ? eighths : (eighths - 7) * 7);
}

import type { Zone } from "../time/zone.js";

/** All that a chain leaves open until it is registered. `zone` and `seed` are made when they are first read. */
export interface CompileContext {
  /** The instant that "now" and "today" refer to. */
  readonly origin: number;
  /** How far an elapsed grid has moved since `origin`. */
  readonly shift: number;
  readonly zone: Zone;
  readonly seed: number;
}

/** A seed for {@link CompileContext}, from a number between 0 and 1. */
export function seedFrom(random: number): number {
  return Math.floor(random * 2 ** 30);
}

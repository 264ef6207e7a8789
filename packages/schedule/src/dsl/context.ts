import type { Clock } from "../time/clock.js";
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

/** The context of a chain that is only asked about its runs. A class, since an object literal with getters is slow to make. */
export class LazyContext implements CompileContext {
  readonly origin: number;
  readonly shift = 0;
  readonly #scheduler: { readonly clock: Clock; readonly zone: Zone };
  #seed: number | undefined;

  constructor(scheduler: { readonly clock: Clock; readonly zone: Zone }, origin: number) {
    this.origin = origin;
    this.#scheduler = scheduler;
  }

  get zone(): Zone {
    return this.#scheduler.zone;
  }

  get seed(): number {
    this.#seed ??= seedFrom(this.#scheduler.clock.random());
    return this.#seed;
  }
}

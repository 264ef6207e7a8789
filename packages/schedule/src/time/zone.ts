import { BoundedCache } from "./cache.js";
import { DAY, SECOND } from "./units.js";

/** A change of a zone's UTC offset. Where there is none, both offsets are equal and `at` is `-Infinity`. */
export interface OffsetChange {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** How far {@link Zone.changeNear} looks, at least, in both directions. */
export const REACH: number = 2 * DAY;

// A block and its margins span 6 days, and two changes lie at least 6.9 days apart (Asia/Gaza): it holds one at most.
const BLOCK = 2 * DAY;
const BLOCKS_KEPT = 16_384;

/**
 * A time zone that remembers its offset changes, since each look-up through `Intl` costs microseconds.
 * A "local time" is what its wall clock shows, as milliseconds since 1970-01-01 00:00.
 */
export class Zone {
  /** The name as users know it. */
  readonly name: string;
  /** The same for all aliases of one zone. */
  readonly id: string;
  readonly #lookUp: (instant: number) => number;
  readonly #samples = new BoundedCache<number, number>(BLOCKS_KEPT);
  readonly #changes = new BoundedCache<number, OffsetChange>(BLOCKS_KEPT);
  #lastFound: OffsetChange | undefined;

  constructor(name: string, id: string, lookUp: (instant: number) => number) {
    this.name = name;
    this.id = id;
    this.#lookUp = lookUp;
  }

  /** The offset change within {@link REACH} of an instant, or else the steady offset there. */
  changeNear(instant: number): OffsetChange {
    const block = Math.floor(instant / BLOCK);
    return this.#changes.get(block) ?? this.#changes.keep(block, this.#find(block));
  }

  toLocal(instant: number): number {
    const { at, before, after } = this.changeNear(instant);
    return instant + (instant < at ? before : after);
  }

  /** A skipped local time moves forward by the gap, and a repeated one takes its first pass. */
  toInstant(local: number): number {
    const { at, before, after } = this.changeNear(local);
    return local - (local < at + Math.max(before, after) ? before : after);
  }

  #find(block: number): OffsetChange {
    const before = this.#sample(block - 1);
    const after = this.#sample(block + 2);
    let low = (block - 1) * BLOCK;
    let high = (block + 2) * BLOCK;
    // Neighbouring blocks share one answer, which spares both the bisection and the memory.
    const last = this.#lastFound;
    const isSameAsLast = last?.before === before && last.after === after;
    if (isSameAsLast && (before === after || (last.at > low && last.at <= high))) return last;
    while (before !== after && high - low > SECOND) {
      const middle = Math.floor((low + high) / 2 / SECOND) * SECOND;
      if (this.#lookUp(middle) === before) low = middle;
      else high = middle;
    }
    this.#lastFound = { at: before === after ? -Infinity : high, before, after };
    return this.#lastFound;
  }

  #sample(block: number): number {
    return this.#samples.get(block) ?? this.#samples.keep(block, this.#lookUp(block * BLOCK));
  }
}

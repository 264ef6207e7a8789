import { BoundedCache } from "./cache.js";
import { DAY, MINUTE, SECOND } from "./units.js";

/** A change of a zone's UTC offset. Where there is none, both offsets are equal and `at` is `-Infinity`. */
interface OffsetChange {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** How far {@link Zone.changeNear} looks, at least, in both directions. */
export const REACH: number = 2 * DAY;

// Two changes lie at least 6.9 days apart (Asia/Gaza), so a block holds one at most.
const BLOCK = 6 * DAY;
const BLOCKS_KEPT = 8192;
const QUARTER_HOUR = 15 * MINUTE;

/**
 * A time zone that remembers its offset changes, since each look-up through luxon costs microseconds.
 * A "local time" is what its wall clock shows, as milliseconds since 1970-01-01 00:00.
 */
export class Zone {
  /** The name as users know it. */
  readonly name: string;
  /** The same for all aliases of one zone. */
  readonly id: string;
  readonly #lookUp: (instant: number) => number;
  readonly #blocks = new BoundedCache<number, OffsetChange>(BLOCKS_KEPT);
  #lastBlock: number | undefined;
  #lastChange: OffsetChange | undefined;

  constructor(name: string, id: string, lookUp: (instant: number) => number) {
    this.name = name;
    this.id = id;
    this.#lookUp = lookUp;
  }

  /** The offset change within {@link REACH} of an instant. If there is none, it is one further off, or the steady offset. */
  changeNear(instant: number): OffsetChange {
    const earlier = this.#changeIn(Math.floor((instant - REACH) / BLOCK));
    if (earlier.at >= instant - REACH) return earlier;
    return this.#changeIn(Math.floor((instant + REACH) / BLOCK));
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

  #changeIn(block: number): OffsetChange {
    if (block !== this.#lastBlock) {
      this.#lastChange = this.#blocks.get(block) ?? this.#blocks.keep(block, this.#search(block));
      this.#lastBlock = block;
    }
    return this.#lastChange as OffsetChange;
  }

  #search(block: number): OffsetChange {
    let low = block * BLOCK;
    let high = low + BLOCK;
    const previous = this.#blocks.get(block - 1);
    const before = previous?.after ?? this.#lookUp(low);
    const after = this.#lookUp(high);
    if (before === after) return previous?.at === -Infinity ? previous : { at: -Infinity, before, after };
    // Nearly all changes fall on a quarter hour, so seconds are searched only if this one does not.
    for (const grain of [QUARTER_HOUR, SECOND]) {
      while (high - low > grain) {
        const middle = Math.floor((low + high) / 2 / grain) * grain;
        if (this.#lookUp(middle) === before) low = middle;
        else high = middle;
      }
      if (this.#lookUp(high - SECOND) === before) break;
    }
    return { at: high, before, after };
  }
}

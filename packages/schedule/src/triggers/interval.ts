import { brand } from "../time/brand.js";
import { cannotRead } from "../time/errors.js";
import { formatDuration, formatInstant } from "../time/format.js";
import { LAST_INSTANT } from "../time/units.js";
import type { Trigger } from "./trigger.js";

/** Runs at a fixed distance in elapsed time, whatever the wall clock does. */
export class IntervalTrigger implements Trigger {
  readonly #period: number;
  readonly #start: number;
  readonly #skipped: number;

  /**
   * @param period Milliseconds, 1 or more. With a fraction, each run is rounded and the grid stays exact.
   * @param start The instant that periods count from, in epoch milliseconds.
   * @param skipped How many runs to leave out at the start. With 0, the first run is at `start`.
   */
  constructor(period: number, start: number, skipped = 0) {
    if (!(Number.isFinite(period) && period >= 1 && Number.isFinite(start))) {
      const advice = "pass milliseconds (1 or more), then the start in epoch milliseconds";
      throw cannotRead("INVALID_ARGUMENT", "an interval", [period, start], advice);
    }
    this.#period = period;
    this.#start = start;
    this.#skipped = skipped;
  }

  /** The first run later than `after`. */
  next(after: number): number | null {
    let count = Math.max(this.#skipped, Math.floor((after - this.#start) / this.#period));
    while (after < LAST_INSTANT && this.#runAt(count) <= after) count++;
    const next = this.#runAt(count);
    return next > after && next <= LAST_INSTANT ? next : null;
  }

  /** The schedule in the text form. */
  toString(): string {
    return `every ${formatDuration(this.#period)} starting ${formatInstant(this.#runAt(Math.max(this.#skipped, 0)))}`;
  }

  #runAt(count: number): number {
    return this.#start + Math.round(count * this.#period);
  }

  static {
    brand(IntervalTrigger, "IntervalTrigger");
  }
}

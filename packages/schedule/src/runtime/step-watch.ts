import type { Clock } from "../time/clock.js";
import { STEP_TOLERANCE, systemClock } from "../time/system-clock.js";
import { DAY } from "../time/units.js";

/** What to do when the wall time has not simply gone on. */
export interface StepHandlers {
  steppedBack(step: number, now: number): void;
  /** The clock has read 0 so far, and now shows the true time. */
  started(now: number): void;
}

/** A monotonic reading that jumps from 0 to beyond this has begun to count from the epoch. */
const LONGEST_UPTIME = 40 * 365 * DAY;

/** Reads the wall time, and notices when it has been set back by comparing it with monotonic time. */
export class StepWatch {
  clock: Clock;
  /** The latest reading of the wall time. */
  wall: number = Number.NaN;
  /** The latest reading of monotonic time. */
  monotonic: number = Number.NaN;
  readonly #handlers: StepHandlers;

  constructor(clock: Clock, handlers: StepHandlers) {
    this.clock = clock;
    this.#handlers = handlers;
  }

  use(clock: Clock): void {
    this.clock = clock;
    this.wall = this.monotonic = Number.NaN;
  }

  /** The wall time. If it has been set back, the handlers have run by the time this returns. */
  now(): number {
    const { clock, wall: lastWall, monotonic: lastMonotonic } = this;
    let wall = clock.now();
    let monotonic = clock.monotonic();
    if (Math.abs(wall - lastWall - (monotonic - lastMonotonic)) > STEP_TOLERANCE) {
      // The process may only have been held up between the two readings.
      wall = clock.now();
      monotonic = clock.monotonic();
    }
    this.wall = wall;
    this.monotonic = monotonic;
    const progress = wall - lastWall;
    const drift = progress - (monotonic - lastMonotonic);
    if (lastMonotonic === 0 && monotonic > LONGEST_UPTIME && Math.abs(wall - monotonic) < STEP_TOLERANCE) {
      // On Cloudflare's workerd, `performance.now()` is 0 while the modules load, and `Date.now()` may be too.
      if (lastWall === 0 && clock === systemClock) this.#handlers.started(wall);
    } else if (drift < -STEP_TOLERANCE || progress < 0) {
      this.#handlers.steppedBack(Math.round(Math.min(drift, progress)), wall);
    }
    return wall;
  }
}

import type { Clock } from "../time/clock.js";
import { STEP_TOLERANCE } from "../time/system-clock.js";

/** Reads the wall time, and notices when it has been set back by comparing it with monotonic time. */
export class StepWatch {
  readonly clock: Clock;
  readonly #onStepBack: (step: number, now: number) => void;
  #wall = Number.NaN;
  #skew = Number.NaN;

  constructor(clock: Clock, onStepBack: (step: number, now: number) => void) {
    this.clock = clock;
    this.#onStepBack = onStepBack;
  }

  now(): number {
    let wall = this.clock.now();
    let skew = wall - this.clock.monotonic();
    if (Math.abs(skew - this.#skew) > STEP_TOLERANCE) {
      // The process may only have been held up between the two readings.
      wall = this.clock.now();
      skew = wall - this.clock.monotonic();
    }
    const drift = skew - this.#skew;
    const progress = wall - this.#wall;
    this.#wall = wall;
    this.#skew = skew;
    if (drift < -STEP_TOLERANCE || progress < 0) this.#onStepBack(Math.round(Math.min(drift, progress)), wall);
    return wall;
  }
}

/** A timer on the test clock. */
export interface Timer {
  /** In monotonic time. */
  readonly due: number;
  /** It was set without a delay. */
  readonly isInstant: boolean;
  readonly wakesOnStep: boolean;
  readonly fire: () => void;
}

/** Pending timers, by due time and then by age. */
export class Timers {
  /** Last to first, so that the next one leaves from the end. */
  readonly #sorted: Timer[] = [];

  get first(): Timer | undefined {
    return this.#sorted.length > 0 ? this.#sorted[this.#sorted.length - 1] : undefined;
  }

  add(timer: Timer): void {
    let low = 0;
    let high = this.#sorted.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#sorted[middle] as Timer).due > timer.due) low = middle + 1;
      else high = middle;
    }
    if (low === this.#sorted.length) this.#sorted.push(timer);
    else this.#sorted.splice(low, 0, timer);
  }

  /** Gives whether the timer was pending. */
  remove(timer: Timer): boolean {
    if (timer === this.first) return this.#sorted.pop() !== undefined;
    const index = this.#sorted.lastIndexOf(timer);
    if (index >= 0) this.#sorted.splice(index, 1);
    return index >= 0;
  }

  /** Makes the timers that watch for steps of the wall time due at `now`. */
  wakeWatchers(now: number): void {
    for (const timer of this.#sorted.filter(({ wakesOnStep, due }) => wakesOnStep && due > now)) {
      this.remove(timer);
      this.add(Object.assign(timer, { due: now }));
    }
  }
}

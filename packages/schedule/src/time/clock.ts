/** How a {@link Clock} treats one timer. */
export interface TimerOptions {
  /** The timer does not keep the process alive. */
  readonly unref?: boolean;
  /** Also fire, early, when wall time steps: the system clock was set, or the machine slept. */
  readonly wakeOnStep?: boolean;
  /** The caller has nothing to do until the timer fires, so a run that set it is asleep. */
  readonly sleeping?: boolean;
}

/** Follows one attempt of a run, for a clock that waits for runs. */
export interface RunWatch {
  /** Calls `work` as part of the run. */
  within<Result>(work: () => Result): Result;
  /** The attempt is over. */
  end(): void;
}

/** Where a scheduler gets time, timers and randomness. */
export interface Clock {
  /** Wall time, in epoch milliseconds. */
  now(): number;
  /** Milliseconds from any fixed point. Setting the wall time does not change it. */
  monotonic(): number;
  /** The name of the zone for jobs that have none. */
  zone(): string;
  /** A number from 0 up to, but not including, 1. */
  random(): number;
  /** Calls back once after `delay` milliseconds, never synchronously. Gives a function that cancels it. */
  setTimer(callback: () => void, delay: number, options?: TimerOptions): () => void;
  /** Told of each attempt as it starts. `job` prints as a description. */
  watchRun?(job: { toString(): string }): RunWatch;
  /** Given the promise of a call that waits for runs, such as `runNow()`. The caller gets the one that it returns. */
  watchWait?<Value>(wait: Promise<Value>, kind: "runs" | "stop"): Promise<Value>;
  /** Given the iterator of a `for await` loop over a chain. The loop gets the one that it returns. */
  watchLoop?(ticks: AsyncIterableIterator<Date>): AsyncIterableIterator<Date>;
  /** Told of a job's error that no listener heard. Returns `true` to keep it off the console. */
  unheardError?(error: unknown): boolean;
  /** How many milliseconds a `continuously()` job rests after `streak` runs in a row that took no time. */
  restAfter?(streak: number): number;
}

import { ScheduleError } from "../time/errors.js";
import { formatDuration } from "../time/format.js";
import type { Attempt } from "./attempt.js";
import type { Core } from "./core.js";
import { isThenable } from "./events.js";
import { Heap } from "./heap.js";
import { withTimeout } from "./timeout.js";

/** How an attempt ended: `value` is its result, or its error. */
export interface Outcome {
  readonly failed: boolean;
  readonly value: unknown;
  readonly duration: number;
}

/** Calls the jobs' functions, at most `concurrency` at a time. */
export class Runner {
  /** While it is set, no attempt starts. */
  halted = false;
  readonly #core: Core;
  readonly concurrency: number;
  readonly #ready = new Heap<Attempt>((a, b) => (a.time === b.time ? a.age < b.age : a.time < b.time));
  readonly #running = new Set<Attempt>();
  #onIdle: (() => void)[] = [];

  constructor(core: Core, concurrency: number) {
    this.#core = core;
    this.concurrency = concurrency;
  }

  get isIdle(): boolean {
    return this.#running.size === 0;
  }

  /** Whether an attempt waits for {@link drain}. */
  get hasWaiting(): boolean {
    return this.#ready.first !== undefined;
  }

  idle(): Promise<void> {
    return this.isIdle ? Promise.resolve() : new Promise((resolve) => this.#onIdle.push(resolve));
  }

  /** Lines an attempt up for the next {@link drain}. */
  submit(run: Attempt): void {
    run.phase = "ready";
    this.#ready.set(run, -run.priority);
  }

  withdraw(run: Attempt): void {
    this.#ready.delete(run);
  }

  /** Starts waiting attempts while there is room. */
  drain(): void {
    for (let run = this.#ready.first; run; run = this.#ready.first) {
      if (this.halted || this.#running.size >= this.concurrency) return;
      this.#ready.delete(run);
      this.#start(run);
    }
    if (this.isIdle) this.#tellIdle();
  }

  abortAll(reason: Error): void {
    for (const run of [...this.#running]) run.abort(reason);
  }

  #start(run: Attempt): void {
    const core = this.#core;
    const { job } = run;
    const { clock } = core;
    this.#running.add(run);
    run.phase = "running";
    run.time = clock.now();
    run.watch = clock.watchRun?.(job);
    job.activity.lastRun = run.time;
    core.events.emit("start", { job, run });

    const began = clock.monotonic();
    const end = (failed: boolean, value: unknown): void => {
      this.#running.delete(run);
      run.phase = "ended";
      job.attemptEnded(run, { failed, value, duration: clock.monotonic() - began });
      run.leaveBatch(true);
      run.watch?.end();
      if (this.isIdle && this.halted) this.#tellIdle();
    };
    let result: unknown;
    let isAsync: boolean;
    try {
      result = run.watch ? run.watch.within(() => job.invoke(run)) : job.invoke(run);
      isAsync = isThenable(result);
    } catch (error) {
      end(true, error);
      return;
    }
    if (!isAsync) {
      end(false, result);
      return;
    }
    const endLater = (failed: boolean) => (value: unknown) => {
      end(failed, value);
      this.drain();
    };
    this.#limit(run, Promise.resolve(result), began).then(endLater(false), endLater(true));
  }

  #limit(run: Attempt, work: Promise<unknown>, began: number): Promise<unknown> {
    const { clock } = this.#core;
    const { timeout } = run.job.policy;
    if (timeout === undefined) return work;
    return withTimeout(work, clock, timeout - (clock.monotonic() - began), () => {
      const error = new ScheduleError(
        "TIMEOUT",
        `Job ${run.job.label} timed out: its timeout is ${formatDuration(timeout)}.`,
      );
      run.abort(error);
      return error;
    });
  }

  #tellIdle(): void {
    if (this.#onIdle.length === 0) return;
    for (const resolve of this.#onIdle.splice(0)) resolve();
  }
}

import type { Attempt } from "./attempt.js";
import type { Core } from "./core.js";
import { isThenable } from "./events.js";
import { Heap } from "./heap.js";
import { limitAttempt } from "./timeout.js";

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
  /** The attempts under way fill its first `#count` places. A `Set` would allocate for each run. */
  readonly #running: (Attempt | undefined)[] = [];
  #count = 0;
  #waiters: { isOver(): boolean; resolve(): void }[] = [];

  constructor(core: Core, concurrency: number) {
    this.#core = core;
    this.concurrency = concurrency;
  }

  get isIdle(): boolean {
    return this.#count === 0;
  }

  /** Whether an attempt waits for {@link drain}. */
  get hasWaiting(): boolean {
    return this.#ready.first !== undefined;
  }

  /** A copy of the attempts under way. */
  get underWay(): Attempt[] {
    return this.#running.slice(0, this.#count) as Attempt[];
  }

  /** Resolves when a condition holds. It is asked now, and after attempts have ended. */
  until(isOver: () => boolean): Promise<void> {
    return isOver() ? Promise.resolve() : new Promise((resolve) => this.#waiters.push({ isOver, resolve }));
  }

  /** Lines an attempt up for the next {@link drain}. */
  submit(run: Attempt): void {
    run.phase = "ready";
    this.#ready.add(run, 0 - run.priority);
  }

  withdraw(run: Attempt): void {
    this.#ready.delete(run);
  }

  /** Starts waiting attempts while there is room. */
  drain(): void {
    for (let run = this.#ready.first; run; run = this.#ready.first) {
      if (this.halted || this.#count >= this.concurrency) break;
      this.#ready.delete(run);
      this.#start(run);
    }
    if (this.#waiters.length > 0) this.#tellWaiters();
  }

  /** Aborts the attempts under way, and counts them as failed at once. What they do afterwards is ignored. */
  abandonAll(reason: Error): void {
    for (const run of this.underWay) {
      run.abort(reason);
      this.#end(run, true, reason, this.#core.clock.monotonic());
    }
    this.#tellWaiters();
  }

  #start(run: Attempt): void {
    const { clock, events } = this.#core;
    const { job } = run;
    run.runningIndex = this.#count++;
    this.#running[run.runningIndex] = run;
    run.phase = "running";
    run.time = clock.now();
    run.watch = clock.watchRun?.(job);
    job.activity.lastRun = run.time;
    if (events.isHeard("start")) events.emit("start", { job, run });

    const began = clock.monotonic();
    let result: unknown;
    try {
      result = run.watch ? run.watch.within(() => job.invoke(run)) : job.invoke(run);
      if (isThenable(result)) {
        this.#await(run, result, began);
        return;
      }
    } catch (error) {
      this.#end(run, true, error, began);
      return;
    }
    this.#end(run, false, result, began);
  }

  #await(run: Attempt, work: PromiseLike<unknown>, began: number): void {
    const end = (failed: boolean) => (value: unknown) => {
      this.#end(run, failed, value, began);
      this.drain();
    };
    limitAttempt(run, Promise.resolve(work), began).then(end(false), end(true));
  }

  #end(run: Attempt, failed: boolean, value: unknown, began: number): void {
    if (run.phase === "ended") return;
    const last = this.#running[--this.#count] as Attempt;
    last.runningIndex = run.runningIndex;
    this.#running[run.runningIndex] = last;
    this.#running[this.#count] = undefined;
    run.phase = "ended";
    run.job.attemptEnded(run, { failed, value, duration: this.#core.clock.monotonic() - began });
    run.leaveBatch(true);
    run.watch?.end();
  }

  #tellWaiters(): void {
    const done = this.#waiters.filter(({ isOver }) => isOver());
    this.#waiters = this.#waiters.filter((waiter) => !done.includes(waiter));
    for (const { resolve } of done) resolve();
  }
}

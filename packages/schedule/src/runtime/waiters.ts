import type { JobRuns } from "../job/state.js";

interface Deferred {
  readonly promise: Promise<void>;
  readonly resolve: () => void;
}

function defer(): Deferred {
  let resolve!: () => void;
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}

/** The callers of `idle()` and `stop()`. Those who wait for the same thing share a promise, so that many cost no more than one. */
export class Waiters {
  #forAll: Deferred | undefined;
  readonly #forJobs = new Map<JobRuns, Deferred>();
  #forStarted: (Deferred & { readonly upTo: number; left: number })[] = [];

  /** Resolves at the next {@link allEnded}. */
  forAll(): Promise<void> {
    this.#forAll ??= defer();
    return this.#forAll.promise;
  }

  /** Resolves when the last attempt under way of a job ends. */
  forJob(runs: JobRuns): Promise<void> {
    const waiter = this.#forJobs.get(runs) ?? defer();
    this.#forJobs.set(runs, waiter);
    return waiter.promise;
  }

  /** Resolves when the `count` attempts under way whose order is at most `upTo` have ended. */
  forStarted(upTo: number, count: number): Promise<void> {
    const last = this.#forStarted.at(-1);
    if (last?.upTo === upTo) return last.promise;
    const waiter = { ...defer(), upTo, left: count };
    this.#forStarted.push(waiter);
    return waiter.promise;
  }

  /** An attempt has ended. */
  ended(order: number, runs: JobRuns): void {
    if (this.#forJobs.size > 0 && runs.running === 0) {
      this.#forJobs.get(runs)?.resolve();
      this.#forJobs.delete(runs);
    }
    if (this.#forStarted.length === 0) return;
    for (const waiter of this.#forStarted) if (order <= waiter.upTo && --waiter.left === 0) waiter.resolve();
    this.#forStarted = this.#forStarted.filter(({ left }) => left > 0);
  }

  /** No attempt is under way. */
  allEnded(): void {
    this.#forAll?.resolve();
    this.#forAll = undefined;
  }
}

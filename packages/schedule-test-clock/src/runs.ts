import type { RunWatch } from "@everydo/schedule";
import { setRealTimer } from "./real.js";
import { WatchedPromise } from "./watched-promise.js";

/** An attempt of a job, or one pass through the body of a `for await` loop. */
interface WatchedRun {
  /** The job, or the loop. */
  readonly source: { toString(): string };
  /** A body is part of its parent, so its sleeps and waits are the parent's too. */
  readonly isBody: boolean;
  /** The run that started this one. */
  parent: WatchedRun | undefined;
  /** Its place among the runs under way, or -1 once it has ended. */
  index: number;
  sleeps: number;
  /** The sleeps of the runs that it started. */
  childSleeps: number;
  /** How many calls it awaits that wait for other runs. */
  waits: number;
}

/** After this many real milliseconds without progress, a wait is stuck. */
export const STUCK_AFTER = 4000;
/** After this many, a run that may be waiting for time to move is presumed to. */
const PRESUME_AFTER = 1000;

// It tells which run a sleep belongs to. Browsers have none, and there each sleep counts for one run.
const AsyncLocalStorage = globalThis.process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage;
const context = AsyncLocalStorage && new AsyncLocalStorage<WatchedRun | undefined>();

/** A body may have been left for good, and a run may wait for one that it started in a way that does not show. */
const mayWaitForTime = (run: WatchedRun): boolean => run.isBody || run.childSleeps > 0;

const describe = (runs: WatchedRun[]): string =>
  runs
    .slice(0, 5)
    .map((run) => String(run.source))
    .join("; ");

/** The calling run, and those that it is part of. */
function callers(): WatchedRun[] {
  const runs: WatchedRun[] = [];
  for (let run = context?.getStore(); run; run = run.isBody ? run.parent : undefined) runs.push(run);
  return runs;
}

class Watch implements RunWatch {
  readonly #run: WatchedRun;
  readonly #runs: Runs;

  constructor(run: WatchedRun, runs: Runs) {
    this.#run = run;
    this.#runs = runs;
  }

  within<Result>(work: () => Result): Result {
    if (!context) return work();
    const result = context.run(this.#run, work);
    // The scheduler awaits what a job returns, but from outside the run.
    if (result instanceof WatchedPromise) context.run(this.#run, WatchedPromise.noteAwait, result);
    return result;
  }

  end(): void {
    this.#run.parent = undefined;
    this.#runs.remove(this.#run);
  }
}

/** The runs under way on one clock, and whether they are asleep on it. */
export class Runs {
  /** In no order. A `Set` would allocate for each run. */
  readonly #underWay: WatchedRun[] = [];
  /** The jobs and loops that have outlasted `PRESUME_AFTER`, so that each costs that time only once. */
  readonly #presumed = new WeakSet<object>();
  readonly #listeners = new Set<() => void>();
  #sleeps = 0;
  /** How many runs under way have no sleep pending. */
  #sleepless = 0;

  get areNone(): boolean {
    return this.#underWay.length === 0;
  }

  /** Whether time may move: each run is asleep. */
  get areAtRest(): boolean {
    if (this.areNone || this.#sleepless === 0) return true;
    if (!context) return this.#underWay.length <= this.#sleeps;
    return this.#awake().next().done === true;
  }

  /** Names the jobs that are asleep, if only an advance can end the jobs' runs. */
  get blockedJobs(): string | undefined {
    const runs = this.#underWay.filter((run) => !run.isBody);
    const isBlocked = context ? [...this.#awake()].every((run) => run.isBody) : this.areAtRest;
    return (isBlocked && describe(context ? runs.filter((run) => run.sleeps > 0) : runs)) || undefined;
  }

  watch(job: WatchedRun["source"]): RunWatch {
    return new Watch(this.#add(job, false, context?.getStore()), this);
  }

  /**
   * Gives a function that makes the rest of the calling code a body of one loop, and itself gives the function that
   * ends that body. Gives nothing where code cannot be followed so.
   */
  watchBodies(): (() => () => void) | undefined {
    if (!context) return undefined;
    try {
      // Node only follows the promises that are made after the first use. Some runtimes lack the method.
      context.enterWith(context.getStore());
    } catch {
      return undefined;
    }
    const loop = { toString: () => "A for await loop" };
    return () => {
      const body = this.#add(
        loop,
        true,
        callers().find((run) => !run.isBody || run.index >= 0),
      );
      context.enterWith(body);
      return () => this.remove(body);
    };
  }

  /** Counts the calling run as waiting for other runs, until `wait` settles. */
  countWait(wait: Promise<unknown>): void {
    const waiters = callers();
    if (waiters.length === 0) return;
    const count = (change: number): void => {
      for (const run of waiters) run.waits += change;
      this.tellListeners();
    };
    const end = () => count(-1);
    count(1);
    wait.then(end, end);
  }

  /** Counts the calling run as asleep, until `wake` is called. What `wake` is given runs as part of that run. */
  fallAsleep(): (then?: () => void) => void {
    const caller = context?.getStore();
    const sleepers = callers();
    const starters: WatchedRun[] = [];
    for (let run = sleepers.at(-1)?.parent; run; run = run.parent) starters.push(run);
    const count = (change: number): void => {
      this.#sleeps += change;
      for (const run of sleepers) {
        if (run.index >= 0) this.#sleepless += Number(run.sleeps + change === 0) - Number(run.sleeps === 0);
        run.sleeps += change;
      }
      for (const run of starters) run.childSleeps += change;
      this.tellListeners();
    };
    count(1);
    return (then) => {
      count(-1);
      if (then && caller) context.run(caller, then);
      else then?.();
    };
  }

  /** Calls back whenever a run ends, sleeps, waits or wakes. Gives the function that calls it off. */
  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  tellListeners(): void {
    if (this.#listeners.size > 0) for (const listener of this.#listeners) listener();
  }

  /** Resolves when {@link areAtRest}, and rejects if the runs make no progress for 4 real seconds. */
  async comeToRest(): Promise<void> {
    while (!this.areAtRest) {
      let mayPresume = true;
      for (const run of this.#awake()) {
        mayPresume = mayWaitForTime(run);
        if (!mayPresume) break;
      }
      if (await this.#changesWithin(mayPresume ? PRESUME_AFTER : STUCK_AFTER)) continue;
      if (!mayPresume) throw this.#stuck();
      for (const run of [...this.#awake()]) if (mayWaitForTime(run)) this.#presumed.add(run.source);
    }
  }

  #add(source: WatchedRun["source"], isBody: boolean, parent: WatchedRun | undefined): WatchedRun {
    const run = { source, isBody, parent, index: this.#underWay.length, sleeps: 0, childSleeps: 0, waits: 0 };
    this.#underWay.push(run);
    this.#sleepless++;
    return run;
  }

  remove(run: WatchedRun): void {
    if (run.index < 0) return;
    const last = this.#underWay.pop() as WatchedRun;
    if (last !== run) this.#underWay[run.index] = last;
    last.index = run.index;
    run.index = -1;
    if (run.sleeps === 0) this.#sleepless--;
    this.tellListeners();
  }

  *#awake(): Generator<WatchedRun> {
    // The runs that one waits for hold time back themselves. If none sleeps, it may be waiting for itself.
    let isAnyAsleep: boolean | undefined;
    for (const run of this.#underWay) {
      if (run.sleeps > 0 || (mayWaitForTime(run) && this.#presumed.has(run.source))) continue;
      if (run.waits > 0) isAnyAsleep ??= this.#underWay.some((other) => other.sleeps > 0);
      if (run.waits === 0 || !isAnyAsleep) yield run;
    }
  }

  #changesWithin(limit: number): Promise<boolean> {
    return new Promise((resolve) => {
      const end = (hasChanged: boolean) => (): void => {
        cancel();
        forget();
        resolve(hasChanged);
      };
      const cancel = setRealTimer(end(false), limit);
      const forget = this.onChange(end(true));
    });
  }

  #stuck(): Error {
    const jobs = describe([...this.#awake()].filter((run) => !run.isBody));
    return new Error(
      `A run is stuck: it neither finished nor slept on the test clock in 4 real seconds. ${jobs}. ` +
        "Wait with run.sleep() or clock.sleep(), or pass { wait: false } to move time regardless.",
    );
  }
}

import type { RunWatch } from "@everydo/schedule";
import { setRealTimer } from "./real.js";

interface WatchedRun {
  readonly job: { toString(): string };
  /** The run that started this one, and may be waiting for it. */
  parent: WatchedRun | undefined;
  sleeps: number;
}

const PATIENCE = 4000;

// It tells which run a sleep belongs to. Browsers have none, and there each sleep counts for one run.
const AsyncLocalStorage = globalThis.process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage;
const context = AsyncLocalStorage && new AsyncLocalStorage<WatchedRun>();

/** The runs under way on one clock, and whether they are asleep on it. */
export class Runs {
  readonly #underWay = new Set<WatchedRun>();
  #sleeps = 0;
  #onChange: (() => void) | undefined;

  /** Whether time may move: each run is asleep. */
  get areAtRest(): boolean {
    if (!context) return this.#underWay.size <= this.#sleeps;
    if (this.#underWay.size > 0) for (const run of this.#underWay) if (run.sleeps === 0) return false;
    return true;
  }

  watch(job: WatchedRun["job"]): RunWatch {
    const run: WatchedRun = { job, parent: context?.getStore(), sleeps: 0 };
    this.#underWay.add(run);
    return {
      within: (work) => (context ? context.run(run, work) : work()),
      end: () => {
        this.#underWay.delete(run);
        run.parent = undefined;
        this.#onChange?.();
      },
    };
  }

  /** Counts the calling run as asleep, until `wake` is called. What `wake` is given runs as part of that run. */
  fallAsleep(): (then?: () => void) => void {
    const caller = context?.getStore();
    const sleepers: WatchedRun[] = [];
    for (let run = caller; run; run = run.parent) sleepers.push(run);
    const count = (change: number): void => {
      this.#sleeps += change;
      for (const run of sleepers) run.sleeps += change;
    };
    count(1);
    this.#onChange?.();
    return (then) => {
      count(-1);
      if (then && caller) context.run(caller, then);
      else then?.();
    };
  }

  /** Resolves when {@link areAtRest}, and rejects if the runs make no progress for 4 real seconds. */
  async comeToRest(): Promise<void> {
    while (!this.areAtRest) {
      await new Promise<void>((resolve, reject) => {
        const cancel = setRealTimer(() => reject(this.#stuck()), PATIENCE);
        this.#onChange = () => {
          this.#onChange = undefined;
          cancel();
          resolve();
        };
      });
    }
  }

  #stuck(): Error {
    const jobs = [...this.#underWay].filter((run) => run.sleeps === 0).map((run) => String(run.job));
    return new Error(
      `A run is stuck: it neither finished nor slept on the test clock in 4 real seconds. ${jobs.slice(0, 5).join("; ")}. ` +
        "Wait with run.sleep() or clock.sleep(), or pass { wait: false } to move time regardless.",
    );
  }
}

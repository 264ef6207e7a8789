import type { SchedulerContext } from "../../runtime/context.js";
import { systemClock } from "../../time/system-clock.js";
import { nextTurn } from "../../time/turn.js";
import { SECOND } from "../../time/units.js";
import type { AppTransactions } from "./table.js";

/** A transaction that has held work up for so long is worth a warning. */
const LONGEST_WAIT = 3 * SECOND;
const LONGEST_PAUSE = 100;

/** A change that is part of the app's transaction. */
interface Joined<Job> {
  readonly mark: number;
  readonly name: string;
  readonly job: Job | undefined;
  readonly onEnd: (isCommitted: boolean) => void;
}

/**
 * What waits for a transaction of the app to end: the consequences of the changes that have joined it, and the
 * scheduler's own work, which must not. SQLite gives no word of that end, so this looks for it.
 */
export class AppTransaction<Job> {
  readonly #context: SchedulerContext;
  readonly #app: AppTransactions | undefined;
  readonly #refresh: (name: string) => void;
  #joined: Joined<Job>[] = [];
  /** The latest job for each name among those. */
  readonly #jobs = new Map<string, Job | undefined>();
  readonly #waiting = new Set<() => void>();
  readonly #postponed: (() => void)[] = [];
  #isWatching = false;
  /** The one that is open has held work up for too long. */
  #isOverdue = false;

  /** `refresh` brings a job in line with what has been committed. */
  constructor(context: SchedulerContext, app: AppTransactions | undefined, refresh: (name: string) => void) {
    this.#context = context;
    this.#app = app;
    this.#refresh = refresh;
  }

  /** Whether one is open. If not, all that has waited for the last one has been done when this returns. */
  isOpen(): boolean {
    if (this.#app?.isOpen()) return true;
    this.#isOverdue = false;
    if (this.#joined.length > 0 || this.#waiting.size > 0) this.#context.change(() => this.#settle());
    return false;
  }

  /** Whether any change may yet be rolled back. */
  get hasJoined(): boolean {
    return this.#joined.length > 0;
  }

  /** Whether a change to this name may yet be rolled back. */
  hasChanged(name: string): boolean {
    return this.#jobs.has(name);
  }

  /** The job that such a change was last made to. */
  jobOf(name: string): Job | undefined {
    return this.#jobs.get(name);
  }

  /** To be called beside the write of a change. Gives the function to call once that write has succeeded. */
  join(name: string, job: Job | undefined, onEnd: (isCommitted: boolean) => void): () => void {
    const mark = (this.#app as AppTransactions).mark();
    return () => {
      this.#joined.push({ mark, name, job, onEnd });
      this.#jobs.set(name, job ?? this.#jobs.get(name));
      this.#watch();
    };
  }

  /** Calls back once, when no transaction is open. */
  afterwards(work: () => void): void {
    this.#waiting.add(work);
    this.#watch();
  }

  /** Gives `false` if none is open, or if it has been so for too long. Otherwise it calls back when that is so. */
  postpone(work: () => void): boolean {
    if (!this.isOpen() || this.#isOverdue) return false;
    this.#postponed.push(work);
    this.afterwards(this.#resume);
    return true;
  }

  readonly #resume = (): void => {
    // Whichever call has noticed the end must not have listeners called in its middle.
    for (const work of this.#postponed.splice(0)) void Promise.resolve().then(work);
  };

  #settle(): void {
    const [joined, waiting] = [this.#joined, [...this.#waiting]];
    const committed = joined.length > 0 ? this.#takeMarks() : undefined;
    this.#joined = [];
    this.#jobs.clear();
    this.#waiting.clear();
    for (const { mark, onEnd } of joined) onEnd(committed?.has(mark) === true);
    for (const name of new Set(joined.map(({ name }) => name))) this.#refresh(name);
    for (const work of waiting) work();
  }

  #takeMarks(): Set<number> | undefined {
    try {
      return this.#app?.takeMarks();
    } catch {
      // The app has closed its database, so there is nothing left to follow.
      return undefined;
    }
  }

  #watch(): void {
    if (this.#isWatching) return;
    this.#isWatching = true;
    nextTurn(() => this.#look(0));
  }

  #look(waited: number): void {
    this.#isWatching = false;
    this.#context.now();
    if (!this.isOpen()) return;
    const pause = Math.min(waited + 1, LONGEST_PAUSE);
    if (waited >= LONGEST_WAIT && !this.#isOverdue) {
      this.#isOverdue = true;
      this.#resume();
      const message = "Stored jobs wait, because a transaction has been open on their database for 3 seconds.";
      if (this.#context.loop.isOn) this.#context.warn(undefined, "STORE_FAILED", message);
    }
    this.#isWatching = true;
    // A transaction that the app has left open must not keep the process alive.
    systemClock.setTimer(() => this.#look(waited + pause), pause, { unref: waited >= LONGEST_WAIT });
  }
}

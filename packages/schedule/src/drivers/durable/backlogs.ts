import { type Span, union } from "../../job/spans.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { SECOND } from "../../time/units.js";
import { isSameJson } from "./edits.js";

/** The key of the shared value that has the backlogs of all workers, the latest first. */
export const BACKLOGS = "backlogs";

/** When the workers that have these tasks had no room. */
interface Backlog {
  readonly tasks: readonly string[];
  readonly spans: readonly Span[];
}

/** A span that goes on is shared as lasting this much longer. A worker that has not looked for so long was away. */
const TERM = 5 * SECOND;
const MOST_BACKLOGS = 20;

/** What {@link Backlogs} needs of its driver. */
export interface BacklogsHost {
  /** Whether due jobs may be waiting for a place in this process. */
  isFull(): boolean;
  /** Changes the shared value. It does not throw. */
  share(change: (shared: unknown) => unknown): void;
}

const backlogsIn = (shared: unknown): Backlog[] => (Array.isArray(shared) ? shared : []);

/**
 * Waiting for a place is not lateness. In memory a due job is taken at once, and then waits. A stored job is read only
 * when there is room for it, so the workers note when they had none, and it is taken as of then.
 */
export class Backlogs {
  readonly #context: SchedulerContext;
  readonly #host: BacklogsHost;
  #spans: Span[] = [];
  /** The auto-loop was on and without room at the last look. */
  #isWaiting = false;
  #sharedUntil = -Infinity;
  #cancelTimer: (() => void) | undefined;

  constructor(context: SchedulerContext, host: BacklogsHost) {
    this.#context = context;
    this.#host = host;
  }

  /** Places may have filled, or come free. Without the auto-loop, only a pump sees what is due. */
  look(): void {
    const { clock, dueQueue, loop, time } = this.#context;
    const isFull = (loop.isOn || dueQueue.isInPass) && this.#host.isFull();
    const last = this.#spans.at(-1);
    if (last && this.#isWaiting && time.wall - last[1] <= TERM)
      this.#spans[this.#spans.length - 1] = [last[0], time.wall];
    else if (isFull) this.#spans = union(this.#spans, [[time.wall, time.wall]]);
    this.#isWaiting = isFull && loop.isOn;
    if (isFull) this.#cancelTimer ??= clock.setTimer(this.#beat, SECOND, { unref: true });
  }

  /** When the workers of a task, or any for a function, had no room. */
  spansOf(task: string | undefined, shared: unknown): Span[] {
    const backlogs = backlogsIn(shared).filter(({ tasks }) => task === undefined || tasks.includes(task));
    return union(this.#spans, ...backlogs.map(({ spans }) => spans));
  }

  /** Leaves its backlog to the other workers. */
  stop(): void {
    if (this.#isWaiting) this.look();
    if (this.#cancelTimer) this.#share();
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    this.#isWaiting = false;
  }

  readonly #beat = (): void => {
    this.#cancelTimer = undefined;
    this.#context.now();
    this.look();
    if (this.#host.isFull()) this.#share();
  };

  #share(): void {
    const [, until] = this.#spans.at(-1) as Span;
    if (until + SECOND < this.#sharedUntil) return;
    this.#sharedUntil = this.#isWaiting ? until + TERM : until;
    const own = union(this.#spans, [[until, this.#sharedUntil]]);
    const tasks = this.#context.tasks.names().sort();
    this.#host.share((shared) => {
      const all = backlogsIn(shared);
      const same = all.find((backlog) => isSameJson(backlog.tasks, tasks));
      const latest: Backlog = { tasks, spans: union(same?.spans ?? [], own) };
      return [latest, ...all.filter((backlog) => backlog !== same)].slice(0, MOST_BACKLOGS);
    });
  }
}

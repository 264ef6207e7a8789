import { TOLERANCE } from "../../job/missed.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { SECOND } from "../../time/units.js";

/** A time in which a worker was there, and had no room. */
export type Span = readonly [from: number, until: number];

/** The key of the shared value that has the spans of all workers. */
export const BACKLOGS = "backlogs";

/** A span that goes on is shared as lasting this much longer. A worker that has not looked for so long was away. */
const TERM = 5 * SECOND;
const MOST_SPANS = 100;

/** What {@link Backlogs} needs of its driver. */
export interface BacklogsHost {
  /** Whether due jobs may be waiting for a place in this process. */
  isFull(): boolean;
  /** Changes the shared spans. It does not throw. */
  share(change: (shared: unknown) => Span[]): void;
}

/** Spans in order, with those that touch as one. If there are too many, the oldest are joined. */
function union(...lists: readonly (readonly Span[])[]): Span[] {
  const spans: Span[] = [];
  for (const [from, until] of lists.flat(1).sort((a, b) => a[0] - b[0])) {
    const last = spans.at(-1);
    if (last && from - last[1] <= TOLERANCE) spans[spans.length - 1] = [last[0], Math.max(last[1], until)];
    else spans.push([from, until]);
  }
  const joined = spans.splice(0, spans.length - MOST_SPANS + 1);
  return joined.length === 0 ? spans : [[(joined[0] as Span)[0], (joined.at(-1) as Span)[1]], ...spans];
}

const spansIn = (shared: unknown): Span[] => (Array.isArray(shared) ? shared : []);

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

  /** Gives the function that tells, for a due time, when a worker first saw it. That is `Infinity` if none has. */
  seenAt(shared: unknown): (due: number) => number {
    const spans = union(spansIn(shared), this.#spans);
    return (due) => Math.max(due, spans.find(([, until]) => until >= due)?.[0] ?? Infinity);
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
    this.#host.share((shared) => union(spansIn(shared), own));
  }
}

import type { Run } from "../api/job.js";
import type { RunWatch } from "../time/clock.js";
import { formatInstant } from "../time/format.js";
import { type Duration, readDuration } from "../time/read/duration.js";
import { sleep } from "../time/sleep.js";
import type { Entry } from "./agenda.js";
import type { Batch } from "./batch.js";
import type { HeapItem } from "./heap.js";
import type { ScheduledJob } from "./scheduled-job.js";

/** Which run an attempt belongs to. Retries, in this process or a later one, share it. */
export interface Ticket {
  readonly slot: number;
  /** Tells apart runs that may share a slot: manual and continuous ones, and those after a step back. */
  readonly serial?: number;
  readonly isManual?: boolean;
}

/**
 * One attempt at a run. Its life goes one way, and it may be dropped at any point before `running`:
 *
 *     queued ───┐  behind other runs of its job
 *     resting ──┴─▶ ready ─▶ running ─▶ ended
 *     (a retry)     waiting for `concurrency`
 */
export class Attempt implements Run, Entry {
  readonly job: ScheduledJob;
  readonly ticket: Ticket;
  readonly attempt: number;
  phase: "queued" | "resting" | "ready" | "running" | "ended" = "queued";
  heapIndex = -1;
  ahead: HeapItem | undefined;
  behind: HeapItem | undefined;
  /** Its place among the attempts under way. */
  runningIndex = -1;
  /** When it started; while it rests, when it will. */
  time: number;
  watch: RunWatch | undefined;
  /** Called before the signal is aborted. */
  onAbort: (() => void) | undefined;
  #batch: Batch | undefined;
  #controller: AbortController | undefined;

  constructor(job: ScheduledJob, ticket: Ticket, attempt: number, batch?: Batch) {
    this.job = job;
    this.ticket = ticket;
    this.attempt = attempt;
    this.time = ticket.slot;
    this.#join(batch);
  }

  get id(): string {
    const { slot, serial } = this.ticket;
    return `${this.job.name ?? this.job.age}@${formatInstant(slot)}${serial === undefined ? "" : `#${serial}`}`;
  }

  get scheduledAt(): Date {
    return new Date(this.ticket.slot);
  }

  get startedAt(): Date {
    return new Date(this.time);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  get state(): unknown {
    return this.job.activity.state;
  }

  set state(state: unknown) {
    this.job.activity.state = state;
  }

  // A getter, so that `({ sleep }) => …` works, and runs that never sleep make no closure.
  get sleep(): (duration: Duration) => Promise<void> {
    return (duration) => {
      const wait = () => sleep(this.job.core.clock, readDuration(duration), this.signal);
      return this.watch ? this.watch.within(wait) : wait();
    };
  }

  get priority(): number {
    return this.job.priority;
  }

  get age(): number {
    return this.job.age;
  }

  /** The back-off is over. */
  fire(_now: number, batch: Batch | undefined): void {
    this.#join(batch);
    this.job.retryDue(this);
  }

  abort(reason: Error): void {
    this.onAbort?.();
    this.#controller ??= new AbortController();
    this.#controller.abort(reason);
  }

  /** The reason of this attempt's abort, if that is what `error` reports. */
  abortBehind(error: unknown): unknown {
    const reason: unknown = this.#controller?.signal.reason;
    return reason === error || reason === (error as Error | null | undefined)?.cause ? reason : undefined;
  }

  /** Lets the call that set it going stop waiting for it. */
  leaveBatch(hasRun: boolean): void {
    this.#batch?.leave(hasRun);
    this.#batch = undefined;
  }

  toJSON(): object {
    return { id: this.id, scheduledAt: this.scheduledAt, startedAt: this.startedAt, attempt: this.attempt };
  }

  #join(batch: Batch | undefined): void {
    this.#batch = batch;
    batch?.join();
  }

  static {
    Object.assign(Attempt.prototype, { [Symbol.for("nodejs.util.inspect.custom")]: Attempt.prototype.toJSON });
  }
}

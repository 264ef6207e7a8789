import type { Duration } from "../time/read/duration.js";
import type { When } from "../time/read/moment.js";
import type { Trigger } from "../triggers/trigger.js";

/** Return this from a job's function to end the job. */
export const CancelJob: unique symbol = Symbol.for("everydo.CancelJob");

/** Any finished chain, whatever its unit. */
export interface Schedule {
  /** The trigger that it compiles to. */
  toTrigger(): Trigger;
}

/** A job's finished attempts and skipped runs. */
export interface JobStats {
  /** Attempts that have ended, retries and manual runs included. */
  readonly runs: number;
  /** Those of them that failed. */
  readonly failures: number;
  /** How many `skip` events it had. */
  readonly skips: number;
  /** `null` before the first attempt has ended. */
  readonly lastDurationMs: number | null;
  /** `null` before the first attempt has ended. */
  readonly meanDurationMs: number | null;
}

/** Which jobs `findJobs` lists. */
export interface JobFilter {
  /** Only those with this tag. */
  tag?: string;
  /** Only those of the task with this name. */
  task?: string;
  /** With `true`, the one-offs that have failed for good and are still kept, and not the jobs that go on. */
  failed?: boolean;
}

// A class, so that the compiler knows that a spread copy lacks its accessors and methods. It exists only as a type.
/** A registered function with its schedule. All but `idle()` work from inside the job itself. */
export declare abstract class Job {
  /** From `.named`. */
  readonly name: string | undefined;
  /** From `.tag`, on the chain or on the job. */
  get tags(): readonly string[];
  /** What the chain compiled to. */
  get trigger(): Trigger;
  /** The name of the zone in force: the chain's, or else the scheduler's. */
  get zone(): string;
  /** The name of its task, if it has one. */
  get task(): string | undefined;
  /** A copy of its task's payload. */
  get payload(): unknown;
  /** `paused` and `done` hold at once, even while a last run is under way. */
  get status(): "scheduled" | "running" | "paused" | "done";
  /** When the next scheduled run starts, or else a waiting retry; `null` if neither is planned. */
  get nextRun(): Date | null;
  /** When a waiting retry starts; `null` if none waits, or the job is paused. */
  get nextRetry(): Date | null;
  /** When the latest attempt started. */
  get lastRun(): Date | null;
  /** What the last attempt threw, else `undefined`. From a store, it is an `Error` with the name, message and code. */
  get lastError(): unknown;
  /** Counts and durations so far. */
  get stats(): JobStats;
  /** Resolves when the store or engine holds the job with all changes so far; at once if there is neither. */
  get saved(): Promise<void>;
  /** Adds tags. */
  tag(...tags: string[]): this;
  /** Starts no run until {@link resume}. Waiting runs and retries are dropped, unless they are all that is left. */
  pause(): void;
  /** Goes on with the schedule. Runs that fell in the pause are dropped, but a one-off's is a late run. */
  resume(): void;
  /** Ends the job. With `abort`, the signal of a run under way is aborted too, in whichever process has it. */
  cancel(options?: { abort?: boolean }): void;
  /** Gives a one-off that is kept as failed one more run now, with fresh retries. It throws for any other job. */
  requeue(): void;
  /** Resolves when no run of this job is under way. The job must not await it: it would wait for itself. */
  idle(): Promise<void>;
  /**
   * Runs the job now, under its policies, and leaves the schedule alone. Gives `true` when the attempt has
   * ended, or `false` if it did not start. A failure goes to the `error` event. A process that lacks the job's
   * function stores a request for one that has it, and gives `true` then.
   */
  runNow(): Promise<boolean>;
  /**
   * Runs each slot after `from`, up to and including `to`, one after another, with its retries. It needs no
   * `start()`, leaves the schedule alone, and gives the number of slots run. The chain must be anchored.
   */
  runBetween(from: When, to: When): Promise<number>;
  /** Replaces the timing, as if registered now. Policies stay unless the chain sets them, and tags add up. */
  reschedule(chain: Schedule): this;
  /** Listens for an event of this job alone, and gives the function that unsubscribes. */
  on<Event extends keyof SchedulerEvents>(
    event: Event,
    listener: (payload: SchedulerEvents[Event]) => unknown,
  ): () => void;
  /** The name, schedule, status and next run. */
  toString(): string;
  /** A plain copy for logs, tables and `JSON.stringify`. `schedule` is the timing in the text form. */
  toJSON(): {
    name: string | undefined;
    tags: readonly string[];
    schedule: string;
    status: Job["status"];
    nextRun: Date | null;
    lastRun: Date | null;
  };
}

/** One attempt at one run: what a job's function gets when `.do` has no arguments for it. */
export interface Run<State = unknown> {
  /** The job that is running. */
  readonly job: Job;
  /** The same across retries and restarts, so it can key work that must happen once. */
  readonly id: string;
  /** The run's place on the schedule, without jitter or lateness. */
  readonly scheduledAt: Date;
  /** When this attempt started. */
  readonly startedAt: Date;
  /** 1 for the first attempt. */
  readonly attempt: number;
  /** Aborted by a timeout, by `cancel({ abort: true })` and by an aborting `stop`. */
  readonly signal: AbortSignal;
  /** From `.state`, kept between runs. Change it, or assign to it. */
  state: State;
  /** Waits on the scheduler's clock, and rejects if the signal is aborted. */
  readonly sleep: (duration: Duration) => Promise<void>;
}

/** Wraps an attempt. `next()` calls the job and gives its result, which may be a promise. Return that, or throw to fail the attempt. */
export type Middleware = (run: Run, next: () => unknown) => unknown;

/** A job's function. */
export type Work = (...args: never[]) => unknown;

/** A named function that stored jobs can refer to. Make one with `scheduler.task`. */
export interface Task<Payload = void> {
  /** The name under which jobs are stored. */
  readonly name: string;
  /** The function that runs. */
  readonly handler: (payload: Payload, run: Run) => unknown;
}

/** The limits of a task. They hold across all processes that share a store or a queue. */
export interface TaskOptions {
  /** How many of its attempts may run at once. Default: no limit. */
  concurrency?: number;
  /** At most `max` of its attempts start in any span of `per`. Default: no limit. */
  rate?: { max: number; per: Duration };
}

/** The payload of each event. */
export interface SchedulerEvents {
  /** An attempt starts. */
  start: { job: Job; run: Run };
  /** An attempt has ended well. */
  success: { job: Job; run: Run; result: unknown; durationMs: number };
  /** An attempt, or the job's trigger, has failed. */
  error: { job: Job; run: Run; error: unknown; willRetry: boolean };
  /** A scheduled run was dropped. */
  skip: { job: Job; scheduledAt: Date; reason: "overlap" | "missed" };
  /** A job has ended, for whatever reason. */
  done: { job: Job };
  /** Something needs attention. `job` is `undefined` only for a fault of a whole store or server. */
  warning: {
    job: Job | undefined;
    code:
      | "NOTHING_TO_RUN"
      | "UNKNOWN_TASK"
      | "UNDECLARED"
      | "POLLING"
      | "REPLACED"
      | "NOT_STARTED"
      | "NOT_CLEARED"
      | "NOT_STORABLE"
      | "STORE_FAILED";
    message: string;
  };
}

import type { Job, JobFilter, Work } from "../api/job.js";
import { NO_TAGS } from "../api/tags.js";
import type { JobSpec } from "../dsl/job-spec.js";
import type { Command } from "../job/commands.js";
import type { Cursor } from "../job/cursor.js";
import type { Outcome } from "../job/effects.js";
import type { JobRuns, JobState, RunState, Summary } from "../job/state.js";
import { show } from "../time/errors.js";
import type { Caller } from "./caller.js";
import type { DueItem } from "./due-queue.js";

/** A task with the payload of one job. */
export interface TaskCall {
  readonly task: string;
  readonly payload: unknown;
  /** The payload is JSON, and each attempt gets a copy. */
  readonly isStored?: boolean;
}

/** What a job does: call a function with the run or with arguments, or call a task. Another process's function is `undefined`. */
export type Action = Work | { readonly work: Work; readonly args: readonly unknown[] } | TaskCall | undefined;

/** An attempt that has ended. */
export interface Ended {
  readonly run: RunState;
  /** The job whose function it called, which another may have replaced since. */
  readonly starter: JobEntry;
  readonly outcome: Outcome;
  readonly now: number;
}

/**
 * Says where a job's state lives. It applies the transitions to it, and puts the job in the due queue if it belongs there.
 * The attempts that come of a transition belong to its `caller`.
 */
export interface JobDriver {
  /** Whether a run that a stop aborts is owed again. */
  readonly isDurable: boolean;
  /** `applyCommand`. If it throws, nothing has changed. */
  command(job: JobEntry, command: Command, now: number, caller?: Caller): void;
  /** `takeDue`. It does not throw. */
  fire(job: JobEntry, now: number, caller: Caller): void;
  /** The last word before an attempt starts. With `false`, the driver has withdrawn it, or will submit it again. */
  mayStart?(job: JobEntry, run: RunState): boolean;
  /** With `true`, an attempt's end cannot be recorded yet, and the driver will call `end` when it can. */
  postponeEnd?(end: () => void): boolean;
  /** `finishAttempt`. It does not throw. */
  finish(job: JobEntry, ended: Ended, caller: Caller | undefined): void;
  /** The job as a user is to see it now. Default: as it is. */
  read?(job: JobEntry): JobEntry;
  /** A user wants to know of the job's runs in other processes. */
  watch?(): void;
  /** The job has got a listener, and must stay in memory while that may be called. */
  retain?(job: JobEntry): void;
  saved(job: JobEntry): Promise<void>;
}

/** A scheduler's way to the jobs that have a name or a task: memory, a store or an engine. */
export interface Driver {
  /** The end of `.do()`. */
  add(spec: JobSpec, action: Action): JobEntry;
  /** The end of `.enqueue()`, with a checked payload and a name. It throws for what it can tell at once. */
  enqueue(spec: JobSpec, call: TaskCall): Promise<Job>;
  get(name: string): JobEntry | undefined;
  /** The jobs that `getJobs` lists and that are not in the registry. */
  listOthers?(tag: string | undefined): JobEntry[];
  /** When the first job that is not in the due queue is due, or `Infinity`. */
  nextDue?(onlyRunnable: boolean): number;
  find(name: string): Promise<Job | undefined>;
  /** The jobs that fit a filter, except those of other drivers. */
  findAll(filter: JobFilter): AsyncIterable<Job>;
  /** `clear()` has cancelled the jobs that `getJobs()` lists. */
  afterClear?(tag: string | undefined): void;
  prune(): Promise<string[]>;
  /** A task now has its function. */
  taskDefined(name: string): void;
  /** The auto-loop has started. */
  start?(): void;
  /** `runPending` is about to look for due jobs. */
  beforePump?(): void;
  /** The executor has started all that it can for now. A driver with this member gets attempts that end together at once. */
  afterDrain?(): void;
  /** No new run may start. `drained` resolves when the runs under way have ended, or the wait for them has. */
  stop?(drained: Promise<boolean>): Promise<unknown>;
}

/** A job in one process: its state, with what it calls and where it lives. Users see only its `handle`. */
export class JobEntry<Data = unknown> implements JobState, DueItem {
  cursor: Cursor;
  phase: JobState["phase"];
  runs: JobRuns | undefined = undefined;
  summary: Summary | undefined = undefined;
  heapIndex = -1;
  heapKey = 0;
  action: Action;
  readonly age: number;
  readonly driver: JobDriver;
  /** What the driver keeps for the job. */
  readonly data: Data;
  handle!: Job;

  constructor(
    { cursor, phase }: Pick<JobState, "cursor" | "phase">,
    action: Action,
    age: number,
    driver: JobDriver,
    data: Data,
  ) {
    this.cursor = cursor;
    this.phase = phase;
    this.action = action;
    this.age = age;
    this.driver = driver;
    this.data = data;
  }

  get name(): string | undefined {
    return this.cursor.spec.policy.name;
  }

  get tags(): readonly string[] {
    return this.cursor.spec.policy.tags ?? NO_TAGS;
  }

  get priority(): number {
    return this.cursor.spec.policy.priority ?? 0;
  }

  /** Its task and payload, if it has a task. */
  get call(): TaskCall | undefined {
    return taskCallOf(this.action);
  }

  /** How messages refer to it. */
  get label(): string {
    const { action, cursor } = this;
    const work = typeof action === "object" && "work" in action ? action.work : action;
    const name = this.name ?? (typeof work === "function" ? work.name : work?.task);
    return name ? `${show(name)} (${cursor.spec})` : `(${cursor.spec})`;
  }

  fire(now: number, caller: Caller): void {
    this.driver.fire(this, now, caller);
  }
}

/** An action as a call of a task, if it is one. */
export function taskCallOf(action: Action): TaskCall | undefined {
  return typeof action === "object" && "task" in action ? action : undefined;
}

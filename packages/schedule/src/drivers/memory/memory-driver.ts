import type { Job, JobFilter } from "../../api/job.js";
import { formatGrid } from "../../dsl/identity.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import { applyCommand, type Command } from "../../job/commands.js";
import { type Cursor, startCursor } from "../../job/cursor.js";
import { carryOver, startOver } from "../../job/replace.js";
import { isKeptAsFailed, summaryOf } from "../../job/state.js";
import { finishAttempt, open, takeDue, wakeTime } from "../../job/transitions.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Action, Driver, Ended, JobDriver, JobEntry, TaskCall } from "../../runtime/driver.js";
import { fits } from "../../runtime/find.js";
import { createJob } from "../../runtime/job-handle.js";
import { storable } from "../../runtime/json.js";
import type { Ledger } from "../../runtime/ledger.js";
import { assertStorable, storableState } from "../../runtime/storable.js";
import { BoundedCache } from "../../time/cache.js";
import type { Clock } from "../../time/clock.js";
import { resolveFairly } from "../../time/turn.js";
import { memoryLedger } from "./memory-ledger.js";

/** Jobs that live in this process alone. A change is a transition, and a move in the due queue. */
export class MemoryDriver implements Driver, JobDriver {
  readonly isDurable = false;
  readonly ledger: Ledger;
  readonly #context: SchedulerContext;
  /** The one-offs that have failed for good, oldest first: by name, or else by themselves. */
  readonly #failed = new Map<string | JobEntry, JobEntry>();
  /** The slots of the latest named `once` jobs that have run. */
  readonly #ranOnce = new BoundedCache<string, { readonly slot: number; readonly clock: Clock }>(1000);

  constructor(context: SchedulerContext) {
    this.#context = context;
    this.ledger = memoryLedger(context);
  }

  add(spec: JobSpec, action: Action): JobEntry {
    const context = this.#context;
    const now = context.now();
    const old = spec.policy.name === undefined ? undefined : context.jobs.named(spec.policy.name);
    const job = this.#create(this.#startCursor(spec, now), action);
    if (old) startOver(job, old, now, context);
    return this.#register(job, old, now);
  }

  /** It follows the rules of a store, and refuses what a store would. */
  enqueue(spec: JobSpec, call: TaskCall): Promise<Job> {
    assertStorable(spec, true);
    const state = storable(spec.policy.state?.(), "state");
    const context = this.#context;
    const now = context.now();
    const old = context.jobs.named(spec.policy.name as string);
    const job = this.#create(startCursor(spec, now, context), call);
    if (spec.policy.state) summaryOf(job).state = state;
    if (old) {
      const hasSameGrid = formatGrid(spec) === formatGrid(old.cursor.spec);
      carryOver(job, old, { hasSameGrid, isFromData: true, wasFromData: true }, now, context);
    }
    return resolveFairly(this.#register(job, old, now).handle);
  }

  command(job: JobEntry, command: Command, now: number, caller?: Caller): void {
    const wasDone = job.phase === "done";
    applyCommand(job, command, now, this.#context.onBehalfOf(caller));
    if (wasDone && !job.summary?.failure && this.#failed.get(job.name ?? job) === job)
      this.#failed.delete(job.name ?? job);
    if (wasDone && job.phase !== "done") this.#context.jobs.add(job);
    if (!wasDone && job.phase === "done" && job.summary?.failure) this.#keep(job, now);
    this.#schedule(job);
  }

  fire(job: JobEntry, now: number, caller: Caller): void {
    const context = this.#context;
    this.#forgetExpired(now);
    if (!context.tasks.canRun(job)) context.tasks.reportIfUnknown(job);
    else {
      takeDue(job, now, context.onBehalfOf(caller));
      this.#schedule(job);
    }
  }

  finish(job: JobEntry, { starter, run, outcome, now }: Ended, caller: Caller | undefined): void {
    const context = this.#context;
    if (job.call?.isStored) storableState(job, undefined, context.events);
    finishAttempt(job, starter, run, outcome, now, context.onBehalfOf(caller));
    this.#schedule(job);
    if (job.phase !== "done") return;
    if (job.summary?.failure) this.#keep(job, now);
    else if (job.name !== undefined && job.cursor.spec.start.kind === "once" && !run.isManual)
      this.#ranOnce.keep(job.name, { slot: run.slot, clock: context.clock });
  }

  saved(): Promise<void> {
    return Promise.resolve();
  }

  get(name: string): JobEntry | undefined {
    return this.#context.jobs.named(name);
  }

  async find(name: string): Promise<Job | undefined> {
    this.#forgetExpired(this.#context.now());
    return (this.get(name) ?? this.#failed.get(name))?.handle;
  }

  async *findAll(filter: JobFilter): AsyncIterable<Job> {
    const context = this.#context;
    this.#forgetExpired(context.now());
    for (const job of filter.failed ? [...this.#failed.values()] : context.jobs.list(filter.tag)) {
      if (job.driver === this && fits(job, filter, context.now())) yield job.handle;
    }
  }

  async prune(): Promise<string[]> {
    return [];
  }

  taskDefined(name: string): void {
    const { tasks, jobs } = this.#context;
    if (tasks.isReported(name)) for (const job of jobs.list()) if (job.call?.task === name) this.#schedule(job);
  }

  /** A named `once` that has just run is still within its grace, and a reload of its config must not run it again. */
  #startCursor(spec: JobSpec, now: number): Cursor {
    const context = this.#context;
    const cursor = startCursor(spec, now, context);
    const { name } = spec.policy;
    const ran = name !== undefined && spec.start.kind === "once" ? this.#ranOnce.get(name) : undefined;
    if (ran?.slot === cursor.slot && ran.slot < now && ran.clock === context.clock)
      Object.assign(cursor, { slot: null, taken: 1 });
    return cursor;
  }

  #create(cursor: Cursor, action: Action): JobEntry {
    return createJob(this.#context, this, { cursor, phase: "active" }, action, undefined);
  }

  #register(job: JobEntry, replaced: JobEntry | undefined, now: number): JobEntry {
    if (replaced) this.#schedule(replaced);
    this.#forget(job.name);
    this.#context.jobs.add(job);
    open(job, now, this.#context);
    this.#schedule(job);
    return job;
  }

  #schedule(job: JobEntry): void {
    this.#context.schedule(job, wakeTime(job));
  }

  /** Keeps what a store would: a job that has a name or a task. */
  #keep(job: JobEntry, now: number): void {
    this.#forgetExpired(now);
    if (job.name !== undefined || job.call) this.#failed.set(job.name ?? job, job);
    else if (job.summary) job.summary.failure = undefined;
  }

  #forget(key: string | JobEntry | undefined): void {
    const summary = key && this.#failed.get(key)?.summary;
    if (!summary) return;
    summary.failure = undefined;
    this.#failed.delete(key);
  }

  #forgetExpired(now: number): void {
    for (const [key, job] of this.#failed) {
      if (isKeptAsFailed(job, now)) return;
      this.#forget(key);
    }
  }
}

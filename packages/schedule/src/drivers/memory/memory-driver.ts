import type { Job, JobFilter } from "../../api/job.js";
import { formatGrid } from "../../dsl/identity.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import { afterLastRun, continueCursor, restartCursor, sharesSlots } from "../../job/change-schedule.js";
import { applyCommand, awaitRunUnderWay, type Command, passDue } from "../../job/commands.js";
import { type Cursor, startCursor } from "../../job/cursor.js";
import type { Outcome } from "../../job/effects.js";
import { isKeptAsFailed, type RunState, summaryOf } from "../../job/state.js";
import { finishAttempt, open, replace, takeDue, wakeTime } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Action, Driver, JobDriver, JobEntry, TaskCall } from "../../runtime/driver.js";
import { fits } from "../../runtime/find.js";
import { createJob } from "../../runtime/job-handle.js";
import { storable } from "../../runtime/json.js";
import { assertStorable } from "../../runtime/storable.js";
import { BoundedCache } from "../../time/cache.js";
import type { Clock } from "../../time/clock.js";
import { resolveFairly } from "../../time/turn.js";

/** Jobs that live in this process alone. A change is a transition, and a move in the due queue. */
export class MemoryDriver implements Driver, JobDriver {
  readonly isDurable = false;
  readonly #context: SchedulerContext;
  /** The one-offs that have failed for good, oldest first: by name, or else by themselves. */
  readonly #failed = new Map<string | JobEntry, JobEntry>();
  /** The slots of the latest named `once` jobs that have run. */
  readonly #ranOnce = new BoundedCache<string, { readonly slot: number; readonly clock: Clock }>(1000);

  constructor(context: SchedulerContext) {
    this.#context = context;
  }

  add(spec: JobSpec, action: Action): JobEntry {
    const context = this.#context;
    const now = context.now();
    const old = spec.policy.name === undefined ? undefined : context.jobs.named(spec.policy.name);
    if (!old) return this.#register(this.#create(this.#startCursor(spec, now), action), now);
    // The new job has no pause, but what fell in the old one's stays dropped.
    if (old.phase === "paused") passDue(old, now, context);
    const cursor = restartCursor(spec, old.cursor, old.runs?.lastSlot ?? -Infinity, now, context);
    return this.#replace(old, this.#create(cursor, action), sharesSlots(cursor, old.cursor), false, now);
  }

  /** Names follow the rules of a store: the history and a pause stay, and so does the time if the chain is the same. */
  enqueue(spec: JobSpec, call: TaskCall): Promise<Job> {
    // What a store would refuse is refused here too.
    assertStorable(spec, true);
    storable(spec.policy.state?.(), "state");
    const context = this.#context;
    const now = context.now();
    const old = context.jobs.named(spec.policy.name as string);
    if (!old) return resolveFairly(this.#register(this.#create(startCursor(spec, now, context), call), now).handle);
    const lastSlot = old.runs?.lastSlot ?? -Infinity;
    const again = afterLastRun(spec, old.cursor, lastSlot, now, context);
    const isCarried = again?.isCarried ?? formatGrid(spec) === formatGrid(old.cursor.spec);
    const job = this.#create(
      again?.cursor ?? (isCarried ? continueCursor : restartCursor)(spec, old.cursor, lastSlot, now, context),
      call,
    );
    job.summary = summaryOf(old);
    job.phase = old.phase;
    if (job.summary.state === undefined) job.summary.state = spec.policy.state?.();
    return resolveFairly(this.#replace(old, job, () => isCarried, isCarried, now).handle);
  }

  command(job: JobEntry, command: Command, now: number): void {
    const wasDone = job.phase === "done";
    applyCommand(job, command, now, this.#context);
    if (wasDone && !job.summary?.failure && this.#failed.get(job.name ?? job) === job)
      this.#failed.delete(job.name ?? job);
    if (wasDone && job.phase !== "done") this.#context.jobs.add(job);
    this.place(job);
  }

  fire(job: JobEntry, now: number): void {
    const context = this.#context;
    this.#forgetExpired(now);
    if (!context.tasks.canRun(job)) context.tasks.reportIfUnknown(job);
    else {
      takeDue(job, now, context);
      this.place(job);
    }
  }

  finish(job: JobEntry, starter: JobEntry, run: RunState, outcome: Outcome, now: number): void {
    finishAttempt(job, starter, run, outcome, now, this.#context);
    this.place(job);
    if (job.phase !== "done") return;
    if (job.summary?.failure) this.#keep(job, now);
    else if (job.name !== undefined && job.cursor.spec.start.kind === "once" && !run.isManual)
      this.#ranOnce.keep(job.name, { slot: run.slot, clock: this.#context.clock });
  }

  place(job: JobEntry): void {
    this.#context.schedule(job, wakeTime(job));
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
      const isListed = filter.failed ? isKeptAsFailed(job, context.now()) : job.phase !== "done";
      if (isListed && job.driver === this && fits(job, filter)) yield job.handle;
    }
  }

  async prune(): Promise<string[]> {
    return [];
  }

  taskDefined(name: string): void {
    const { tasks, jobs } = this.#context;
    if (tasks.isReported(name)) for (const job of jobs.list()) if (job.call?.task === name) this.place(job);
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
    return createJob(this.#context, this, cursor, action, undefined);
  }

  #replace(old: JobEntry, job: JobEntry, keeps: (slot: number) => boolean, isCarried: boolean, now: number): JobEntry {
    replace(job, old, keeps, this.#context);
    if (!isCarried) awaitRunUnderWay(job);
    this.#context.dueQueue.set(old, null);
    return this.#register(job, now);
  }

  #register(job: JobEntry, now: number): JobEntry {
    this.#forget(job.name);
    this.#context.jobs.add(job);
    open(job, now, this.#context);
    this.place(job);
    return job;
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

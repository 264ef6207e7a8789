import type { Job, JobStats, Schedule, SchedulerEvents } from "../api/job.js";
import { addTags, NO_TAGS } from "../api/tags.js";
import { specOf } from "../dsl/job-spec.js";
import { copyState } from "../dsl/policies.js";
import { type Cursor, dueTime, publicTrigger } from "../job/cursor.js";
import { isKeptAsFailed } from "../job/state.js";
import { cannotRead, ScheduleError, show } from "../time/errors.js";
import { formatInstant } from "../time/format.js";
import { readRange } from "../time/read/instant.js";
import type { When } from "../time/read/moment.js";
import { readOptions } from "../time/read/options.js";
import type { Zone } from "../time/zone.js";
import type { Trigger } from "../triggers/trigger.js";
import type { Attempt } from "./attempt.js";
import type { SchedulerContext } from "./context.js";
import { command, runNow } from "./control.js";
import { type Action, type JobDriver, JobEntry } from "./driver.js";
import { backfill } from "./run-between.js";
import { watchWait } from "./watch-wait.js";

let isHandleIn: (value: object, context: SchedulerContext) => boolean;
const AGE = Symbol("age");
const CANCEL = { type: "cancel" } as const;

/** Kept by driver, since a field would make every job larger. */
const contexts = new WeakMap<JobDriver, SchedulerContext>();
const contextOf = (job: JobEntry): SchedulerContext => contexts.get(job.driver) as SchedulerContext;

/** A job, brought up to date. */
function fresh(job: JobEntry): JobEntry {
  job.driver.refresh?.(job);
  return job;
}

function zoneOf({ cursor }: JobEntry, context: SchedulerContext): Zone {
  return cursor.spec.steps.zone ?? cursor.zone ?? context.zone;
}

/** What users hold of a job. It has no state of its own, so nothing that they do to it harms the job. */
class JobHandle implements Job {
  // These two are properties of its own, so that `console.table` shows a name and a test's `toEqual` tells jobs apart.
  readonly [AGE]: number;
  readonly name: string | undefined;
  readonly #job: JobEntry;

  constructor(job: JobEntry) {
    this.name = job.name;
    this[AGE] = job.age;
    this.#job = job;
  }

  get tags(): readonly string[] {
    return fresh(this.#job).tags;
  }

  get trigger(): Trigger {
    return publicTrigger(fresh(this.#job).cursor, contextOf(this.#job));
  }

  get zone(): string {
    return zoneOf(fresh(this.#job), contextOf(this.#job)).name;
  }

  get task(): string | undefined {
    return this.#job.call?.task;
  }

  get payload(): unknown {
    return copyState(fresh(this.#job).call?.payload);
  }

  get status(): Job["status"] {
    const { phase, runs } = fresh(this.#job);
    if (phase !== "active") return phase;
    return runs?.running ? "running" : "scheduled";
  }

  get nextRun(): Date | null {
    contextOf(this.#job).now();
    const { phase, cursor, runs } = fresh(this.#job);
    const due = phase === "active" ? (dueTime(cursor) ?? runs?.waiting?.at(0)?.at) : undefined;
    return due === undefined ? null : new Date(due);
  }

  get lastRun(): Date | null {
    const lastRun = fresh(this.#job).history?.lastRun ?? null;
    return lastRun === null ? null : new Date(lastRun);
  }

  get lastError(): unknown {
    return fresh(this.#job).history?.lastError;
  }

  get stats(): JobStats {
    const { runs = 0, failures = 0, skips = 0, lastDuration = 0, totalDuration = 0 } = fresh(this.#job).history ?? {};
    return {
      runs,
      failures,
      skips,
      lastDurationMs: runs > 0 ? lastDuration : null,
      meanDurationMs: runs > 0 ? totalDuration / runs : null,
    };
  }

  get saved(): Promise<void> {
    return this.#job.driver.saved(this.#job);
  }

  tag(...tags: string[]): this {
    command(contextOf(this.#job), this.#job, { type: "tag", tags: addTags(NO_TAGS, tags) });
    return this;
  }

  pause(): void {
    command(contextOf(this.#job), this.#job, { type: "pause" });
  }

  resume(): void {
    command(contextOf(this.#job), this.#job, { type: "resume" });
  }

  cancel(options?: { abort?: boolean }): void {
    const { abort } = readOptions(options, "cancel()", ["abort"]);
    const job = this.#job;
    command(contextOf(this.#job), job, CANCEL);
    if (!abort || !job.runs) return;
    const reason = new ScheduleError("CANCELLED", `The run was aborted because job ${job.label} was cancelled.`);
    for (const run of [...job.runs.active] as Attempt[])
      if (run.phase === "running" && (run.job === job || run.owner === job)) run.abort(reason);
  }

  requeue(): void {
    const job = fresh(this.#job);
    if (!isKeptAsFailed(job, contextOf(this.#job).now())) {
      const cause =
        job.phase === "done" ? "it is not kept as failed; register a new one" : "it has not failed for good";
      throw new ScheduleError("INVALID_ARGUMENT", `Cannot requeue job ${job.label}: ${cause}.`);
    }
    command(contextOf(this.#job), job, { type: "requeue" });
  }

  idle(): Promise<void> {
    const { clock, executor } = contextOf(this.#job);
    return watchWait(clock, executor.idleOf(this.#job.runs));
  }

  runNow(): Promise<boolean> {
    return watchWait(contextOf(this.#job).clock, runNow(contextOf(this.#job), this.#job));
  }

  runBetween(from: When, to: When): Promise<number> {
    const context = contextOf(this.#job);
    const job = fresh(this.#job);
    return watchWait(context.clock, backfill(context, [job], readRange(from, to, zoneOf(job, context))));
  }

  reschedule(chain: Schedule): this {
    const spec = specOf(chain);
    if (!spec)
      throw cannotRead("INVALID_ARGUMENT", "a chain", chain, "pass one such as every(5).minutes, without .do()");
    // An end in another process that this one has yet to hear of is no fault of the caller.
    const wasLive = this.#job.phase !== "done";
    const job = fresh(this.#job);
    const refuse = (cause: string) =>
      new ScheduleError("INVALID_CHAIN", `Cannot reschedule job ${job.label}: ${cause}.`);
    const { name = job.name } = spec.policy;
    if (job.phase === "done" && !wasLive) throw refuse("it is done; register a new one with .do()");
    if (name !== job.name) throw refuse(`a job keeps its name; leave out .named(${show(name)})`);
    command(contextOf(this.#job), job, { type: "reschedule", spec });
    return this;
  }

  on<Event extends keyof SchedulerEvents>(
    event: Event,
    listener: (payload: SchedulerEvents[Event]) => unknown,
  ): () => void {
    const unsubscribe = contextOf(this.#job).events.on(this.#job, event, listener);
    this.#job.driver.retain?.(this.#job);
    return unsubscribe;
  }

  toString(): string {
    const { nextRun } = this;
    return `Job ${this.#job.label}: ${this.status}${nextRun ? `, next run ${formatInstant(nextRun.getTime())}` : ""}`;
  }

  toJSON(): ReturnType<Job["toJSON"]> {
    const { tags, status, nextRun, lastRun } = this;
    return { name: this.#job.name, tags, schedule: String(this.#job.cursor.spec), status, nextRun, lastRun };
  }

  static {
    Object.assign(JobHandle.prototype, { [Symbol.for("nodejs.util.inspect.custom")]: JobHandle.prototype.toString });
    isHandleIn = (value, context) => #job in value && contextOf(value.#job) === context;
  }
}

/** Whether a job is one of a scheduler's. */
export function belongsTo(job: Job, context: SchedulerContext): boolean {
  return isHandleIn(job, context);
}

/** Makes a job with its handle. It is in no list yet. */
export function createJob<Data>(
  context: SchedulerContext,
  driver: JobDriver,
  cursor: Cursor,
  action: Action,
  data: Data,
): JobEntry<Data> {
  const job = new JobEntry(cursor, action, ++context.jobCount, driver, data);
  if (!contexts.has(driver)) contexts.set(driver, context);
  job.handle = new JobHandle(job);
  return job;
}

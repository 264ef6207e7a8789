import type { Job, JobStats, Schedule, SchedulerEvents } from "../api/job.js";
import { addTags, NO_TAGS } from "../api/tags.js";
import { specOf } from "../dsl/job-spec.js";
import { copyState } from "../dsl/policies.js";
import type { Command } from "../job/commands.js";
import { dueTime, publicTrigger } from "../job/cursor.js";
import { nextRetryTime, readySince } from "../job/runs.js";
import { isKeptAsFailed, type JobState } from "../job/state.js";
import { cannotRead, ScheduleError, show } from "../time/errors.js";
import { formatInstant } from "../time/format.js";
import { readRange } from "../time/read/instant.js";
import type { When } from "../time/read/moment.js";
import { readOptions } from "../time/read/options.js";
import type { Zone } from "../time/zone.js";
import type { Trigger } from "../triggers/trigger.js";
import type { Attempt } from "./attempt.js";
import type { SchedulerContext } from "./context.js";
import { command, readJob, runNow } from "./control.js";
import { type Action, type JobDriver, JobEntry } from "./driver.js";
import { backfill } from "./run-between.js";
import { watchWait } from "./watch-wait.js";

/** The key of what lies behind a handle. It is the same in the ESM and the CommonJS copy. */
const PARTS: unique symbol = Symbol.for("everydo.job");

function zoneOf({ cursor }: JobEntry, context: SchedulerContext): Zone {
  return cursor.spec.steps.zone ?? cursor.zone ?? context.zone;
}

/** A handle's job, brought up to date. */
function read(handle: JobHandle): JobEntry {
  const { context, job } = handle[PARTS]();
  return readJob(context, job);
}

/** {@link read}, for what tells of a run that may be under way in another process. */
function readRun(handle: JobHandle): JobEntry {
  handle[PARTS]().job.driver.watch?.();
  return read(handle);
}

function send(handle: JobHandle, change: Command): void {
  const { context, job } = handle[PARTS]();
  command(context, job, change);
}

/** What users hold of a job. It has no state of its own, so nothing that they do to it harms the job. */
class JobHandle implements Job {
  readonly name: string | undefined;
  // A private field cannot be read through a proxy, and a deep one, such as Vue's `reactive`, would wrap an object.
  readonly [PARTS]: () => { context: SchedulerContext; job: JobEntry };

  constructor(context: SchedulerContext, job: JobEntry) {
    this.name = job.name;
    this[PARTS] = () => ({ context, job });
  }

  get tags(): readonly string[] {
    return read(this).tags;
  }

  get trigger(): Trigger {
    return publicTrigger(read(this).cursor, this[PARTS]().context);
  }

  get zone(): string {
    return zoneOf(read(this), this[PARTS]().context).name;
  }

  get task(): string | undefined {
    return this[PARTS]().job.call?.task;
  }

  get payload(): unknown {
    return copyState(read(this).call?.payload);
  }

  get status(): Job["status"] {
    const { phase, runs } = readRun(this);
    if (phase !== "active") return phase;
    return runs?.running || runs?.isRunningElsewhere ? "running" : "scheduled";
  }

  get nextRun(): Date | null {
    this[PARTS]().context.now();
    const { phase, cursor, runs } = read(this);
    const waiting = runs?.waiting?.at(0);
    const unstarted = Math.min(readySince(runs), waiting?.attempt === 1 ? waiting.at : Infinity);
    const due = Math.min(unstarted, dueTime(cursor) ?? waiting?.at ?? Infinity);
    return phase !== "active" || due === Infinity ? null : new Date(due);
  }

  get nextRetry(): Date | null {
    this[PARTS]().context.now();
    const { phase, runs } = readRun(this);
    const due = nextRetryTime(runs);
    return phase !== "active" || due === Infinity ? null : new Date(due);
  }

  get lastRun(): Date | null {
    const lastRun = readRun(this).summary?.lastRun ?? null;
    return lastRun === null ? null : new Date(lastRun);
  }

  get lastError(): unknown {
    return read(this).summary?.lastError;
  }

  get stats(): JobStats {
    const { runs = 0, failures = 0, skips = 0, lastDuration = 0, totalDuration = 0 } = read(this).summary ?? {};
    return {
      runs,
      failures,
      skips,
      lastDurationMs: runs > 0 ? lastDuration : null,
      meanDurationMs: runs > 0 ? totalDuration / runs : null,
    };
  }

  get saved(): Promise<void> {
    const { job } = this[PARTS]();
    return job.driver.saved(job);
  }

  tag(...tags: string[]): this {
    send(this, { type: "tag", tags: addTags(NO_TAGS, tags) });
    return this;
  }

  pause(): void {
    send(this, { type: "pause" });
  }

  resume(): void {
    send(this, { type: "resume" });
  }

  cancel(options?: { abort?: boolean }): void {
    const { abort } = readOptions(options, "cancel()", ["abort"]);
    send(this, { type: "cancel", abort });
  }

  requeue(): void {
    const job = read(this);
    if (!isKeptAsFailed(job, this[PARTS]().context.now())) {
      const cause =
        job.phase === "done" ? "it is not kept as failed; register a new one" : "it has not failed for good";
      throw new ScheduleError("INVALID_ARGUMENT", `Cannot requeue job ${job.label}: ${cause}.`);
    }
    send(this, { type: "requeue" });
  }

  idle(): Promise<void> {
    const { context, job } = this[PARTS]();
    return watchWait(context.clock, context.executor.idleOf(job.runs));
  }

  runNow(): Promise<boolean> {
    const { context, job } = this[PARTS]();
    return watchWait(context.clock, runNow(context, job));
  }

  runBetween(from: When, to: When): Promise<number> {
    const { context, job } = this[PARTS]();
    return watchWait(context.clock, backfill(context, [job], readRange(from, to, zoneOf(read(this), context))));
  }

  reschedule(chain: Schedule): this {
    const spec = specOf(chain);
    if (!spec)
      throw cannotRead("INVALID_ARGUMENT", "a chain", chain, "pass one such as every(5).minutes, without .do()");
    // An end in another process that this one has yet to hear of is no fault of the caller.
    const wasLive = this[PARTS]().job.phase !== "done";
    const job = read(this);
    const refuse = (cause: string) =>
      new ScheduleError("INVALID_CHAIN", `Cannot reschedule job ${job.label}: ${cause}.`);
    const { name = job.name } = spec.policy;
    if (job.phase === "done" && !wasLive) throw refuse("it is done; register a new one with .do()");
    if (name !== job.name) throw refuse(`a job keeps its name; leave out .named(${show(name)})`);
    const isHeld = job.runs?.active.some((run) => (run as Attempt).gate);
    send(this, { type: "reschedule", spec, isHeld });
    return this;
  }

  on<Event extends keyof SchedulerEvents>(
    event: Event,
    listener: (payload: SchedulerEvents[Event]) => unknown,
  ): () => void {
    const { context, job } = this[PARTS]();
    const unsubscribe = context.events.on(job, event, listener);
    job.driver.retain?.(job);
    return unsubscribe;
  }

  toString(): string {
    const { status, nextRun } = this;
    return `Job ${read(this).label}: ${status}${nextRun ? `, next run ${formatInstant(nextRun.getTime())}` : ""}`;
  }

  toJSON(): ReturnType<Job["toJSON"]> {
    const { tags, status, nextRun, lastRun } = this;
    return { name: this.name, tags, schedule: String(read(this).cursor.spec), status, nextRun, lastRun };
  }

  static {
    Object.assign(JobHandle.prototype, { [Symbol.for("nodejs.util.inspect.custom")]: JobHandle.prototype.toString });
  }
}

/** Whether a job is one of a scheduler's. */
export function belongsTo(job: Job, context: SchedulerContext): boolean {
  return (job as Partial<JobHandle>)[PARTS]?.().context === context;
}

/** Makes a job with its handle. It is in no list yet. */
export function createJob<Data>(
  context: SchedulerContext,
  driver: JobDriver,
  state: Pick<JobState, "cursor" | "phase">,
  action: Action,
  data: Data,
): JobEntry<Data> {
  const job = new JobEntry(state, action, ++context.jobCount, driver, data);
  job.handle = new JobHandle(context, job);
  return job;
}

import type { Job, JobStats, Schedule } from "../api/job.js";
import { addTags, NO_TAGS } from "../api/tags.js";
import { specOf } from "../dsl/job-spec.js";
import { cannotRead, ScheduleError, show } from "../time/errors.js";
import { formatInstant } from "../time/format.js";
import { readOptions } from "../time/read/options.js";
import type { Trigger } from "../triggers/trigger.js";
import { Attempt } from "./attempt.js";
import { Batch } from "./batch.js";
import { Cursor } from "./cursor.js";
import { JobMachine } from "./job-machine.js";
import { watchWait } from "./watch-wait.js";

/** The face that a job shows its user: each control is one change to the machine underneath. */
export class ScheduledJob extends JobMachine implements Job {
  get name(): string | undefined {
    return this.policy.name;
  }

  get tags(): readonly string[] {
    return this.policy.tags ?? NO_TAGS;
  }

  get trigger(): Trigger {
    return this.cursor.trigger;
  }

  get status(): Job["status"] {
    if (this.phase !== "active") return this.phase;
    return this.activitySoFar?.isRunning ? "running" : "scheduled";
  }

  get nextRun(): Date | null {
    this.core.now();
    const due = this.phase === "active" ? (this.cursor.due ?? this.nextRetry) : Infinity;
    return due === Infinity ? null : new Date(due);
  }

  /** The earlier of the next scheduled run and the next retry, or `Infinity`. */
  get nextDue(): number {
    return this.phase === "active" ? Math.min(this.cursor.due ?? Infinity, this.nextRetry) : Infinity;
  }

  get lastRun(): Date | null {
    const lastRun = this.activitySoFar?.lastRun ?? null;
    return lastRun === null ? null : new Date(lastRun);
  }

  get stats(): JobStats {
    return this.activity.stats;
  }

  get saved(): Promise<void> {
    return Promise.resolve();
  }

  /** How messages refer to it. */
  get label(): string {
    const name = this.name ?? this.work.name;
    return name ? `${show(name)} (${this.cursor.spec})` : `(${this.cursor.spec})`;
  }

  tag(...tags: string[]): this {
    addTags(NO_TAGS, tags);
    this.control(() => {
      this.cursor.spec = this.cursor.spec.withPolicy({ tags: addTags(this.tags, tags) });
      this.core.jobs.add(this);
    });
    return this;
  }

  pause(): void {
    this.control(() => {
      this.phase = "paused";
      this.dropWaiting();
    });
  }

  resume(): void {
    this.control((now) => {
      if (this.phase !== "paused") return;
      this.phase = "active";
      if (this.activitySoFar) this.activitySoFar.streak = 0;
      this.steer(() => this.cursor.dropDue(now, 0));
    });
  }

  cancel(options?: { abort?: boolean }): void {
    const { abort } = readOptions(options, "cancel()", ["abort"]);
    this.control(() => this.end());
    if (!abort || !this.activitySoFar) return;
    const reason = new ScheduleError("CANCELLED", `The run was aborted because job ${this.label} was cancelled.`);
    for (const run of this.activitySoFar.placed) run.abort(reason);
  }

  idle(): Promise<void> {
    return watchWait(this.core.clock, this.activitySoFar?.idle() ?? Promise.resolve());
  }

  runNow(): Promise<boolean> {
    return watchWait(this.core.clock, this.runByHand());
  }

  /** `runNow()` for the scheduler's own use: a test clock would take the scheduler's `await` for the caller's. */
  runByHand(): Promise<boolean> {
    const batch = new Batch();
    if (this.core.wake()) {
      this.control((now) => {
        const { activity, policy } = this;
        if (!this.mayStart || !(activity.hasPlace(policy) || activity.mayQueue(policy, true)))
          this.skip(now, "overlap");
        else this.admit(new Attempt(this, { slot: now, serial: ++activity.serial, isManual: true }, 1, batch));
      });
      this.core.runner.drain();
    }
    return batch.settled().then((runs) => runs > 0);
  }

  reschedule(chain: Schedule): this {
    const spec = specOf(chain);
    if (!spec)
      throw cannotRead("INVALID_ARGUMENT", "a chain", chain, "pass one such as every(5).minutes, without .do()");
    const refuse = (cause: string) =>
      new ScheduleError("INVALID_CHAIN", `Cannot reschedule job ${this.label}: ${cause}.`);
    const { name = this.name, tags = NO_TAGS } = spec.policy;
    if (this.phase === "done") throw refuse("it is done; register a new one with .do()");
    if (name !== this.name) throw refuse(`a job keeps its name; leave out .named(${show(name)})`);

    const policy = { ...this.policy, ...spec.policy, tags: addTags(this.tags, tags) };
    const cursor = new Cursor(spec.withPolicy(policy), this.core, this.core.now());
    this.admitSchedule(cursor);
    this.control(() => this.switchTo(cursor));
    return this;
  }

  override toString(): string {
    const { nextRun } = this;
    return `Job ${this.label}: ${this.status}${nextRun ? `, next run ${formatInstant(nextRun.getTime())}` : ""}`;
  }

  toJSON(): object {
    const { name, tags, status, nextRun, lastRun } = this;
    return { name, tags, schedule: String(this.cursor.spec), status, nextRun, lastRun };
  }

  protected switchTo(cursor: Cursor): void {
    const { afterCompletion, continuous, starting, immediately } = cursor.spec.steps;
    // A schedule that counts from the end of the last run counts from the one under way.
    if ((afterCompletion || continuous) && !starting && !immediately) cursor.awaitsEnd = this.status === "running";
    this.cursor = cursor;
    this.core.jobs.add(this);
    this.warnIfSpent();
  }

  /** Throws if this kind of job cannot follow a schedule. */
  protected admitSchedule(_cursor: Cursor): void {}

  static {
    Object.assign(ScheduledJob.prototype, {
      [Symbol.for("nodejs.util.inspect.custom")]: ScheduledJob.prototype.toString,
    });
  }
}

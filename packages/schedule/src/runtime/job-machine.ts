import type { Work } from "../api/job.js";
import { CancelJob } from "../api/job.js";
import type { Policy } from "../dsl/policy.js";
import { ScheduleError } from "../time/errors.js";
import { DateTrigger } from "../triggers/date.js";
import { Activity } from "./activity.js";
import type { Entry } from "./agenda.js";
import { Attempt, type Ticket } from "./attempt.js";
import type { Batch } from "./batch.js";
import type { Core } from "./core.js";
import { Cursor } from "./cursor.js";
import type { HeapItem } from "./heap.js";
import { retryTime } from "./retry.js";
import type { Outcome } from "./runner.js";
import type { ScheduledJob } from "./scheduled-job.js";

/**
 * A job's state machine. Whatever happens to a job takes three steps: change its state, `settle` the agenda and
 * the runner to match, then announce. Listeners and job functions so never meet a half-made change.
 */
export abstract class JobMachine implements Entry {
  heapIndex = -1;
  ahead: HeapItem | undefined;
  behind: HeapItem | undefined;
  readonly age: number;
  readonly core: Core;
  protected cursor: Cursor;
  protected phase: "active" | "paused" | "done" = "active";
  protected activitySoFar: Activity | undefined;
  protected readonly work: Work;
  readonly #args: readonly unknown[] | undefined;
  /** Events that wait for the end of the change under way. */
  #news: (() => void)[] | undefined;

  constructor(core: Core, cursor: Cursor, work: Work, args: readonly unknown[] | undefined) {
    this.age = ++core.registered;
    this.core = core;
    this.cursor = cursor;
    this.work = work;
    this.#args = args;
  }

  get policy(): Policy {
    return this.cursor.spec.policy;
  }

  get priority(): number {
    return this.policy.priority ?? 0;
  }

  get activity(): Activity {
    this.activitySoFar ??= new Activity(this.policy.state?.());
    return this.activitySoFar;
  }

  /** Puts a new job in place, instead of any other with its name. */
  register(): void {
    const { name } = this.policy;
    const twin = name === undefined ? undefined : this.core.jobs.named(name);
    this.core.jobs.add(this.#job);
    this.warnIfSpent();
    this.settle();
    twin?.retire();
    this.announce();
  }

  /** Ends the job in this process, and leaves what is stored of it. */
  retire(): void {
    this.end();
    this.settle();
    this.announce();
  }

  /** The job has come to the top of the agenda. */
  fire(now: number, batch: Batch | undefined): void {
    this.takeDue(now, batch);
    this.settle();
    this.announce();
  }

  /** A retry has come to the top of the agenda. */
  retryDue(run: Attempt): void {
    this.control(() => {
      if (this.activity.placed.includes(run)) this.core.runner.submit(run);
    });
  }

  invoke(run: Attempt): unknown {
    const work = this.work as (...args: readonly unknown[]) => unknown;
    return this.#args ? work(...this.#args) : work(run);
  }

  attemptEnded(run: Attempt, outcome: Outcome): void {
    const { activity, core } = this;
    const { failed, value, duration } = outcome;
    const retryAt =
      failed && this.phase === "active" && !activity.isEnding
        ? retryTime(this.policy.retry, run.attempt, core.now())
        : undefined;
    // The next period is about to be counted from now, so a step of the clock must be noticed first.
    if (this.cursor.awaitsEnd) core.now();
    activity.count(outcome);
    activity.remove(run);
    if (retryAt !== undefined) this.rest(run.ticket, run.attempt + 1, retryAt);
    if (failed) this.tell(() => core.report(run, value, retryAt !== undefined));
    else if (core.events.isHeard("success")) {
      this.tell(() => core.events.emit("success", { job: run.job, run, result: value, durationMs: duration }));
    }
    this.conclude(run, outcome);
    this.announce();
    activity.tellIfIdle();
  }

  /** The scheduler has stopped: nobody should wait for runs that have not started. */
  halt(): void {
    if (this.activitySoFar?.isEmpty === false) for (const run of this.activitySoFar.waiting) run.leaveBatch(false);
  }

  /** The wall clock has been set back by `-step`. */
  stepBack(step: number, now: number): void {
    for (const run of this.activitySoFar?.placed ?? []) {
      if (run.phase !== "resting") continue;
      run.time += step;
      this.core.agenda.set(run, run.time);
    }
    this.steer(() => this.cursor.stepBack(step, now));
    this.settle();
    this.announce();
  }

  /** Starts the schedule again from now, on the scheduler's new clock. */
  replan(): void {
    this.control((now) => {
      this.dropWaiting();
      const { spec, taken } = this.cursor;
      this.steer(() => {
        this.cursor = new Cursor(spec, this.core, now);
      });
      this.cursor.taken = taken;
    });
  }

  /** Applies a change to a job that is not done. */
  protected control(change: (now: number) => void): void {
    const now = this.core.now();
    if (this.phase === "done") return;
    this.commit(change, now);
    this.announce();
  }

  /** Changes and settles. A stored job does both in a transaction. */
  protected commit(change: (now: number) => void, now: number): void {
    change(now);
    this.settle();
  }

  /** Settles after an attempt. A stored job also records it. */
  protected conclude(_run: Attempt, outcome: Outcome): void {
    const { cursor } = this;
    if (outcome.value === CancelJob) this.heedCancelJob(outcome);
    // After most runs the job is in the agenda already, and nothing has waited for this end.
    if (cursor.awaitsEnd || cursor.isSpent || this.activity.queued.length > 0) this.settle();
  }

  /** Whether runs may start here, and are not another process's business. */
  protected get mayStart(): boolean {
    return true;
  }

  /** Whether a run is under way or waiting. */
  protected get isBusy(): boolean {
    return this.activitySoFar?.isEmpty === false;
  }

  /** Whether the job may not end yet, because its record is behind it. */
  protected get isUnsaved(): boolean {
    return false;
  }

  /** When the agenda should next fire the job. */
  protected get wakeTime(): number | null {
    return this.phase === "active" ? this.cursor.due : null;
  }

  /** When the first waiting retry is due, or `Infinity`. */
  protected get nextRetry(): number {
    const resting = this.activitySoFar?.placed.filter((run) => run.phase === "resting") ?? [];
    return Math.min(...resting.map((run) => run.time));
  }

  /** Turns the slots that are due into runs, or skips them. With `isCatchingUp`, no earlier run makes an overlap. */
  protected takeDue(now: number, batch: Batch | undefined, isCatchingUp = false): void {
    const { activity, cursor, policy } = this;
    const { slot: first } = cursor;
    if (this.phase !== "active" || first === null) return;
    let due: ReturnType<Cursor["takeDue"]>;
    try {
      due = cursor.takeDue(now);
    } catch (error) {
      due = { slots: [first], missed: [] };
      this.#triggerFailed(error);
    }
    if (!due) return;
    // Late runs that arrive together wait for each other; only an earlier run makes an overlap.
    const hasPlace = isCatchingUp || activity.hasPlace(policy);
    const { times = Infinity, continuous } = cursor.spec.steps;
    // Not `for…of`, which is slow until it is optimised, and a first burst never is.
    for (let index = 0; index < due.slots.length && cursor.taken < times; index++) {
      const slot = due.slots[index] as number;
      if (hasPlace || activity.mayQueue(policy, false)) {
        const serial = continuous ? ++activity.serial : cursor.shift < 0 ? -cursor.shift : undefined;
        this.admit(new Attempt(this.#job, { slot, serial }, 1, batch));
        cursor.taken++;
      } else this.skip(slot, "overlap");
    }
    if (due.missed.length > 0) for (const slot of due.missed) this.skip(slot, "missed");
  }

  /** Gives a run one of the job's places, or queues it for one. */
  protected admit(run: Attempt): void {
    const { activity } = this;
    if (activity.queued.length === 0 && activity.hasPlace(this.policy)) this.#place(run);
    else activity.enqueue(run);
  }

  protected skip(slot: number, reason: "overlap" | "missed"): void {
    this.activity.tally.skips++;
    this.tell(() => this.core.events.emit("skip", { job: this.#job, scheduledAt: new Date(slot), reason }));
  }

  /** Holds a place for a retry until `time`. */
  protected rest(ticket: Ticket, attempt: number, time: number): void {
    const run = new Attempt(this.#job, ticket, attempt);
    run.phase = "resting";
    run.time = time;
    this.activity.place(run);
    this.core.agenda.set(run, time);
  }

  /** Takes out the runs that have not started, and gives them. */
  protected withdrawWaiting(): Attempt[] {
    const activity = this.activitySoFar;
    if (!activity || activity.isEmpty) return [];
    const waiting = activity.takeWaiting();
    for (const run of waiting) {
      if (run.phase === "resting") this.core.agenda.set(run, null);
      else this.core.runner.withdraw(run);
      run.leaveBatch(false);
    }
    return waiting;
  }

  /** Drops the runs that have not started. They don't count towards `.times`. */
  protected dropWaiting(): void {
    const unstarted = this.withdrawWaiting().filter((run) => run.attempt === 1 && !run.ticket.isManual);
    this.cursor.taken = Math.max(0, this.cursor.taken - unstarted.length);
  }

  /** After `CancelJob`, leaves the job no further run, so that it ends with those under way. */
  protected heedCancelJob({ failed, value }: Outcome): void {
    if (failed || value !== CancelJob) return;
    this.cursor.slot = null;
    this.activity.isEnding = true;
    this.dropWaiting();
  }

  /** Moves the cursor. If the trigger fails, the schedule ends with an `error` event. */
  protected steer(move: () => void): void {
    try {
      move();
    } catch (error) {
      this.#triggerFailed(error);
    }
  }

  protected end(): void {
    if (this.phase === "done") return;
    this.phase = "done";
    this.dropWaiting();
    this.core.jobs.delete(this.#job);
    this.tell(() => this.core.events.emit("done", { job: this.#job }));
  }

  protected warnIfSpent(): void {
    if (this.cursor.isSpent && !this.isBusy && !this.isUnsaved) this.warnOfNothingToRun();
  }

  protected warnOfNothingToRun(): void {
    const isUnusedOneOff = this.cursor.trigger instanceof DateTrigger && this.cursor.taken === 0;
    const hint = isUnusedOneOff ? ' To run it late, add .missed("once").' : "";
    this.tell(() =>
      this.core.events.warn(this.#job, "NOTHING_TO_RUN", `Job ${this.#job.label} has nothing left to run.${hint}`),
    );
  }

  /** Brings the runner and the agenda in line with the job's state, and ends the job if nothing is left. */
  protected settle(): void {
    const { activitySoFar: activity, core, cursor } = this;
    while (activity && activity.queued.length > 0 && activity.hasPlace(this.policy)) {
      this.#place(activity.queued.shift() as Attempt);
    }
    if (cursor.awaitsEnd && !this.isBusy) {
      const rest = cursor.spec.steps.continuous ? (core.clock.restAfter?.(activity?.streak ?? 0) ?? 0) : 0;
      this.steer(() => cursor.restart(core.clock.now() + rest));
    }
    if (cursor.isSpent && !this.isBusy && !this.isUnsaved) this.end();
    core.agenda.set(this, this.wakeTime);
  }

  /** Keeps an event for {@link announce}. */
  protected tell(emit: () => void): void {
    if (this.#news) this.#news.push(emit);
    else this.#news = [emit];
  }

  protected announce(): void {
    const news = this.#news;
    if (!news) return;
    this.#news = undefined;
    for (const emit of news) emit();
  }

  #place(run: Attempt): void {
    this.activity.place(run);
    this.core.runner.submit(run);
  }

  #triggerFailed(error: unknown): void {
    const run = new Attempt(this.#job, { slot: this.cursor.slot ?? this.core.clock.now() }, 1);
    this.cursor.slot = null;
    const reported = error instanceof ScheduleError && error.cause !== undefined ? error.cause : error;
    this.tell(() => this.core.report(run, reported, false));
  }

  get #job(): ScheduledJob {
    return this as JobMachine as ScheduledJob;
  }
}

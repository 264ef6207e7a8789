import { Attempt } from "../runtime/attempt.js";
import type { Action } from "../runtime/backend.js";
import type { Batch } from "../runtime/batch.js";
import type { Core } from "../runtime/core.js";
import { Cursor, type CursorState } from "../runtime/cursor.js";
import { workOfTask } from "../runtime/register.js";
import type { Outcome } from "../runtime/runner.js";
import { ScheduledJob } from "../runtime/scheduled-job.js";
import { messageOf, ScheduleError, show } from "../time/errors.js";
import { copyJson, storable } from "./json.js";
import { type History, type PendingRun, type Plan, specFrom, type Wording, wordingOf } from "./record.js";

function pendingOf({ ticket, attempt, time }: Attempt): PendingRun[] {
  return ticket.isManual
    ? []
    : [{ slot: ticket.slot, serial: ticket.serial, attempt, at: attempt > 1 ? time : ticket.slot }];
}

/** A job whose truth lies outside the process. It turns itself into records and back, for stores and engines alike. */
export abstract class DurableJob extends ScheduledJob {
  /** Its task, if it has one. */
  readonly task: string | undefined;
  /** It came from a record, and no code in this process has registered it. */
  isRevived = false;
  protected isTransient: boolean;
  /** Recorded runs that this process has not taken up. */
  protected unclaimed: readonly PendingRun[] = [];
  readonly #payload: { value: unknown };
  /** The state as the last attempt left it; the live one may be half changed. */
  #state: unknown;
  #declared: Wording | undefined;

  constructor(core: Core, cursor: Cursor, action: Action, isTransient: boolean) {
    const isTask = "task" in action;
    const payload = { value: isTask ? storable(action.payload, "payload") : undefined };
    super(
      core,
      cursor,
      isTask ? workOfTask(core, action.task, () => copyJson(payload.value)) : action.work,
      isTask ? undefined : action.args,
    );
    this.task = isTask ? action.task : undefined;
    this.isTransient = isTransient;
    this.#payload = payload;
    this.#state = storable(this.policy.state?.(), "state");
    this.admitSchedule(cursor);
    if (/[\0\p{Cs}]/u.test(this.name)) {
      throw new ScheduleError(
        "NOT_STORABLE",
        `Cannot store the name ${show(this.name)}: it holds a NUL or half a character.`,
      );
    }
  }

  override get name(): string {
    return this.policy.name as string;
  }

  /** Whether this process has the job's function. */
  get canRun(): boolean {
    return this.task === undefined || this.core.tasks.has(this.task);
  }

  /** Whether a place in this job's schedule has no run left. */
  isSpentAt({ slot, taken }: CursorState): boolean {
    return slot === null || taken >= (this.cursor.spec.steps.times ?? Infinity);
  }

  protected override switchTo(cursor: Cursor): void {
    if (!this.isTransient) this.#declared ??= wordingOf(this.plan);
    super.switchTo(cursor);
  }

  protected override get mayStart(): boolean {
    return this.canRun;
  }

  protected override get isBusy(): boolean {
    return super.isBusy || this.unclaimed.length > 0;
  }

  protected override get nextRetry(): number {
    return this.unclaimed.reduce((first, { at }) => Math.min(first, at), super.nextRetry);
  }

  protected get plan(): Plan {
    const { spec } = this.cursor;
    return {
      schedule: String(spec),
      portable: spec.isPortable,
      policy: { ...spec.policy, name: this.name, state: undefined },
      task: this.task,
      payload: this.#payload.value,
      transient: this.isTransient,
      cursor: this.cursor.save(),
      declared: this.#declared,
    };
  }

  protected get history(): History {
    const { placed, queued, tally, lastRun } = this.activity;
    return {
      pending: [...[...placed, ...queued].flatMap(pendingOf), ...this.unclaimed],
      tally,
      lastRun,
      state: this.#state,
    };
  }

  /** Takes on a recorded plan. Gives `false` if it is another program's, which this job cannot follow. */
  protected adoptPlan(plan: Plan): boolean {
    let { spec } = this.cursor;
    if (plan.task !== this.task) return false;
    if (plan.schedule !== String(spec)) {
      if (!plan.portable) return false;
      spec = specFrom(plan);
    }
    // Through the registry, since the tags may differ.
    const isListed = this.core.jobs.has(this);
    const hasNewTags = String(plan.policy.tags ?? "") !== String(this.tags);
    if (isListed && hasNewTags) this.core.jobs.delete(this);
    this.cursor = new Cursor(spec.withPolicy({ ...CLEARED, ...plan.policy }), this.core, plan.cursor);
    if (isListed && hasNewTags) this.core.jobs.add(this);
    this.#payload.value = plan.payload;
    this.isTransient = plan.transient;
    this.#declared = plan.declared;
    return true;
  }

  protected adoptHistory({ pending, tally, lastRun, state }: History): void {
    this.unclaimed = pending;
    if (state !== undefined) this.#state = state;
    Object.assign(this.activity, { tally: { ...tally }, lastRun, state: copyJson(this.#state) });
  }

  protected adoptPause(isPaused: boolean): void {
    if (this.phase === "done") return;
    this.phase = isPaused ? "paused" : "active";
    if (isPaused) this.dropWaiting();
  }

  /** Takes up the first `count` recorded runs. */
  protected claim(count: number, now: number, batch: Batch | undefined): void {
    for (const { attempt, at, ...ticket } of this.unclaimed.slice(0, count)) {
      if (attempt > 1 && at > now) this.rest(ticket, attempt, at);
      else this.admit(new Attempt(this, ticket, attempt, batch));
    }
    this.unclaimed = this.unclaimed.slice(count);
  }

  /** Hands back the runs that have not started, for any process to take up. */
  protected release(): void {
    this.unclaimed = [...this.withdrawWaiting().flatMap(pendingOf), ...this.unclaimed];
  }

  /** Notes what an attempt has left behind. One that a stop cut off is still owed. */
  protected noteEnd(run: Attempt, { failed, value }: Outcome): void {
    const reason = failed ? run.abortBehind(value) : undefined;
    const willRetry = this.activity.placed.some(({ ticket }) => ticket === run.ticket);
    if (reason instanceof ScheduleError && reason.code === "STOPPED" && !willRetry)
      this.unclaimed = [...pendingOf(run), ...this.unclaimed];
    try {
      this.#state = storable(this.activity.state, "state");
    } catch (error) {
      this.tell(() =>
        this.core.events.warn(
          this,
          "NOT_STORABLE",
          `Job ${this.label} keeps its earlier stored state. ${messageOf(error)}`,
        ),
      );
    }
  }

  protected override dropWaiting(): void {
    super.dropWaiting();
    this.unclaimed = [];
  }

  protected override admitSchedule({ spec }: Cursor): void {
    if (spec.isPortable || !this.isTransient) return;
    const advice =
      "a predicate, a ready trigger or text over 4,096 characters cannot come back after a restart; use dates and chains, or declare a named job at start-up";
    throw new ScheduleError("NOT_STORABLE", `Cannot store the schedule (${spec}): ${advice}.`);
  }
}

/** A recorded policy replaces the job's own, also where it leaves a step out. */
const CLEARED = {
  tags: undefined,
  overlap: undefined,
  missed: undefined,
  timeout: undefined,
  retry: undefined,
  priority: undefined,
};

import type { Timing } from "../../dsl/timing.js";
import { restoreAttempts, restorePhase } from "../../job/drafts.js";
import type { Effects, JobContext, Outcome } from "../../job/effects.js";
import { isLocal } from "../../job/runs.js";
import { isReplaced, type JobState, type PendingRun, type RunState, runsOf } from "../../job/state.js";
import { extend } from "../../time/extend.js";
import type { Zone } from "../../time/zone.js";
import { cursorFrom, lastSlotOf, summaryFrom, timingOf, unknownTiming } from "./from-record.js";
import { attemptsOf, draftRun, isClaimedElsewhere, type Local } from "./local.js";
import { asRecord, type JobRecord } from "./record.js";
import { toCursorRecord, toPolicyRecord, toRunsRecord } from "./to-record.js";

/** What an edit has to tell, once it holds. */
export type JobEvent =
  | { readonly type: "succeeded"; readonly run: RunState; readonly outcome: Outcome }
  | { readonly type: "failed"; readonly run: RunState; readonly error: unknown; readonly willRetry: boolean }
  | { readonly type: "skipped"; readonly slot: number; readonly reason: "overlap" | "missed" }
  | { readonly type: "aborted" | "hasNothingToRun" };

/** What an edit makes of a record. */
export interface Edited {
  readonly record: JobRecord;
  readonly events: readonly JobEvent[];
  /** The state that the record was made from, with this process's attempts. */
  readonly draft?: JobState;
  /** `run.state` starts afresh, even if an attempt is using it. */
  readonly resetsState?: boolean;
}

/** What an edit needs of its scheduler. */
export type EditContext = Omit<JobContext, "effects">;

/** Starts no attempt and tells no listener, but keeps the events. */
class HeldEffects implements Effects {
  readonly events: JobEvent[] = [];

  createRun(_job: JobState, pending: PendingRun): RunState {
    return draftRun(pending);
  }

  succeeded(run: RunState, outcome: Outcome): void {
    this.events.push({ type: "succeeded", run, outcome });
  }

  failed(run: RunState, error: unknown, willRetry: boolean): void {
    this.events.push({ type: "failed", run, error, willRetry });
  }

  skipped(_job: JobState, slot: number, reason: "overlap" | "missed"): void {
    this.events.push({ type: "skipped", slot, reason });
  }

  aborted(): void {
    this.events.push({ type: "aborted" });
  }

  hasNothingToRun(): void {
    this.events.push({ type: "hasNothingToRun" });
  }

  // These follow from the draft, when a job takes it on.
  queued(): void {}
  ready(): void {}
  withdrawn(): void {}
  retagged(): void {}
  done(): void {}
}

/** Emits an edit's events for the job that users see. */
export function announce(job: JobState, events: readonly JobEvent[], effects: Effects): void {
  const attemptFor = (run: RunState): RunState => run.original ?? effects.createRun(job, run);
  for (const event of events) {
    if (event.type === "succeeded") effects.succeeded(attemptFor(event.run), event.outcome);
    else if (event.type === "failed") effects.failed(attemptFor(event.run), event.error, event.willRetry);
    else if (event.type === "skipped") effects.skipped(job, event.slot, event.reason);
    else effects[event.type](job);
  }
}

/** A record as a job that nobody sees, with the context for its transitions. If its write fails, it is simply dropped. */
export class Draft implements JobContext {
  readonly job: JobState;
  readonly clock: JobContext["clock"];
  readonly keepFailed: number;
  readonly lastPump: number;
  readonly #effects = new HeldEffects();
  readonly #record: JobRecord;
  readonly #local: Local;
  readonly #context: EditContext;

  /** It throws if the record makes no sense. Default `timing`: the record's. */
  constructor(record: JobRecord, local: Local, context: EditContext, timing?: Timing) {
    this.#record = record;
    this.#local = local;
    this.#context = context;
    this.clock = context.clock;
    this.keepFailed = context.keepFailed;
    this.lastPump = context.lastPump;
    this.job = asRecord(record.policy?.name, () =>
      this.#toJob(timing ?? timingOf(record, local.specs) ?? unknownTiming(record)),
    );
  }

  get zone(): Zone {
    return this.#context.zone;
  }

  get effects(): Effects {
    return this.#effects;
  }

  /** The record as the transitions have left a job. `base` gives what they do not change. */
  toEdited(job: JobState = this.job, base: JobRecord = this.#record): Edited {
    const record = extend(base, {
      policy: toPolicyRecord(job.cursor.spec),
      cursor: toCursorRecord(job.cursor),
      paused: job.phase === "paused",
      history: toRunsRecord(job),
      holder: isClaimedElsewhere(this.#record, this.#local)
        ? base.holder
        : needsClaim(job)
          ? this.#local.lease
          : undefined,
    });
    return { record, events: this.#effects.events, draft: job };
  }

  #toJob(timing: Timing): JobState {
    const record = this.#record;
    const local = this.#local;
    const { history } = record;
    const cursor = cursorFrom(record, timing, this);
    const summary = summaryFrom(history);
    const job: JobState = { cursor, phase: "active", runs: undefined, summary };
    const runs = runsOf(job);
    runs.lastSlot = lastSlotOf(history);
    runs.lastDelay = history.lastDelay ?? 0;
    runs.isCatchingUp = history.catchingUp === true;
    runs.requestedAt = history.requestedAt;
    runs.pausedAt = history.pausedAt;
    runs.serial = Math.max(history.serial ?? 0, local.serial ?? 0);
    runs.streak = local.streak ?? 0;
    runs.isEnding = local.isEnding === true && cursor.slot === null;
    runs.isUnconfirmed = local.isUnconfirmed === true;
    runs.isHeldElsewhere = isClaimedElsewhere(record, local);
    restoreAttempts(job, attemptsOf(record, local));
    const latest = runs.active.findLast(({ phase }) => phase === "running");
    if (latest) summary.lastRun = (latest.isElsewhere ? latest.startedAt : local.lastRun) ?? summary.lastRun;
    restorePhase(job, record.paused, this);
    return job;
  }
}

/** Whether a job has an attempt that only the process which made it can run. */
export function needsClaim(job: JobState): boolean {
  const { runs } = job;
  if (!runs || isReplaced(job)) return false;
  return runs.active.length > 0 || [runs.waiting, runs.queued].some((list) => list?.toArray().some(isLocal));
}

import type { JobSpec } from "../../dsl/job-spec.js";
import type { Effects, JobContext } from "../../job/effects.js";
import { makeReady } from "../../job/runs.js";
import { type JobState, type PendingRun, type RunState, runsOf } from "../../job/state.js";
import { isOver, restoreRuns } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { taskCallOf } from "../../runtime/driver.js";
import type { Zone } from "../../time/zone.js";
import { actionFrom, adoptHistory, cursorFrom, lastSlotOf, timingOf, unknownTiming } from "../durable/from-record.js";
import { type DurableState, toHistoryRecord } from "../durable/to-record.js";
import { type EngineRecord, toEngineRecord } from "./packing.js";

/** An event that a draft has held back, for the job that users see. */
export type HeldEvent = (job: JobState, effects: Effects) => void;

const ignore = (): void => {};

function createRun(_job: JobState, { slot, serial, isManual, attempt, at, crashes }: PendingRun): RunState {
  return { slot, serial, isManual, attempt, at, crashes, phase: "queued", isSuperseded: false };
}

/**
 * A record as a job that nobody sees, with the context for its transitions. They start no attempt and tell no listener,
 * so a draft whose write meets a conflict is simply dropped.
 */
export class Draft implements JobContext {
  readonly job: DurableState;
  readonly effects: Effects;
  readonly clock: JobContext["clock"];
  readonly keepFailed: number;
  readonly lastPump: number = -Infinity;
  /** The skips and failures so far. */
  readonly events: HeldEvent[] = [];
  readonly #record: EngineRecord;
  readonly #context: SchedulerContext;

  /** `own` is the job's chain in this process, for a schedule that its text does not tell in full. */
  constructor(record: EngineRecord, own: JobSpec | undefined, context: SchedulerContext) {
    this.#record = record;
    this.#context = context;
    this.clock = context.clock;
    this.keepFailed = context.keepFailed;
    this.effects = holdBack(this.events);

    const { history, transient, declared, grid } = record;
    const timing = timingOf(record, record.portable ? undefined : own) ?? unknownTiming(record);
    const cursor = cursorFrom(record, timing, undefined, lastSlotOf(history), context);
    const data = { isTransient: transient, declared, grid, state: undefined };
    const call = taskCallOf(actionFrom(record));
    const job: DurableState = { cursor, phase: "active", runs: undefined, summary: undefined, call, data };
    this.job = job;
    adoptHistory(job, history);
    for (const run of history.pending) {
      if (run.started) this.addRunning(run);
      else restoreRuns(job, [run], this);
    }
    if (isOver(job)) job.phase = "done";
    else if (record.paused) job.phase = "paused";
  }

  get zone(): Zone {
    return this.#context.zone;
  }

  /** Adds an attempt that is under way. */
  addRunning(pending: PendingRun): RunState {
    const runs = runsOf(this.job);
    const run = createRun(this.job, pending);
    makeReady(runs, run, this.effects);
    run.phase = "running";
    runs.running++;
    return run;
  }

  /** The record as the transitions have left it. */
  toRecord(): EngineRecord {
    const { job } = this;
    const history = toHistoryRecord(job, ({ phase }) => phase === "running");
    return toEngineRecord(job, history, this.#record);
  }
}

function holdBack(events: HeldEvent[]): Effects {
  return {
    createRun,
    skipped: (_, slot, reason) => events.push((job, effects) => effects.skipped(job, slot, reason)),
    failed: (run, error, willRetry) =>
      events.push((job, effects) => effects.failed(effects.createRun(job, run), error, willRetry)),
    queued: ignore,
    ready: ignore,
    withdrawn: ignore,
    succeeded: ignore,
    retagged: ignore,
    hasNothingToRun: ignore,
    done: ignore,
  };
}

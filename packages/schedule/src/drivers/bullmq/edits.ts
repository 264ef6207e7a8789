import type { JobSpec } from "../../dsl/job-spec.js";
import { isOneOff } from "../../dsl/timing.js";
import type { Command } from "../../job/commands.js";
import { dueTime } from "../../job/cursor.js";
import type { Outcome } from "../../job/effects.js";
import { type PendingRun, runsOf, summaryOf } from "../../job/state.js";
import { finishAttempt, skipOverlapped, startAttempt, takeDue } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { extend } from "../../time/extend.js";
import { afterCrash, keyOf, lastSlotOf, timingOf } from "../durable/from-record.js";
import type { HistoryRecord, RunRecord } from "../durable/record.js";
import { applyDurableCommand } from "../durable.js";
import { mergeRecords } from "../merge.js";
import { Draft, type HeldEvent } from "./draft.js";
import type { EngineRecord } from "./packing.js";
import { dueOf, isObsolete } from "./placement.js";

// All that can happen to a record, in the order of its life. These functions change nothing but give a new record,
// so that after a conflict they can be applied again to the one that has won.

/** A new record, with the events to emit once it is written. */
export interface Edited {
  readonly record: EngineRecord;
  readonly events: readonly HeldEvent[];
}

/** An attempt that has ended. */
export interface Ending {
  readonly run: PendingRun;
  readonly outcome: Outcome;
  readonly startedAt: number;
  readonly endedAt: number;
  /** `run.state` as the attempt found it, and as it left it. */
  readonly stateBefore: unknown;
  readonly stateAfter: unknown;
}

function withHistory(record: EngineRecord, changes: Partial<HistoryRecord>): EngineRecord {
  return { ...record, history: extend(record.history, changes) };
}

/** A change counts from when it was asked for, unless a slot has been taken since. That one must not come again. */
function timeOfChange({ history }: EngineRecord, now: number): number {
  return Math.max(now, lastSlotOf(history));
}

/** The attempt that a worker has under way. */
export function startedRunOf({ history }: EngineRecord): RunRecord | undefined {
  return history.pending.find(({ started }) => started);
}

/** Registers `fresh`, made from `spec`, over what has its name. */
export function register(
  old: EngineRecord | undefined,
  fresh: EngineRecord,
  spec: JobSpec,
  context: SchedulerContext,
): EngineRecord {
  if (!old) return fresh;
  const birth = Math.max(fresh.birth, old.birth + 1);
  if (old.cancelled || isObsolete(old)) return { ...fresh, birth };
  const base = fresh.listed ? old : { ...old, transient: true };
  const { kind, record } = mergeRecords(
    base,
    startedRunOf(old) !== undefined,
    fresh,
    spec,
    timeOfChange(old, fresh.birth),
    context,
  );
  const { version, declarers } = fresh.transient && !record.transient ? old : fresh;
  if (kind === "new") return { ...fresh, ...record, birth };
  return { ...fresh, ...record, birth: old.birth, upgradedFrom: old.upgradedFrom, version, declarers };
}

/** Applies a user's command. */
export function control(
  record: EngineRecord,
  command: Command,
  now: number,
  own: JobSpec | undefined,
  context: SchedulerContext,
): EngineRecord {
  if (command.type === "cancel") return cancel(record);
  const draft = new Draft(record, own, context);
  applyDurableCommand(draft.job, command, timeOfChange(record, now), draft);
  return draft.toRecord();
}

/** Cancels a job. A run under way goes on, but is owed no longer. */
export function cancel(record: EngineRecord): EngineRecord {
  const history = extend(record.history, { pending: [], failure: undefined });
  return extend(record, { history, cancelled: true, payload: undefined, parked: undefined, declarers: undefined });
}

/** Takes what is due, and marks the attempt that is to start. */
export function start(record: EngineRecord, now: number, own: JobSpec | undefined, context: SchedulerContext): Edited {
  const draft = new Draft(record, own, context);
  takeDue(draft.job, now, draft);
  for (const run of runsOf(draft.job).active) startAttempt(draft.job, run, now);
  return { record: draft.toRecord(), events: draft.events };
}

/**
 * A record as it stands once a worker has taken its job. The first attempt of a one-off follows from that alone, on
 * every replica alike, so it needs no write before it starts. Any other attempt is written first.
 */
export function asTaken(record: EngineRecord, takenAt: number, context: SchedulerContext): EngineRecord {
  if (!record.portable || record.history.pending.length > 0 || dueOf(record) > takenAt) return record;
  const timing = timingOf(record);
  if (!timing || !isOneOff(timing) || timing.steps.immediately) return record;
  const started = start(record, takenAt, undefined, context);
  return started.events.length === 0 && startedRunOf(started.record) ? started.record : record;
}

/** A backfill may run the very slot that the record owes, and is another run all the same. */
function isSameRun(recorded: PendingRun, run: PendingRun): boolean {
  return !run.isManual && keyOf(recorded) === keyOf(run);
}

function isLastRun({ cursor, history: { pending } }: EngineRecord, run: PendingRun): boolean {
  return cursor.slot === null && pending.length === 1 && isSameRun(pending[0] as RunRecord, run);
}

/** Records the end of an attempt. Its own events have been emitted already, so it gives only the slots that it overlapped. */
export function finish(
  record: EngineRecord,
  ending: Ending,
  own: JobSpec | undefined,
  context: SchedulerContext,
): Edited {
  const { outcome, startedAt, endedAt } = ending;
  // Most runs are the last of a job made at run time. Its record goes, so nothing need be counted in it.
  if (record.transient && outcome.kind === "succeeded" && isLastRun(record, ending.run))
    return { record: cancel(record), events: [] };

  const draft = new Draft(record, own, context);
  const { job } = draft;
  const recorded = runsOf(job).active.find((run) => isSameRun(run, ending.run));
  const run = recorded ?? draft.addRunning(ending.run);
  run.isSuperseded = !recorded && !run.isManual;

  // Slots that were due before the attempt began are late, and did not overlap it.
  if (recorded && job.phase === "active" && (dueTime(job.cursor) ?? Infinity) > startedAt)
    skipOverlapped(job, endedAt, draft);
  const events = [...draft.events];
  // A reschedule may have given the job a new state meanwhile.
  if (job.data.state === undefined || JSON.stringify(job.data.state) === JSON.stringify(ending.stateBefore))
    job.data.state = ending.stateAfter;
  if (outcome.kind !== "missed") summaryOf(job).lastRun = startedAt;
  finishAttempt(job, job, run, outcome, endedAt, draft);
  return { record: draft.toRecord(), events };
}

/** The worker that had the job has died. The attempt that it had started counts as a crash. */
export function crash(record: EngineRecord): EngineRecord {
  return startedRunOf(record) ? withHistory(record, { pending: afterCrash(record.history.pending) }) : record;
}

/** The worker gives the job back, so no attempt is under way. A failure that has been kept long enough is forgotten. */
export function release(record: EngineRecord, now: number): EngineRecord {
  const { pending, failure } = record.history;
  if (!failure && !startedRunOf(record)) return record;
  return withHistory(record, {
    pending: pending.map((run) => (run.started ? { ...run, started: undefined } : run)),
    failure: failure && failure.keptUntil > now ? failure : undefined,
  });
}

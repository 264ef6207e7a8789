import { pause } from "../../job/commands.js";
import { runsOf } from "../../job/state.js";
import { end, isOver, supersede } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { JobEntry } from "../../runtime/driver.js";
import { adoptHistory, adoptRuns, keyOf } from "../durable/from-record.js";
import { type DurableData, type DurableState, toHistoryRecord } from "../durable/to-record.js";
import { startedRunOf } from "./edits.js";
import { type EngineRecord, toEngineRecord } from "./packing.js";

/** What the engine keeps for a job. */
export interface EngineData {
  id: string;
  /** Those of the record that it last took on. */
  revision: string | undefined;
  takenAt: number | undefined;
  birth: number | undefined;
  isListed: boolean;
  /** Says when it last took on a record, so that what was read before is not taken on after. */
  seenAt: number;
  /** How many of its changes the server has yet to confirm. Until none is left, the job is ahead of any record. */
  unsaved: number;
  saved: Promise<void>;
  /** The record is gone, or is another job's. This one only reports the end of its runs. */
  isDetached: boolean;
}

/** What users see of a record, and what its attempts run on. It is never the source of a record that exists. */
export type EngineJob = JobEntry<DurableData & EngineData>;

const SAVED = Promise.resolve();

/** The data of a job that has not met its record yet. */
export function newEngineData(isTransient: boolean, state: unknown): EngineJob["data"] {
  return {
    isTransient,
    declared: undefined,
    grid: undefined,
    state,
    id: "",
    revision: undefined,
    takenAt: undefined,
    birth: undefined,
    isListed: false,
    seenAt: 0,
    unsaved: 0,
    saved: SAVED,
    isDetached: false,
  };
}

/** The record of a job that the server does not have. */
export function toNewRecord(job: DurableState, isListed: boolean): EngineRecord {
  return toEngineRecord(job, toHistoryRecord(job), { birth: job.cursor.origin, listed: isListed || undefined });
}

/** Takes on all of a record but its definition and its cursor. */
export function adoptProgress(job: EngineJob, record: EngineRecord, context: SchedulerContext): void {
  const { history, paused, transient, declared, grid, birth, listed = false } = record;
  const runs = runsOf(job);
  const isStarted = startedRunOf(record) !== undefined;
  const isHere = runs.active.some((run) => !run.isManual);
  Object.assign(job.data, { isTransient: transient, isListed: listed, declared, grid, birth });
  // An attempt under way is using `run.state`.
  if (runs.running === 0) adoptHistory(job, history);
  if (isHere) {
    const owed = new Set(history.pending.map(keyOf));
    supersede(job, (run) => run.isManual || owed.has(keyOf(run)), context);
  } else adoptRuns(job, isStarted ? [] : history.pending, context);
  runs.isHeldElsewhere = isStarted && !isHere;
  runs.isUnconfirmed = isStarted && history.pending.length > 1;

  if (isOver(job)) end(job, context);
  else if (paused && isHere) pause(job, context);
  else job.phase = paused ? "paused" : "active";
}

/** Ends a job whose record is gone, or is another job's. */
export function detach(job: EngineJob, context: SchedulerContext): void {
  job.data.isDetached = true;
  if (job.summary) job.summary.failure = undefined;
  end(job, context);
}

import { pause } from "../../job/commands.js";
import { listRuns } from "../../job/runs.js";
import { type RunState, runsOf } from "../../job/state.js";
import { end, isOver, reconcile, supersede } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { JobEntry } from "../../runtime/driver.js";
import { adoptHistory, adoptRuns, adoptState, keyOf } from "../durable/from-record.js";
import { decode, FORMAT } from "../durable/record.js";
import { type DurableData, toHistoryRecord, toJobRecord } from "../durable/to-record.js";
import type { Lease, StoreRecord } from "./store-record.js";

// How a job and its record follow each other. The record is the truth, except that the history and the runs belong
// to whoever has the lease, and others leave them alone.

/** What the store's driver keeps for a job. */
export interface StoreData {
  /** The record as this process last saw it. */
  text: string | undefined;
  /** That record gives this scheduler the lease. */
  hasLease: boolean;
  /** The lease of another scheduler that is running the job. */
  owner: Lease | undefined;
  /** The record is gone, or is another job's. This one only reports the end of its runs. */
  isDetached: boolean;
  /** The record that a cancel removed inside a transaction of the app, which may yet be rolled back. */
  cancelledText: string | undefined;
  version: StoreRecord["version"];
  declarers: StoreRecord["declarers"];
}

/** A job in a store. */
export type StoredJob = JobEntry<DurableData & StoreData>;

/** The data of a job that has not met its record yet. */
export function newStoreData(isTransient: boolean, state: unknown): StoredJob["data"] {
  return {
    isTransient,
    declared: undefined,
    grid: undefined,
    state,
    text: undefined,
    hasLease: false,
    owner: undefined,
    isDetached: false,
    cancelledText: undefined,
    version: undefined,
    declarers: undefined,
  };
}

/** The record as a job last saw it. */
export function lastRecordOf({ name, data }: StoredJob): StoreRecord {
  return decode(name as string, data.text as string);
}

/** Whether a job needs the lease: it has an attempt that only this process can run. */
export function needsLease({ runs, data }: StoredJob): boolean {
  if (!runs || data.owner || data.isDetached) return false;
  return runs.active.length > 0 || (!!runs.waiting?.size && listRuns(runs).some((run) => run.isManual));
}

/** Takes on the rest of a record. `token` names this scheduler. */
export function adoptProgress(
  job: StoredJob,
  record: StoreRecord,
  text: string,
  token: string,
  context: SchedulerContext,
): void {
  const { data } = job;
  const { history, holder, transient, declared, grid, version, declarers } = record;
  const hasLease = data.hasLease && holder?.token === token;
  const owner = holder?.token === token ? undefined : holder;
  if (hasLease) {
    // Another process can take runs away by replacing the job, and can give it a new state by rescheduling it.
    const recorded = new Set(history.pending.map(keyOf));
    supersede(job, (run) => run.isManual || recorded.has(keyOf(run)), context);
    // The app may have rolled such a replacement back.
    const attempts = listRuns(job.runs).filter((run) => recorded.has(keyOf(run)));
    if (attempts.length === recorded.size) for (const run of attempts) run.isSuperseded = false;
    if (JSON.stringify(history.state) !== JSON.stringify(lastRecordOf(job).history.state))
      adoptState(job, history.state);
  } else {
    supersede(job, (run) => run.isManual === true, context);
    adoptHistory(job, history);
    adoptRuns(job, owner ? [] : history.pending, context);
  }
  runsOf(job).isHeldElsewhere = owner !== undefined;
  Object.assign(data, { text, hasLease, owner, isTransient: transient, declared, grid, version, declarers });
  adoptPhase(job, record.paused, context);
}

/** Gives a job the phase that its runs and its cursor call for. */
export function adoptPhase(job: StoredJob, isPaused: boolean, context: SchedulerContext): void {
  if (isOver(job) && job.phase === "done") return;
  const isNewPause = isPaused && job.phase === "active" && job.data.hasLease;
  job.phase = isPaused ? "paused" : "active";
  if (isNewPause) pause(job, context);
  if (!job.cursor.awaitsEnd || job.data.hasLease) reconcile(job, context.time.wall, context);
}

/** Ends a job whose record is gone, or is another job's. */
export function detach(job: StoredJob, context: SchedulerContext): void {
  if (job.data.isDetached) return;
  Object.assign(job.data, { isDetached: true, hasLease: false, owner: undefined });
  if (job.runs?.job === job && job.summary) job.summary.failure = undefined;
  end(job, context);
}

/** A job's record, or `undefined` if it needs none any more. `lease` is this scheduler's, if the job needs it. */
export function toStoreRecord(
  job: StoredJob,
  lease: Lease | undefined,
  isStarted: (run: RunState) => boolean,
): StoreRecord | undefined {
  const { data, phase } = job;
  if (data.isTransient && phase === "done" && !job.summary?.failure) return undefined;
  return Object.assign(toJobRecord(job), {
    format: FORMAT,
    paused: phase === "paused",
    history: data.owner ? { ...lastRecordOf(job).history, state: data.state } : toHistoryRecord(job, isStarted),
    holder: data.owner ?? lease,
    version: data.version,
    declarers: data.declarers,
  });
}

import { formatGrid } from "../../dsl/identity.js";
import { type Cursor, isSpent } from "../../job/cursor.js";
import { listRuns } from "../../job/runs.js";
import { type JobState, type RunState, type Summary, summaryOf } from "../../job/state.js";
import type { JobEntry, TaskCall } from "../../runtime/driver.js";
import type { Events } from "../../runtime/events.js";
import { storable } from "../../runtime/json.js";
import { messageOf } from "../../time/errors.js";
import type { CursorRecord, HistoryRecord, JobRecord, RunRecord, ScheduleIdentity } from "./record.js";

/** What a store or an engine keeps for a job beside its state. */
export interface DurableData {
  isTransient: boolean;
  /** What the code registered, if the job has been rescheduled since. */
  declared: ScheduleIdentity | undefined;
  /** The recorded grid of a schedule that this process cannot read. */
  grid: string | undefined;
  /** `run.state` as the last attempt left it. The live one may be half changed. */
  state: unknown;
}

/** All of a job that its record holds. */
export interface DurableState extends JobState {
  readonly call: TaskCall | undefined;
  readonly data: DurableData;
}

/** A job whose truth lies outside the process. */
export type DurableJob = JobEntry<DurableData>;

const LONGEST_MESSAGE = 4000;

/** A cursor as it is stored. */
export function toCursorRecord(cursor: Cursor): CursorRecord {
  const { origin, shift, seed, zone, slot, firstSlots, delay, taken, awaitsEnd } = cursor;
  const spent = (slot !== null && isSpent(cursor, cursor.spec)) || undefined;
  return { origin, shift, seed, zone: zone?.name, slot, firstSlots, delay, taken, awaitsEnd, spent };
}

/** A job's definition and cursor as they are stored. */
export function toJobRecord({ cursor, call, data }: DurableState): JobRecord {
  const { spec } = cursor;
  const portable = spec.isPortable;
  const { name = "", tags, overlap, missed, timeout, retry, priority } = spec.policy;
  return {
    schedule: String(spec),
    grid: portable ? undefined : (data.grid ?? formatGrid(spec)),
    portable,
    policy: { name, tags, overlap, missed, timeout, retry, priority },
    task: call?.task,
    payload: call?.payload,
    transient: data.isTransient,
    cursor: toCursorRecord(cursor),
    declared: data.declared,
  };
}

function toRunRecord({ slot, serial, attempt, at, crashes }: RunState, isStarted: boolean): RunRecord {
  return { slot, serial, attempt, at, crashes, started: isStarted || undefined };
}

function toErrorRecord(error: unknown): HistoryRecord["lastError"] {
  try {
    const { name, code } = Object(error) as { name?: unknown; code?: unknown };
    return {
      name: typeof name === "string" ? name : "Error",
      message: (typeof error === "string" ? error : messageOf(error)).slice(0, LONGEST_MESSAGE),
      code: typeof code === "string" || Number.isFinite(code) ? (code as string | number) : undefined,
    };
  } catch {
    return { name: "Error", message: "The error could not be read." };
  }
}

/** A job's history and owed runs as they are stored. `isStarted` names the runs that a crash would cut off. */
export function toHistoryRecord(job: DurableState, isStarted: (run: RunState) => boolean = () => false): HistoryRecord {
  const history: Partial<Summary> = job.summary ?? {};
  const { runs = 0, failures = 0, skips = 0, lastDuration = 0, totalDuration = 0 } = history;
  const { lastRun = null, lastError, failure } = history;
  const { lastSlot = -Infinity, lastDelay, isCatchingUp, serial } = job.runs ?? {};
  return {
    pending: listRuns(job.runs)
      .filter((run) => !run.isManual && !run.isSuperseded)
      .map((run) => toRunRecord(run, isStarted(run))),
    tally: { runs, failures, skips, lastDuration, totalDuration },
    lastRun,
    state: job.data.state,
    lastError: lastError === undefined ? undefined : toErrorRecord(lastError),
    failure,
    lastSlot: lastSlot > -Infinity ? lastSlot : lastRun === null ? undefined : null,
    lastDelay: lastDelay || undefined,
    catchingUp: isCatchingUp || undefined,
    serial: serial || undefined,
  };
}

/** Notes the state that an attempt has left, or warns if it cannot be stored. */
export function snapshotState(job: DurableJob, events: Events): void {
  try {
    job.data.state = storable(summaryOf(job).state, "state");
  } catch (error) {
    events.warn(job, "NOT_STORABLE", `Job ${job.label} keeps its earlier stored state. ${messageOf(error)}`);
  }
}

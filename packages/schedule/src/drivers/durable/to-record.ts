import { formatGrid } from "../../dsl/identity.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import { type Cursor, isSpent } from "../../job/cursor.js";
import { isLocal, listRuns } from "../../job/runs.js";
import { type JobState, type RunState, runsOf, summaryOf } from "../../job/state.js";
import type { TaskCall } from "../../runtime/driver.js";
import { storable } from "../../runtime/json.js";
import { messageOf } from "../../time/errors.js";
import type { CursorRecord, JobRecord, PolicyRecord, RunRecord, RunsRecord } from "./record.js";

const LONGEST_MESSAGE = 4000;

/** The runs of a job that has had none. */
export const NO_RUNS: RunsRecord = {
  pending: [],
  tally: { runs: 0, failures: 0, skips: 0, lastDuration: 0, totalDuration: 0 },
  lastRun: null,
};

/** A cursor as it is stored. */
export function toCursorRecord(cursor: Cursor): CursorRecord {
  const { origin, shift, seed, zone, slot, firstSlots, delay, taken, awaitsEnd } = cursor;
  const spent = (slot !== null && isSpent(cursor, cursor.spec)) || undefined;
  return { origin, shift, seed, zone: zone?.name, slot, firstSlots, delay, taken, awaitsEnd, spent };
}

/** A timing as it is stored. */
export function toTimingRecord(spec: JobSpec): Pick<JobRecord, "schedule" | "grid" | "portable"> {
  const portable = spec.isPortable;
  return { schedule: String(spec), grid: portable ? undefined : formatGrid(spec), portable };
}

/** A named job's policy as it is stored. That is all of it but `state`, which is code. */
export function toPolicyRecord({ policy: { state: _, ...policy } }: JobSpec): JobRecord["policy"] {
  return policy satisfies PolicyRecord as JobRecord["policy"];
}

/** The record of a job that has just started its schedule. It throws if the first state cannot be stored. */
export function toNewRecord(cursor: Cursor, call: TaskCall | undefined, transient: boolean, birth: number): JobRecord {
  const { spec } = cursor;
  const { schedule, grid, portable } = toTimingRecord(spec);
  return {
    schedule,
    grid,
    portable,
    policy: toPolicyRecord(spec),
    task: call?.task,
    payload: call?.payload,
    transient,
    birth,
    cursor: toCursorRecord(cursor),
    paused: false,
    history: spec.policy.state ? { ...NO_RUNS, state: storable(spec.policy.state(), "state") } : NO_RUNS,
  };
}

function toRunRecord({ slot, serial, isManual, attempt, at, crashes, deferrals, startedAt }: RunState): RunRecord {
  const started = startedAt === undefined ? undefined : true;
  return { slot, serial, manual: isManual || undefined, attempt, at, crashes, deferrals, started, startedAt };
}

function toErrorRecord(error: unknown): RunsRecord["lastError"] {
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

/** A draft's runs and summary as they are stored. */
export function toRunsRecord(draft: JobState): RunsRecord {
  const { runs, failures, skips, lastDuration, totalDuration, lastRun, lastError, state, failure } = summaryOf(draft);
  const { lastSlot, lastDelay, isCatchingUp, serial, requestedAt, pausedAt } = runsOf(draft);
  const attempts = listRuns(draft.runs);
  const isOwed = (run: RunState): boolean => !isLocal(run) && !run.isSuperseded;
  const unowed = attempts.filter((run) => !isOwed(run) && run.startedAt !== undefined);
  return {
    pending: attempts.filter(isOwed).map(toRunRecord),
    unowed: unowed.length > 0 ? unowed.map(toRunRecord) : undefined,
    requestedAt,
    pausedAt,
    tally: { runs, failures, skips, lastDuration, totalDuration },
    lastRun,
    state,
    lastError: lastError === undefined ? undefined : toErrorRecord(lastError),
    failure,
    lastSlot: lastSlot > -Infinity ? lastSlot : lastRun === null ? undefined : null,
    lastDelay: lastDelay || undefined,
    catchingUp: isCatchingUp || undefined,
    serial: serial || undefined,
  };
}

import type { Policy } from "../dsl/policy.js";
import type { Cursor } from "./cursor.js";
import type { Queue } from "./queue.js";

/** Which run an attempt belongs to. Retries, in this process or a later one, share it. */
export interface RunKey {
  readonly slot: number;
  /** Tells apart runs that may share a slot: manual and continuous ones, and those after a step back. */
  readonly serial?: number;
  /** It is outside the schedule: `runNow()` or `runBetween()` has asked for it. */
  readonly isManual?: boolean;
  /** It is manual, but a process without the job's function has asked for it. So it is owed as a scheduled run is. */
  readonly isRequested?: boolean;
}

/** An attempt that a job still owes. */
export interface PendingRun extends RunKey {
  readonly attempt: number;
  /** The earliest time for the attempt. */
  readonly at: number;
  /** How many of the earlier attempts ended with their process. They use up no retry. It is 0 after an aborting stop. */
  readonly crashes?: number;
  /** How many of them threw a `RetryAfterError`. They use up no retry either. */
  readonly deferrals?: number;
}

/**
 * One attempt at a run. It may be dropped at any point before `running`.
 *
 *     queued ──▶ waiting ──▶ ready ──▶ running ──▶ ended
 *
 * A `queued` attempt is behind other runs of its job. From `waiting` on it has one of the job's `.overlap` places:
 * it waits for its time and a pump, then for the executor. Most attempts begin as `ready`, and retries as `waiting`.
 */
export interface RunState extends PendingRun {
  at: number;
  phase: "queued" | "waiting" | "ready" | "running" | "ended";
  /** The job has been replaced by one that has no such run, so its end is counted and has no other effect. */
  isSuperseded: boolean;
  /** It started while the job was paused, and no later pause has come. */
  hasStartedInPause?: boolean;
  startedAt?: number;
  /** In a draft of a job: the attempt of this process that it stands for. */
  readonly original?: RunState;
  /** In a draft of a job: another process has it. */
  readonly isElsewhere?: boolean;
}

/** The attempts of a job that have not ended. A job that replaces another takes them over. */
export interface JobRuns {
  /** The job that they belong to now. */
  job: JobState;
  /** Those that are `ready` or `running`. */
  active: RunState[];
  /** How many of them are `running`. */
  running: number;
  /** By time. */
  waiting: Queue<RunState> | undefined;
  queued: Queue<RunState> | undefined;
  /** The latest slot that has been run, skipped or passed. */
  lastSlot: number;
  /** The jitter of the latest run, or the longest among runs that have overlapped. */
  lastDelay: number;
  /** The last serial number given to a run. */
  serial: number;
  /** How many runs in a row took no time. */
  streak: number;
  /** Under `.missed("all")`, late runs are being made up. */
  isCatchingUp: boolean;
  /** A run has returned `CancelJob`, so those still under way get no retry. */
  isEnding: boolean;
  /** When a process without the job's function asked for a run that has not been taken yet. */
  requestedAt: number | undefined;
  /** When a one-off was paused, if it is. */
  pausedAt: number | undefined;
  /** Another process has claimed the job. */
  isHeldElsewhere: boolean;
  /** That process has started an attempt. */
  isRunningElsewhere: boolean;
  /** The job's record may know of runs that this process does not, so the job cannot end yet. */
  isUnconfirmed: boolean;
}

/** The counters behind `job.stats`. */
export interface Stats {
  runs: number;
  failures: number;
  skips: number;
  lastDuration: number;
  totalDuration: number;
}

/** What a job's runs have left behind. */
export interface Summary extends Stats {
  lastRun: number | null;
  lastError: unknown;
  /** `run.state` */
  state: unknown;
  /** The run of a one-off that has failed for good, and until when the job is kept. */
  failure: (RunKey & { readonly keptUntil: number }) | undefined;
}

/** A job, as data. `runs` and `summary` are made on first need, which keeps a waiting job small. */
export interface JobState {
  cursor: Cursor;
  phase: "active" | "paused" | "done";
  runs: JobRuns | undefined;
  summary: Summary | undefined;
}

/** A job's policy. */
export function policyOf(job: JobState): Policy {
  return job.cursor.spec.policy;
}

/** A job's runs. */
export function runsOf(job: JobState): JobRuns {
  job.runs ??= {
    job,
    active: [],
    running: 0,
    waiting: undefined,
    queued: undefined,
    lastSlot: -Infinity,
    lastDelay: 0,
    serial: 0,
    streak: 0,
    isCatchingUp: false,
    isEnding: false,
    requestedAt: undefined,
    pausedAt: undefined,
    isHeldElsewhere: false,
    isRunningElsewhere: false,
    isUnconfirmed: false,
  };
  return job.runs;
}

/** A job's summary. */
export function summaryOf(job: JobState): Summary {
  job.summary ??= {
    runs: 0,
    failures: 0,
    skips: 0,
    lastDuration: 0,
    totalDuration: 0,
    lastRun: null,
    lastError: undefined,
    state: policyOf(job).state?.(),
    failure: undefined,
  };
  return job.summary;
}

/** Whether another job has taken over this one's runs. */
export function isReplaced(job: JobState): boolean {
  return job.runs !== undefined && job.runs.job !== job;
}

/** Whether a job is a one-off that has failed for good, and is still kept. */
export function isKeptAsFailed(job: JobState, now: number): boolean {
  return job.phase === "done" && !isReplaced(job) && now < (job.summary?.failure?.keptUntil ?? -Infinity);
}

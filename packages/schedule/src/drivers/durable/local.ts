import type { JobSpec } from "../../dsl/job-spec.js";
import { runElsewhere } from "../../job/drafts.js";
import type { Lease } from "../../job/limits.js";
import { isLocal } from "../../job/runs.js";
import type { JobRuns, PendingRun, RunState } from "../../job/state.js";
import { runFrom } from "./from-record.js";
import type { JobRecord, RunRecord } from "./record.js";

/** What one process knows of a job beyond its record, as it was at one moment. */
export interface Local extends Partial<Pick<JobRuns, "streak" | "serial" | "isEnding" | "isUnconfirmed">> {
  /** Its chains in this process, for a schedule that the text does not tell in full. */
  readonly specs: readonly JobSpec[];
  /** Copies of its attempts. */
  readonly runs: readonly RunState[];
  readonly lastRun?: number | null;
  /** In a store: the lease that the record gets while this process has attempts. */
  readonly lease?: Lease;
}

/** What a process knows of a job that it has never seen. */
export const NOTHING_LOCAL: Local = { specs: [], runs: [] };

/** An attempt for a draft. */
export function draftRun(
  { slot, serial, isManual, isRequested, attempt, at, crashes, deferrals }: PendingRun,
  {
    phase = "queued",
    isSuperseded = false,
    hasStartedInPause,
    startedAt,
    original,
    isElsewhere,
  }: Partial<RunState> = {},
): RunState {
  return {
    slot,
    serial,
    isManual,
    isRequested,
    attempt,
    at,
    crashes,
    deferrals,
    phase,
    isSuperseded,
    hasStartedInPause,
    startedAt,
    original,
    isElsewhere,
  };
}

/** Whether two are the same attempt of the same run. */
export function isSameAttempt(a: RunRecord, b: Omit<RunRecord, "at">): boolean {
  return a.slot === b.slot && a.serial === b.serial && a.attempt === b.attempt;
}

/** Whether a record says that another scheduler has claimed its job. */
export function isClaimedElsewhere({ holder }: JobRecord, { lease }: Local): boolean {
  return holder !== undefined && holder.token !== lease?.token;
}

function takeEntry(entries: RunRecord[], run: RunState): RunRecord | undefined {
  const index = entries.findIndex((entry) => isSameAttempt(entry, run));
  return index < 0 ? undefined : entries.splice(index, 1)[0];
}

/**
 * All the attempts of a job: those that have a place, and those that are to get one. The record says which runs are owed, and this process how far its own attempts have come.
 * One of those that is owed no longer is superseded if it is under way, and is otherwise left out.
 */
export function attemptsOf(record: JobRecord, local: Local): { placed: RunState[]; owed: RunState[] } {
  const pending = [...record.history.pending];
  const unowed = [...(record.history.unowed ?? [])];
  const attempts: RunState[] = [];
  for (const run of local.runs) {
    const isRunning = run.phase === "running";
    if (!isRunning && !isLocal(run) && (run.phase !== "ready" || isClaimedElsewhere(record, local))) continue;
    const owed = isLocal(run) || run.isSuperseded ? undefined : takeEntry(pending, run);
    const isSuperseded = run.isSuperseded || (!owed && !isLocal(run));
    const entry = owed ?? takeEntry(unowed, run);
    const startedAt = entry?.started || (owed && isRunning) ? (run.startedAt ?? entry?.startedAt ?? run.at) : undefined;
    if (isRunning || !isSuperseded) attempts.push({ ...run, isSuperseded, startedAt });
  }
  const addElsewhere = (entry: RunRecord, isOwed: boolean) => {
    const { startedAt = entry.at } = entry;
    attempts.push(runElsewhere(draftRun(runFrom(entry, isOwed), { isSuperseded: !isOwed, startedAt })));
  };
  for (const entry of pending) if (entry.started) addElsewhere(entry, true);
  for (const entry of unowed) addElsewhere(entry, false);
  const unstarted = pending.filter(({ started }) => !started);
  const isQueued = ({ phase }: RunState): boolean => phase === "queued";
  const owed = inOrder([...withOriginals(unstarted, local), ...attempts.filter(isQueued)], local);
  return { placed: attempts.filter((run) => !isQueued(run)), owed };
}

/** Runs that are only owed, each tied to the attempt that this process already has for it. */
function withOriginals(unstarted: readonly RunRecord[], local: Local): RunState[] {
  if (unstarted.length === 0) return [];
  const keyOf = ({ slot, serial, attempt }: PendingRun): string => `${slot} ${serial} ${attempt}`;
  const isIdle = (run: RunState): boolean => !isLocal(run) && (run.phase === "waiting" || run.phase === "queued");
  const known = new Map(local.runs.filter(isIdle).map((run) => [keyOf(run), run.original]));
  return unstarted.map((entry) => draftRun(runFrom(entry, true), { original: known.get(keyOf(entry)) }));
}

/** The record has the order of the owed runs, but only this process knows where its manual ones stand among them. */
function inOrder(runs: RunState[], local: Local): RunState[] {
  if (!runs.some(isLocal)) return runs;
  const order = new Map(local.runs.map(({ original }, index) => [original, index]));
  const indexOf = ({ original }: RunState): number => order.get(original) ?? order.size;
  return runs.sort((a, b) => indexOf(a) - indexOf(b));
}

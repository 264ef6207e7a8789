import type { Policy } from "../dsl/policy.js";
import type { Effects } from "./effects.js";
import { Queue } from "./queue.js";
import type { JobRuns, RunKey, RunState } from "./state.js";

// The lists of a job's attempts, and the `.overlap` rule that they obey.

const timeOf = (run: RunState): number => run.at;

/** Whether an attempt is under way or owed, here or in another process. */
export function isBusy(runs: JobRuns | undefined): boolean {
  if (!runs) return false;
  return runs.active.length > 0 || !!runs.waiting?.size || !!runs.queued?.size || runs.isHeldElsewhere;
}

/** Whether one of the job's `.overlap` places is free. */
export function hasPlace({ active, waiting }: JobRuns, { overlap }: Policy): boolean {
  return active.length + (waiting?.size ?? 0) < (typeof overlap === "number" ? overlap : 1);
}

function areAllManual(runs: Queue<RunState> | undefined): boolean {
  for (let index = 0; index < (runs?.size ?? 0); index++) if (!runs?.at(index)?.isManual) return false;
  return true;
}

/** Whether a run that finds no place may wait for one. A manual run never costs a scheduled one its turn. */
export function mayQueue(
  { active, waiting, queued }: JobRuns,
  { overlap, missed }: Policy,
  isManual: boolean,
): boolean {
  if (isManual) return overlap === "queue" && !queued?.size;
  if (overlap === "queue" && missed?.mode === "all") return true;
  if (!areAllManual(queued)) return false;
  return overlap === "queue" || (active.every((run) => run.isManual) && areAllManual(waiting));
}

/** When the first attempt was due that waits only for the executor, or `Infinity`. */
export function readySince(runs: JobRuns | undefined): number {
  return runs?.active.find(({ phase }) => phase === "ready")?.at ?? Infinity;
}

/** When the first retry is due that has not started, or `Infinity`. A run that was cut off counts as one. */
export function nextRetryTime(runs: JobRuns | undefined): number {
  const isRetry = ({ phase, attempt, crashes }: RunState) =>
    phase !== "running" && (attempt > 1 || crashes !== undefined);
  return listRuns(runs).reduce((first, run) => (isRetry(run) ? Math.min(first, run.at) : first), Infinity);
}

/** Gives an attempt a place, and hands it to the executor. */
export function makeReady(runs: JobRuns, run: RunState, effects: Effects): void {
  run.phase = "ready";
  runs.active.push(run);
  effects.ready(run);
}

/** Gives an attempt a place, in which it waits for its time. */
export function makeWaiting(runs: JobRuns, run: RunState): void {
  run.phase = "waiting";
  runs.waiting ??= new Queue();
  runs.waiting.insert(run, timeOf);
}

/** Puts an attempt behind those that wait for a place. */
export function makeQueued(runs: JobRuns, run: RunState): void {
  run.phase = "queued";
  runs.queued ??= new Queue();
  runs.queued.push(run);
}

/** Frees the place of an attempt that is `ready` or `running`. */
export function removeActive(runs: JobRuns, run: RunState): void {
  runs.active.splice(runs.active.indexOf(run), 1);
}

/** All the attempts, with the queued ones last. */
export function listRuns(runs: JobRuns | undefined): RunState[] {
  return runs ? [...runs.active, ...(runs.waiting?.toArray() ?? []), ...(runs.queued?.toArray() ?? [])] : [];
}

/** Takes out the attempts that have not started, or those of them that `picks` names, and gives them. */
export function withdraw(runs: JobRuns | undefined, effects: Effects, picks?: (run: RunState) => boolean): RunState[] {
  if (!runs || (runs.active.length === runs.running && !runs.waiting?.size && !runs.queued?.size)) return [];
  const all = listRuns(runs);
  const withdrawn: RunState[] = [];
  runs.waiting = runs.queued = undefined;
  for (const run of all) {
    if (run.phase === "running") continue;
    if (!picks || picks(run)) {
      if (run.phase === "ready") removeActive(runs, run);
      effects.withdrawn(run);
      run.phase = "ended";
      withdrawn.push(run);
    } else if (run.phase === "waiting") makeWaiting(runs, run);
    else if (run.phase === "queued") makeQueued(runs, run);
  }
  return withdrawn;
}

/** Whether a run belongs to the call that asked for it, and so ends with its process. */
export function isLocal({ isManual, isRequested }: RunKey): boolean {
  return isManual === true && !isRequested;
}

/** Whether `runBetween()` has asked for a run. The other manual runs have a serial number. */
export function isBackfilled(run: RunState): boolean {
  return run.isManual === true && run.serial === undefined;
}

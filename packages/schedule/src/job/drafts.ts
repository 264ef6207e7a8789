import { pause, setCursor } from "./commands.js";
import type { Effects, JobContext } from "./effects.js";
import { hasPlace, listRuns, makeQueued, makeWaiting } from "./runs.js";
import { type JobState, policyOf, type RunState, runsOf, summaryOf } from "./state.js";
import { end, isOver } from "./transitions.js";

// A stored job is changed on a draft: a state that nobody sees, made from its record. The job then takes the draft on.

/** An attempt that another process has under way. */
export function runElsewhere(run: RunState): RunState {
  return { ...run, phase: "running", isElsewhere: true };
}

/** An attempt that this process is about to line up. */
export function runToStart(run: RunState): RunState {
  return { ...run, phase: "ready" };
}

/** Gives a draft its attempts. Of those that are only `owed`, the first get the free places, and the rest queue. */
export function restoreAttempts(draft: JobState, { placed, owed }: { placed: RunState[]; owed: RunState[] }): void {
  const runs = runsOf(draft);
  addRuns(draft, placed);
  for (const run of owed) (hasPlace(runs, policyOf(draft)) ? makeWaiting : makeQueued)(runs, run);
}

function addRuns(draft: JobState, attempts: readonly RunState[]): void {
  const runs = runsOf(draft);
  for (const run of attempts) {
    if (run.phase === "waiting") makeWaiting(runs, run);
    else if (run.phase === "queued") makeQueued(runs, run);
    else runs.active.push(run);
    if (run.phase === "running") runs.running++;
    if (run.isElsewhere) runs.isHeldElsewhere = runs.isRunningElsewhere = true;
  }
}

/** Gives a draft the phase that its runs and its cursor call for. */
export function restorePhase(draft: JobState, isPaused: boolean, context: JobContext): void {
  if (isOver(draft)) draft.phase = "done";
  // Another process could not take back an attempt that this one had lined up.
  else if (isPaused && draft.runs?.active.some((run) => run.phase === "ready" && !run.isManual)) pause(draft, context);
  else if (isPaused) draft.phase = "paused";
}

/** Makes a job what its draft has become. `announce` emits the draft's events, which come before the job's end. */
export function takeOn(job: JobState, draft: JobState, context: JobContext, announce: () => void): void {
  setCursor(job, draft.cursor, context);
  // An attempt under way may be using the state.
  const { state } = summaryOf(job);
  Object.assign(summaryOf(job), summaryOf(draft), { state });
  takeOnRuns(job, draft, context.effects);
  announce();
  if (draft.phase === "done") end(job, context);
  else job.phase = draft.phase;
}

function takeOnRuns(job: JobState, draft: JobState, effects: Effects): void {
  const left = new Set(listRuns(job.runs));
  const drafted = listRuns(draft.runs).filter(({ isElsewhere }) => !isElsewhere);
  const runs = Object.assign(runsOf(job), runsOf(draft), { job, active: [] as RunState[], running: 0 });
  runs.waiting = runs.queued = undefined;
  const attempts = drafted.map((wanted) => {
    const run = wanted.original ?? effects.createRun(job, wanted);
    const before = left.delete(run) ? run.phase : undefined;
    run.phase = wanted.phase;
    run.at = wanted.at;
    run.isSuperseded = wanted.isSuperseded;
    run.hasStartedInPause = wanted.hasStartedInPause;
    if (run.phase === "ready" && before !== "ready") effects.ready(run);
    else if (run.phase === "queued" && !before) effects.queued(run);
    else if (run.phase === "waiting" && before === "queued" && !run.isManual) effects.withdrawn(run);
    return run;
  });
  addRuns(job, attempts);
  for (const run of left) {
    if (run.phase !== "running") effects.withdrawn(run);
    run.phase = "ended";
  }
}

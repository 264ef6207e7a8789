import { addTags, NO_TAGS } from "../api/tags.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { graceOf } from "../dsl/policy.js";
import { countsFromEnd, isOneOff } from "../dsl/timing.js";
import { restartCursor } from "./change-schedule.js";
import { type Cursor, dueTime, isSpent, passSlots, startCursor, stepBack } from "./cursor.js";
import type { JobContext } from "./effects.js";
import { isBusy, listRuns, makeReady, withdraw } from "./runs.js";
import { isReplaced, type JobState, policyOf, type RunState, runsOf, summaryOf } from "./state.js";
import { end, guard, isOver, reconcile, restoreRuns, takeDue, takeManual } from "./transitions.js";

/** Asks for a run outside the schedule: one for now, or that of a `slot`, or the `retry` of such a run, which is due. */
export interface ManualRun {
  readonly type: "runNow";
  readonly slot?: number;
  readonly retry?: RunState;
}

/** What a user, or the scheduler on a user's behalf, asks of a job. */
export type Command =
  | { readonly type: "pause" | "resume" | "requeue" }
  | { readonly type: "cancel"; readonly abort?: boolean }
  /** Asks for a run in a process that has the job's function. */
  | { readonly type: "request" }
  | ManualRun
  | { readonly type: "tag"; readonly tags: readonly string[] }
  /** `isHeld` says that a limit or a pause of its task keeps the job from starting. */
  | { readonly type: "reschedule"; readonly spec: JobSpec; readonly isHeld?: boolean }
  /** Drops attempts that have not started. */
  | { readonly type: "withdraw"; readonly runs: readonly RunState[] }
  /** The wall clock has been set back by `-step`. */
  | { readonly type: "stepBack"; readonly step: number }
  /** The scheduler has another clock. */
  | { readonly type: "replan" };

/** Applies a command. A job that is done takes only `cancel`, `requeue` and `reschedule`. If it throws, nothing has changed. */
export function applyCommand(job: JobState, command: Command, now: number, context: JobContext): void {
  if (job.phase === "done" && !["cancel", "requeue", "reschedule"].includes(command.type)) return;
  switch (command.type) {
    case "tag": {
      const spec = job.cursor.spec.withPolicy({ tags: addTags(policyOf(job).tags ?? NO_TAGS, command.tags) });
      setCursor(job, { ...job.cursor, spec }, context);
      break;
    }
    case "pause":
      if (job.phase === "active" && isOneOff(job.cursor.spec)) runsOf(job).pausedAt = now;
      if (job.runs) job.runs.requestedAt = undefined;
      pause(job, context);
      break;
    case "resume":
      resume(job, now, context);
      break;
    case "runNow":
      runNow(job, command, now, context);
      break;
    case "reschedule":
      if (command.isHeld) withdraw(job.runs, context.effects, (run) => run.attempt === 1 && !run.isManual);
      reschedule(job, command.spec, now, context);
      break;
    case "requeue":
      requeue(job, now, context);
      break;
    case "cancel":
      cancel(job, context);
      if (command.abort) context.effects.aborted(job);
      break;
    case "request":
      runsOf(job).requestedAt ??= now;
      break;
    case "withdraw":
      withdraw(job.runs, context.effects, (run) => command.runs.includes(run.original ?? run));
      break;
    case "stepBack":
      followStep(job, command.step, now, context);
      break;
    case "replan":
      replan(job, now, context);
  }
  reconcile(job, now, context);
}

/** Ends a job, and does not keep it as failed. */
export function cancel(job: JobState, context: JobContext): void {
  if (job.summary && !isReplaced(job)) job.summary.failure = undefined;
  end(job, context);
}

/** Drops the attempts that have not started. If they are all that the job has left, it keeps them for after the pause. */
export function pause(job: JobState, context: JobContext): void {
  const { cursor } = job;
  job.phase = "paused";
  for (const run of job.runs?.active ?? []) run.hasStartedInPause &&= false;
  const owed = withdraw(job.runs, context.effects).filter((run) => !run.isManual);
  const taken = Math.max(0, cursor.taken - owed.filter((run) => run.attempt === 1).length);
  if (isSpent({ slot: cursor.slot, taken }, cursor.spec)) restoreRuns(job, owed, context);
  else cursor.taken = taken;
}

function resume(job: JobState, now: number, context: JobContext): void {
  if (job.phase !== "paused") return;
  job.phase = "active";
  const runs = runsOf(job);
  const { pausedAt = Infinity } = runs;
  const { spec } = job.cursor;
  const due = dueTime(job.cursor) ?? Infinity;
  runs.streak = 0;
  runs.pausedAt = undefined;
  // To drop a one-off's run would end the job, so that run is a late one. If it is too late, no backlog may excuse that.
  if (!isOneOff(spec)) passDue(job, now, context);
  else if (due > pausedAt && now - due > graceOf(spec.policy)) takeDue(job, now, context);
}

/** Moves past the slots up to `now`, without a run or a skip. */
export function passDue(job: JobState, now: number, context: JobContext): void {
  guard(job, now, context, () => passSlots(job.cursor, now, context));
}

function runNow(job: JobState, { slot, retry }: ManualRun, now: number, context: JobContext): void {
  const runs = runsOf(job);
  const { effects } = context;
  if (!retry) takeManual(job, { slot: slot ?? now, isBackfill: slot !== undefined }, now, context);
  else
    for (const run of withdraw(runs, effects, (run) => (run.original ?? run) === retry))
      makeReady(runs, effects.createRun(job, run), effects);
}

function reschedule(job: JobState, chain: JobSpec, now: number, context: JobContext): void {
  const policy = policyOf(job);
  const tags = addTags(policy.tags ?? NO_TAGS, chain.policy.tags ?? NO_TAGS);
  const spec = chain.withPolicy({ ...policy, ...chain.policy, tags });
  setCursor(job, restartCursor(spec, job.cursor, job.runs?.lastSlot ?? -Infinity, now, context), context);
  if (chain.policy.state) summaryOf(job).state = chain.policy.state();
  if (job.summary) job.summary.failure = undefined;
  if (job.runs) job.runs.isEnding = false;
  // Its last run has ended in another process, just before this change got there.
  if (job.phase === "done") job.phase = "active";
  awaitRunUnderWay(job);
  if (isOver(job)) context.effects.hasNothingToRun(job);
}

/** For a job whose schedule has just started afresh. One that counts from the end of a run counts from any that is under way or owed. */
export function awaitRunUnderWay({ cursor, runs }: JobState): void {
  const { spec } = cursor;
  if (countsFromEnd(spec) && !spec.steps.starting && !spec.steps.immediately && isBusy(runs)) cursor.awaitsEnd = true;
}

function requeue(job: JobState, now: number, context: JobContext): void {
  const summary = summaryOf(job);
  if (job.phase !== "done" || !summary.failure) return;
  const { slot, serial } = summary.failure;
  summary.failure = undefined;
  job.phase = "active";
  restoreRuns(job, [{ slot, serial, attempt: 1, at: now }], context);
}

/** Gives a job another cursor, whose policy may have other tags. */
export function setCursor(job: JobState, cursor: Cursor, context: JobContext): void {
  const before = policyOf(job).tags;
  job.cursor = cursor;
  if (before !== policyOf(job).tags) context.effects.retagged(job, before ?? NO_TAGS);
}

function followStep(job: JobState, step: number, now: number, context: JobContext): void {
  const { runs } = job;
  for (const run of listRuns(runs)) run.at += step;
  if (runs?.requestedAt !== undefined) runs.requestedAt += step;
  guard(job, now, context, () => {
    if (stepBack(job.cursor, step, now, context) && runs) runs.lastSlot += step;
  });
}

/** Starts the schedule again from now, on the scheduler's new clock. */
function replan(job: JobState, now: number, context: JobContext): void {
  const { spec, taken } = job.cursor;
  const unstarted = withdraw(job.runs, context.effects).filter((run) => run.attempt === 1 && !run.isManual);
  if (job.runs) job.runs.lastSlot = -Infinity;
  guard(job, now, context, () => {
    job.cursor = startCursor(spec, now, context);
  });
  job.cursor.taken = Math.max(0, taken - unstarted.length);
}

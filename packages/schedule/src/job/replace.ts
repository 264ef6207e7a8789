import { afterLastRun, continueCursor, restartCursor, sharesSlots } from "./change-schedule.js";
import { awaitRunUnderWay, passDue } from "./commands.js";
import type { JobContext } from "./effects.js";
import { withdraw } from "./runs.js";
import { type JobState, policyOf, type RunState, summaryOf } from "./state.js";

// What becomes of a job when another is registered under its name. `job` has just started its own schedule.

/** How a new job compares with the one that has its name. */
export interface Comparison {
  /** Their schedules differ at most in filters and jitter. */
  readonly hasSameGrid: boolean;
  /** The new job is made from data. */
  readonly isFromData: boolean;
  /** So was the old one. */
  readonly wasFromData: boolean;
}

const lastSlotOf = ({ runs }: JobState): number => runs?.lastSlot ?? -Infinity;

/**
 * The rule for stored and enqueued jobs: the new code wins, but the summary and a pause stay, and so does the schedule
 * if it has the same grid. Gives whether the schedule has been carried on.
 */
export function carryOver(job: JobState, old: JobState, how: Comparison, now: number, context: JobContext): boolean {
  const { spec } = job.cursor;
  const lastSlot = lastSlotOf(old);
  const again = how.isFromData && how.wasFromData ? afterLastRun(spec, old.cursor, lastSlot, now, context) : undefined;
  const isCarried = again?.isCarried ?? how.hasSameGrid;
  job.cursor = again?.cursor ?? (isCarried ? continueCursor : restartCursor)(spec, old.cursor, lastSlot, now, context);
  job.summary = summaryOf(old);
  if (job.summary.state === undefined) job.summary.state = policyOf(job).state?.();
  if (old.phase === "paused") job.phase = "paused";
  // What a job made from data still owes was for the old payload.
  takeOverRuns(job, old, () => isCarried || !how.isFromData, context);
  if (isCarried) return true;
  job.summary.failure = undefined;
  awaitRunUnderWay(job);
  return false;
}

/** The rule for `.do()` without a store: the job starts afresh, and keeps only the runs that both schedules have. */
export function startOver(job: JobState, old: JobState, now: number, context: JobContext): void {
  // The new job has no pause, but what fell in the old one's stays dropped.
  if (old.phase === "paused") passDue(old, now, context);
  job.cursor = restartCursor(job.cursor.spec, old.cursor, lastSlotOf(old), now, context);
  takeOverRuns(job, old, sharesSlots(job.cursor, old.cursor), context);
  awaitRunUnderWay(job);
}

/** Undoes {@link takeOverRuns}: the new job has turned out to have nothing of the old one, whose runs end as its own. */
export function returnRuns(job: JobState, old: JobState): void {
  if (old.runs) old.runs.job = old;
  job.runs = job.summary = undefined;
}

/** Ends the old job, and gives its runs to the new one. Those that `keeps` does not name neither start nor get a retry. */
export function takeOverRuns(
  job: JobState,
  old: JobState,
  keeps: (slot: number) => boolean,
  context: JobContext,
): void {
  const { runs } = old;
  if (runs) {
    const isKept = (run: RunState): boolean => (run.isManual ? run.isRequested === true : keeps(run.slot));
    withdraw(runs, context.effects, (run) => !isKept(run));
    for (const run of runs.active) run.isSuperseded ||= !isKept(run);
    job.runs = Object.assign(runs, { job, isEnding: false });
  }
  if (old.phase !== "done") context.effects.done(old);
  old.phase = "done";
}

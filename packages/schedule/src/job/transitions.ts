import { CancelJob } from "../api/job.js";
import { DEFAULT_LIMIT } from "../dsl/policy.js";
import { countsFromEnd, hasExceptions, isOneOff } from "../dsl/timing.js";
import { ScheduleError } from "../time/errors.js";
import { LAST_INSTANT } from "../time/units.js";
import { nextOf } from "../triggers/trigger.js";
import { countFromEnd, dueTime, isSpent, isStillKept, moveTo, slotsOf } from "./cursor.js";
import type { JobContext, Outcome } from "./effects.js";
import { type DueSlots, findDueSlots, TOLERANCE } from "./missed.js";
import { planRetry, refuseLongWait } from "./retry.js";
import {
  hasPlace,
  isBackfilled,
  isBusy,
  isLocal,
  listRuns,
  makeQueued,
  makeReady,
  makeWaiting,
  mayQueue,
  removeActive,
  withdraw,
} from "./runs.js";
import { type Span, seenAt } from "./spans.js";
import { type JobState, type PendingRun, policyOf, type RunState, runsOf, summaryOf } from "./state.js";

// What happens to a job, in the order of its life. `commands.ts` has what can be asked of it.
// Each transition changes the state in place, writes what
// follows to `context.effects`, and ends with `reconcile`. None sets a timer, does I/O, or calls a job or a listener.

/** A run is given up when this many of its attempts have ended with their process. */
export const MOST_CRASHES = 5;

// 1. A job is registered.

/** A job has been registered, or has got another schedule. */
export function open(job: JobState, now: number, context: JobContext): void {
  if (isOver(job)) context.effects.hasNothingToRun(job);
  reconcile(job, now, context);
}

// 2. It falls due.

/** When {@link takeDue} next has something to do, or `null`. */
export function wakeTime({ phase, cursor, runs }: JobState): number | null {
  if (phase === "done") return null;
  const waiting = runs?.waiting?.at(0);
  // A pause drops the manual runs, so one that waits in it has been asked for since.
  const owed = phase === "active" || waiting?.isRequested ? waiting?.at : undefined;
  const slot = phase === "active" ? dueTime(cursor) : null;
  const time = Math.min(slot ?? Infinity, owed ?? Infinity, runs?.requestedAt ?? Infinity);
  return time === Infinity ? null : time;
}

/** Makes ready the waiting attempts whose time has come, and turns the slots that are due into runs, or skips them. */
export function takeDue(job: JobState, now: number, context: JobContext): void {
  const runs = runsOf(job);
  if (job.phase === "active" && !runs.isHeldElsewhere) takeSlots(job, takeWaiting(job, now, context), now, context);
  else if (job.phase === "paused" && !runs.isHeldElsewhere && runs.waiting?.at(0)?.isRequested)
    takeWaiting(job, now, context);
  takeRequest(job, now, context);
  reconcile(job, now, context);
}

/**
 * {@link takeDue} for a job that nobody could look at while it waited for a place, or while it ran. It is taken at each
 * of the times at which it would have been in memory, which the `spans` of that wait tell.
 */
export function takeDueAsSeen(job: JobState, spans: readonly Span[], now: number, context: JobContext): void {
  let time = -Infinity;
  for (let looks = 0; looks < DEFAULT_LIMIT && !job.runs?.isHeldElsewhere; looks++) {
    time = Math.max(time, seenAt(spans, wakeTime(job) ?? Infinity));
    if (time >= now) break;
    takeDue(job, time, context);
  }
  takeDue(job, now, context);
}

/** Turns a request into a run, or skips it. */
export function takeRequest(job: JobState, now: number, context: JobContext): void {
  const runs = runsOf(job);
  const slot = runs.requestedAt;
  if (slot === undefined || job.phase === "done" || runs.isHeldElsewhere) return;
  runs.requestedAt = undefined;
  takeManual(job, { slot, isRequested: true }, now, context);
}

/** Makes a manual run, or skips it as an overlap. All but a backfill's get a serial number. */
export function takeManual(
  job: JobState,
  { slot, isRequested, isBackfill }: { slot: number; isRequested?: true; isBackfill?: boolean },
  now: number,
  context: JobContext,
): void {
  const runs = runsOf(job);
  const policy = policyOf(job);
  // A backfill's slot is a run of its own, which no queued one stands in for.
  const mayWait = isBackfill ? policy.overlap === "queue" && runs.active.length > 0 : mayQueue(runs, policy, true);
  if (runs.isHeldElsewhere || !(hasPlace(runs, policy) || mayWait)) skip(job, slot, "overlap", context);
  else {
    const serial = isBackfill ? undefined : ++runs.serial;
    admit(job, { slot, serial, isManual: true, isRequested, attempt: 1, at: now }, context);
  }
}

/** The first half of {@link takeDue}. Gives the time of the earliest attempt that it has taken, or `Infinity`. */
export function takeWaiting(job: JobState, now: number, context: JobContext): number {
  const runs = runsOf(job);
  if (!runs.waiting) return Infinity;
  const earliest = runs.waiting.at(0)?.at ?? Infinity;
  while ((runs.waiting?.at(0)?.at ?? Infinity) <= now) {
    const run = runs.waiting?.shift() as RunState;
    if ((run.crashes ?? 0) < MOST_CRASHES) makeReady(runs, run, context.effects);
    else giveUp(job, run, now, context);
  }
  return earliest <= now ? earliest : Infinity;
}

/**
 * Turns the slots that are due into runs, or skips them. A slot that finds no place is an overlap, unless it may wait for one.
 * Those from `overdueSince` on may: they fell due while an attempt lay waiting for a pump, and not while it ran.
 */
function takeSlots(job: JobState, overdueSince: number, now: number, context: JobContext): void {
  const { cursor } = job;
  const { spec } = cursor;
  const { policy } = spec;
  const runs = runsOf(job);
  if (hasExceptions(spec)) dropExcepted(job, now, context);
  const due = dueTime(cursor);
  if (due === null || due > now) return;

  const first = cursor.slot as number;
  const makesUpAll = policy.missed?.mode === "all";
  if (makesUpAll && now - due > TOLERANCE) runs.isCatchingUp = true;
  // The only run of a one-off is never skipped for another.
  const isOverlap = !hasPlace(runs, policy) && !isOneOff(spec);
  if (isOverlap && !runs.isCatchingUp && now < first + runs.lastDelay && !mayQueue(runs, policy, false)) {
    // The run in the way was delayed by jitter. It is a true overlap only if it is still there after as long a delay.
    cursor.delay = runs.lastDelay;
    return;
  }

  const { slots, missed } = advance(job, first, now, context);
  // A predicate or a trigger is user code, and may have paused or cancelled the job.
  if (job.phase !== "active") return;
  if (makesUpAll && slots.length > 1) runs.isCatchingUp = true;
  const { times = Infinity } = spec.steps;
  const room = makesUpAll ? (policy.missed?.limit ?? DEFAULT_LIMIT) - (runs.queued?.size ?? 0) : Infinity;
  for (const slot of missed) skip(job, slot, "missed", context);
  for (const [index, slot] of slots.entries()) {
    if (cursor.taken >= times) break;
    if (index >= room) skip(job, slot, "missed", context);
    else if (!isOverlap || runs.isCatchingUp || slot >= overdueSince || mayQueue(runs, policy, false))
      takeSlot(job, slot, Math.max(slot, due), context);
    else skip(job, slot, "overlap", context);
  }
}

/** Makes a slot's first attempt, which was due `at`. */
function takeSlot(job: JobState, slot: number, at: number, context: JobContext): void {
  const { cursor } = job;
  const { continuous, jitter } = cursor.spec.steps;
  const runs = runsOf(job);
  const serial = continuous ? ++runs.serial : cursor.shift < 0 ? -cursor.shift : undefined;
  // Of several runs, any may be the one that the next slot waits for.
  runs.lastDelay = Math.max(at - slot, jitter && isBusy(runs) ? runs.lastDelay : 0);
  cursor.taken++;
  admit(job, { slot, serial, attempt: 1, at }, context);
}

/** Moves past the due slots that an `.except` predicate, asked again, drops. */
function dropExcepted(job: JobState, now: number, context: JobContext): void {
  const { cursor } = job;
  guard(job, now, context, () => {
    while ((dueTime(cursor) ?? Infinity) <= now && !isStillKept(cursor, cursor.slot as number))
      moveTo(cursor, nextOf(slotsOf(cursor), cursor.slot as number), context);
  });
}

/** Moves the cursor past the slots that are due, and gives them. If the trigger fails, the first one still runs. */
function advance(job: JobState, first: number, now: number, context: JobContext): DueSlots {
  const { cursor } = job;
  let due: DueSlots;
  try {
    due = findDueSlots(cursor, first, now, context.lastPump);
    if (countsFromEnd(cursor.spec)) cursor.awaitsEnd = true;
    else moveTo(cursor, due.next, context);
  } catch (error) {
    due = { slots: [first], missed: [], last: first, next: null };
    failSchedule(job, error, now, context);
  }
  runsOf(job).lastSlot = due.last;
  return due;
}

/** Gives a new attempt one of the job's places, or queues it for one. */
function admit(job: JobState, pending: PendingRun, { effects }: JobContext): void {
  const runs = runsOf(job);
  const run = effects.createRun(job, pending);
  if (!runs.queued?.size && hasPlace(runs, policyOf(job))) makeReady(runs, run, effects);
  else {
    makeQueued(runs, run);
    effects.queued(run);
  }
}

function skip(job: JobState, slot: number, reason: "overlap" | "missed", context: JobContext): void {
  summaryOf(job).skips++;
  context.effects.skipped(job, slot, reason);
}

// 3. An attempt starts, and ends.

/** The executor is about to call the job's function. */
export function startAttempt(job: JobState, run: RunState, now: number): void {
  run.phase = "running";
  run.startedAt = now;
  if (job.phase === "paused") run.hasStartedInPause = true;
  runsOf(job).running++;
  summaryOf(job).lastRun = now;
}

/** An attempt has ended. `starter` is the job whose function it called, which `job` may have replaced since. */
export function finishAttempt(
  job: JobState,
  starter: JobState,
  run: RunState,
  reported: Outcome,
  now: number,
  context: JobContext,
): void {
  const { cursor } = job;
  const outcome = refuseLongWait(reported, now);
  const runs = runsOf(job);
  removeActive(runs, run);
  if (run.phase === "running") runs.running--;
  run.phase = "ended";

  if (outcome.kind === "missed") {
    cursor.taken = Math.max(0, cursor.taken - 1);
    skip(job, run.slot, "missed", context);
  } else {
    count(starter, outcome);
    runs.streak = outcome.duration === 0 ? runs.streak + 1 : 0;
    if (outcome.kind !== "succeeded") retryOrFail(job, run, outcome, now, context);
    else {
      context.effects.succeeded(run, outcome);
      if (outcome.value === CancelJob && starter === job && !run.isSuperseded) endSchedule(job, context);
    }
  }

  // A slot that was put off for this run need wait no longer.
  if (cursor.delay > 0 && cursor.delay === runs.lastDelay && cursor.slot !== null && cursor.slot <= now)
    cursor.delay = Math.min(cursor.delay, now - cursor.slot);
  while (runs.queued?.size && hasPlace(runs, cursor.spec.policy)) {
    if (job.phase !== "active" && !runs.queued.at(0)?.isManual) break;
    makeReady(runs, runs.queued.shift() as RunState, context.effects);
  }
  reconcile(job, now, context);
}

function count(job: JobState, { kind, value, duration }: Outcome): void {
  const summary = summaryOf(job);
  summary.runs++;
  if (kind !== "succeeded") summary.failures++;
  summary.lastError = kind === "succeeded" ? undefined : value;
  summary.lastDuration = duration;
  summary.totalDuration += duration;
}

function retryOrFail(job: JobState, run: RunState, outcome: Outcome, now: number, context: JobContext): void {
  const { cursor, phase } = job;
  const runs = runsOf(job);
  const { slot, serial, isManual, isRequested, attempt, crashes, deferrals } = run;
  const key = { slot, serial, isManual, isRequested };
  const isWanted = phase !== "done" && !runs.isEnding && !run.isSuperseded;
  // A pause drops retries, unless that would end the job, or a backfill was asked for during it.
  const outlastsPause = isManual ? isBackfilled(run) && run.hasStartedInPause : isSpent(cursor, cursor.spec);
  const mayRetry = isWanted && (phase === "active" || outlastsPause);
  const retry = mayRetry ? planRetry(cursor, run, outcome.value, now, context) : undefined;
  const isOwedAgain = outcome.kind === "cutOff" && isWanted && !isLocal(run);
  if (retry) makeWaiting(runs, context.effects.createRun(job, { ...key, attempt: attempt + 1, crashes, ...retry }));
  else if (isOwedAgain)
    makeWaiting(
      runs,
      context.effects.createRun(job, { ...key, attempt, crashes: crashes ?? 0, deferrals, at: run.at }),
    );
  else if (isWanted) keepAsFailed(job, run, now, context);
  context.effects.failed(run, outcome.value, retry !== undefined || isOwedAgain);
}

function giveUp(job: JobState, run: RunState, now: number, context: JobContext): void {
  const message = `The run was given up, because its process ended in the middle of it ${MOST_CRASHES} times.`;
  const error = new ScheduleError("CRASHED", message);
  const last = context.effects.createRun(job, { ...run, attempt: run.attempt - 1 });
  run.phase = last.phase = "ended";
  summaryOf(job).lastError = error;
  keepAsFailed(job, run, now, context);
  context.effects.failed(last, error, false);
}

function keepAsFailed(job: JobState, { slot, serial, isManual }: RunState, now: number, context: JobContext): void {
  const { cursor } = job;
  if (isManual || context.keepFailed === 0 || !isOneOff(cursor.spec) || !isSpent(cursor, cursor.spec)) return;
  // After a reschedule, a later run may have the last word.
  if (listRuns(job.runs).some((run) => !run.isManual && !run.isSuperseded)) return;
  summaryOf(job).failure = { slot, serial, keptUntil: Math.min(now + context.keepFailed, LAST_INSTANT) };
}

/** After `CancelJob`, leaves the job no further run, so that it ends with those under way. */
export function endSchedule(job: JobState, context: JobContext): void {
  job.cursor.slot = null;
  runsOf(job).isEnding = true;
  withdraw(job.runs, context.effects);
}

// 4. Its runs move between processes.

/** Takes on attempts that are owed. They wait for a pump. */
export function restoreRuns(job: JobState, owed: readonly PendingRun[], { effects }: JobContext): void {
  for (const pending of owed) {
    const runs = runsOf(job);
    const run = effects.createRun(job, pending);
    if (!runs.queued?.size && hasPlace(runs, policyOf(job))) makeWaiting(runs, run);
    else makeQueued(runs, run);
  }
}

/** Takes the owed attempts that have not started back from the executor, so that any process may take them. */
export function releaseRuns(job: JobState, context: JobContext): void {
  if (!job.runs?.active.some((run) => run.phase === "ready" && !isLocal(run))) return;
  restoreRuns(
    job,
    withdraw(job.runs, context.effects, (run) => !isLocal(run)),
    context,
  );
}

// 5. It ends.

/** Whether a job has nothing left to do. */
export function isOver({ cursor, runs }: JobState): boolean {
  return isSpent(cursor, cursor.spec) && !isBusy(runs) && runs?.requestedAt === undefined && !runs?.isUnconfirmed;
}

/** Draws what follows from any change: free places are filled, the next period begins, and a job with nothing left ends. */
export function reconcile(job: JobState, now: number, context: JobContext): void {
  const { runs, cursor } = job;
  if (job.phase === "done") return;
  // A manual run may keep a failed one-off alive until it gets another schedule.
  if (job.summary?.failure && !isSpent(cursor, cursor.spec)) job.summary.failure = undefined;
  while (runs?.queued?.size && hasPlace(runs, cursor.spec.policy)) {
    const run = runs.queued.shift() as RunState;
    if (!run.isManual) context.effects.withdrawn(run);
    makeWaiting(runs, run);
  }
  if (isBusy(runs)) return;
  if (runs?.isCatchingUp && (dueTime(cursor) ?? Infinity) > now) runs.isCatchingUp = false;
  if (cursor.awaitsEnd) beginPeriod(job, now, context);
  if (isOver(job)) end(job, context);
}

function beginPeriod(job: JobState, now: number, context: JobContext): void {
  guard(job, now, context, () => countFromEnd(job.cursor, now, job.runs?.streak ?? 0, context));
}

/** Ends a job. Attempts under way go on. */
export function end(job: JobState, context: JobContext): void {
  if (job.phase === "done") return;
  job.phase = "done";
  withdraw(job.runs, context.effects);
  context.effects.done(job);
}

/** Moves the cursor. If the trigger fails, the schedule ends with an `error` event. */
export function guard(job: JobState, now: number, context: JobContext, move: () => void): void {
  try {
    move();
  } catch (error) {
    failSchedule(job, error, now, context);
  }
}

function failSchedule(job: JobState, error: unknown, now: number, { effects }: JobContext): void {
  const slot = job.cursor.slot ?? now;
  job.cursor.slot = null;
  const cause = error instanceof ScheduleError && error.cause !== undefined ? error.cause : error;
  effects.failed(effects.createRun(job, { slot, attempt: 1, at: slot }), cause, false);
}

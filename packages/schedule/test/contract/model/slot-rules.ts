import { ok } from "node:assert";
import { excuse } from "./account";
import { allows, graceOf, hasGrid, isExcepted, isInWindow, isOneOff, windowOf } from "./grid";
import { MINUTE, SECOND } from "./plans";
import { REST } from "./processes";

// Each slot is run, skipped, merged or dropped by a control, exactly once, and for a reason that the manual gives.

const isOwed = ({ duty }) => duty === "owed";

/** Takes a slot off the open ones, and gives it if it was among them. */
function close(job, { slot: at, now }, fate) {
  ok(at <= now, "a slot came early");
  const slot = job.open.find((each) => each.at === at);
  const isLoose = !hasGrid(job.timing) || at <= job.looseUntil;
  ok(slot || !job.closed.has(at) || job.hasBeenContinuous, "a slot came twice");
  ok(slot || isLoose, "the schedule has no such slot");
  job.open = job.open.filter((each) => each !== slot);
  job.closed.set(at, fate);
  return slot;
}

export function checkRun(job, entry) {
  const { slot: at, now } = entry;
  const { schedule, timing, policy } = job;
  const slot = close(job, entry, "run");
  ok(slot?.duty !== "dropped" || !hasGrid(timing), "a slot ran that a control had dropped");
  const isOwn = slot ? !slot.isInherited : !hasGrid(timing) && at > schedule.origin;
  const isImmediate = timing.immediately && at === schedule.origin;
  job.mayHaveCounted++;
  job.everRun.add(at);
  if (!isOwn) return;

  ok(job.counted.push(at) <= (timing.times ?? Infinity), "more runs than .times");
  if (job.counted.length === timing.times)
    ok(![...job.closed].some(([other, fate]) => other > at && fate === "skip"), "a skip beyond .times");
  if (job.policies.length > 1 || isImmediate) return;
  ok(allows(schedule, at), "a slot outside the filters");
  ok(policy.missed || now - at <= MINUTE + job.jitter || isInWindow(timing, now), "a late run outside its window");
  if (timing.kind === "afterCompletion")
    ok(at >= (job.lastEnd ?? schedule.origin) + timing.period, "a period was cut short");
}

export function checkSkip(job, entry) {
  const { slot: at, now, reason } = entry;
  if (reason === "overlap" && job.manualSlots.has(at)) {
    // It is the manual run's, or else the slot's of the same millisecond.
    job.open.filter((slot) => slot.at === at).forEach(excuse);
    return;
  }
  const cutOff = job.retries.find((run) => run.slot === at && run.attempt === 1);
  if (cutOff && reason === "missed") {
    // A run that a stop has cut off, or that is requeued, starts over, and so keeps to its window too.
    ok(job.policies.some(({ missed }) => !missed) && now - at > MINUTE, "missed for no reason");
    job.retries = job.retries.filter((run) => run !== cutOff);
    job.counted = job.counted.filter((run) => run !== at);
    return;
  }
  const isLeftOver = !job.open.some((slot) => slot.at === at) && !job.isLive;
  if (isLeftOver && !hasGrid(job.timing)) return;
  const slot = close(job, entry, "skip");
  // A listener may have changed the job between the skip and its event.
  if (job.changedAt === now || slot?.isInherited) return;
  const { timing, policy } = job;
  ok(job.counted.filter((run) => run < at).length < (timing.times ?? Infinity), "a skip beyond .times");
  const runsAll = policy.missed?.mode === "all";
  if (reason === "missed") {
    const isClosed = windowOf(timing) && (!isInWindow(timing, now) || isExcepted(timing, now));
    const isOutside = !policy.missed && now - at > MINUTE && isClosed;
    ok(now - at > graceOf(policy.missed) || isOutside || (runsAll && policy.missed.limit), "missed for no reason");
  } else {
    const ahead = job.underWay.length + job.retries.length + job.open.filter((other) => other.at < at).length;
    ok(
      ahead > 0 || job.manualSlots.size > 0 || !hasGrid(timing) || job.looseUntil > -Infinity,
      "an overlap with nothing",
    );
    ok(!runsAll || policy.overlap !== "queue", 'a slot was skipped as an overlap under "all" and "queue"');
    ok(!isOneOff(timing), "a one-off was skipped as an overlap");
    ok(!runsAll || now - at <= SECOND + job.maxJitter, 'a late slot was skipped as an overlap under .missed("all")');
  }
}

/** The job has been seen to be done. */
export function checkEnd(job) {
  ok(job.isSpent !== false, "a job ended with runs left");
}

/** The job has nothing under way or waiting, the scheduler has room, and a pump has just looked. */
export function checkNoneLost(job, now) {
  const due = job.open.filter((slot) => slot.at + job.maxJitter <= now);
  const lost = due.find(isOwed);
  ok(!lost || job.mayHaveCounted >= job.timing.times, `slot ${lost?.at} of ${job.name} is lost`);
  job.open = job.open.filter((slot) => !due.includes(slot));
}

/** The same, but the loop has looked, and has gone on until nothing was due. */
export function checkIdle(job, now) {
  const { schedule, timing } = job;
  checkNoneLost(job, now);
  if (!job.isLive) return;
  ok(!job.isSpent || job.open.length > 0, `${job.name} has nothing left, and is not done`);
  if (hasGrid(timing)) return;
  const period = timing.period ?? REST;
  const end = now - job.maxJitter;
  const hasStalled = job.activeAt + period <= end && allows(schedule, end - period) && allows(schedule, end);
  ok(!hasStalled, `${job.name} has stalled`);
}

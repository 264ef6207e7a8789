import { equal, ok } from "node:assert";
import { excuse } from "./account";
import { isOneOff } from "./grid";
import { TIMEOUT } from "./plans";
import { checkRun } from "./slot-rules";

// Attempts keep to the limits, and each run is tried as often and as late as its policy says.

export function checkStart(job, entry) {
  const { id, slot, attempt, process } = entry;
  const retry = job.retries.findLast(
    (run) => run.id === id && (run.duty !== "dropped" || attempt > 1) && run.attempt <= attempt,
  );
  const isManual = retry?.isManual ?? (id.includes("#") && job.manualSlots.has(slot));
  ok(job.isLive, "a job ran that was done");
  ok(job.underWay.length < job.places, "more runs than .overlap allows");
  ok(
    job.underWay.every((run) => run.process === process),
    "a job ran in two processes",
  );
  ok(!job.isPaused || id.includes("#"), "a paused job ran");
  if (retry) {
    ok(retry.duty !== "dropped" || job.isUnsure, "a retry ran that a control had dropped");
    ok(job.hasSteppedBack || entry.now >= (retry.earliest ?? retry.due), "a retry came early");
    job.retries = job.retries.filter((run) => run !== retry);
  } else {
    // A run that was claimed when its process crashed may have started, for all that the next one knows.
    ok(attempt === 1 || job.hasCrashed, "a retry that was not announced");
    ok(!job.ids.has(id) || job.hasSteppedBack || isManual, "a run's id came twice");
    if (!isManual && !job.isUnsure) checkRun(job, entry);
    else if (job.hasBeenContinuous) job.mayHaveCounted++;
  }
  job.ids.add(id);
  const { life, registrations, policy } = job;
  // A run that was cut off may have used one of its retries, which only its next attempt shows.
  const failures = (retry?.failures ?? 0) + Number(retry?.mayUseRetry === true && attempt > retry.attempt);
  job.running.push({ id, slot, attempt, process, isManual, failures, life, registrations, policy, duty: "owed" });
}

/** Each attempt adds one to `run.state.count`. */
export function checkCall(job, { id, count, isNested, wraps, elapsed }) {
  ok(wraps === undefined || wraps === 1, `an attempt was wrapped ${wraps} times`);
  ok(!isNested, "one job's function ran inside another's");
  const run = job.running.findLast((each) => each.id === id);
  run.began = elapsed;
  if (run.registrations !== job.registrations || run.life !== job.life) job.isCountUnsure = true;
  if (!job.isCountUnsure && job.policy.state) equal(count, job.count, "the state is not what the last run left");
  if (count !== undefined) job.count = count + 1;
}

export function checkFinish(job, { type, id, attempt, process, now, elapsed, willRetry, asks, code, cancels }) {
  const run = job.running.find((each) => each.id === id && each.attempt === attempt && each.process === process);
  ok(run, "an attempt ended that had not started");
  job.running = job.running.filter((each) => each !== run);
  if (run.life !== job.life) return;
  job.lastEnd = run.isManual ? job.lastEnd : now;
  if (cancels && run.duty === "owed" && run.registrations === job.registrations && job.changedAt !== now)
    job.endSchedule();
  else if (cancels) job.isUnsure = true;
  if (type === "success" && !run.isManual) job.lastFailure = undefined;
  if (type === "success") return;

  if (!run.isManual) job.lastFailure = run;
  if (code === "TIMEOUT") ok(elapsed - run.began >= TIMEOUT, "a timeout came early");
  const { count = 0, delay = 0, jitter = 0 } = job.policy.retry ?? {};
  const isPlain = run.duty === "owed" && !job.isPaused && !job.isUnsure && job.changedAt !== now;
  const isCutOff = code === "STOPPED" && job.hasStore && !run.isManual;
  const isRetried = asks === undefined ? run.failures < count : asks !== "never";
  if (isPlain) equal(willRetry, isRetried || isCutOff, "willRetry is wrong");
  const duty = isPlain ? "owed" : "optional";
  if (isCutOff && !(isPlain && run.failures < count))
    job.retries.push({
      ...run,
      due: now,
      latest: now + 1500 * 2 ** run.failures,
      duty,
      mayUseRetry: run.failures < count,
    });
  else if (willRetry) {
    const wait = isPlain ? (asks ?? delay * 2 ** run.failures) : 0;
    job.retries.push({
      ...run,
      attempt: attempt + 1,
      failures: run.failures + (asks === undefined ? 1 : 0),
      earliest: now + (asks === undefined ? Math.floor(wait * (1 - jitter)) : wait),
      due: now + wait,
      latest: now + 1500 * 2 ** run.failures,
      duty,
    });
  } else if (isPlain && !run.isManual && isOneOff(job.timing) && job.counted.includes(run.slot)) job.failed = run;
}

/** At least once: what a crash has cut off runs again. */
export function noteExit(job, { process, now, isCrash }) {
  job.hasCrashed ||= isCrash;
  for (const run of job.running.filter((each) => each.process === process)) {
    if (!run.isManual && run.life === job.life) job.retries.push({ ...run, due: now });
    job.isCountUnsure = true;
  }
  job.running = job.running.filter((run) => run.process !== process);
  job.retries.filter((run) => run.isManual).forEach(excuse);
}

/** A one-off that has failed for good gets one more run, with its id and fresh retries. */
export function checkRequeue(job, { isRefused, isLatest, now }) {
  const { lastFailure } = job;
  ok(!isRefused || !isLatest || !job.failed, "a one-off that had failed for good was not kept");
  if (isRefused) return;
  ok(lastFailure, "a job was requeued that had not failed");
  job.isLive = true;
  job.isPaused = false;
  job.failed = undefined;
  job.retries.push({ id: lastFailure.id, slot: lastFailure.slot, attempt: 1, failures: 0, due: now, duty: "owed" });
}

/** The clock has advanced, so all its timers have fired. */
export function checkTimeouts(job, elapsed) {
  for (const { policy, began } of job.running)
    ok(!policy.timeout || policy !== job.policy || elapsed - began < TIMEOUT, "an attempt outlived its timeout");
}

/** The job has nothing under way, the scheduler has room, and the loop has just looked. */
export function checkRetries(job, now) {
  const overdue = job.retries.filter(
    (run) => run.duty === "dropped" || (run.duty === "owed" ? run.due : (run.latest ?? run.due)) <= now,
  );
  if (overdue.length < job.retries.length) return;
  const lost = overdue.find(({ duty }) => duty === "owed");
  ok(!lost || job.isUnsure, `the retry of ${lost?.id} is lost`);
  job.retries = [];
}

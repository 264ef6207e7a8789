import type { Command, ManualRun } from "../job/commands.js";
import { listRuns } from "../job/runs.js";
import { ScheduleError } from "../time/errors.js";
import type { Attempt } from "./attempt.js";
import { Caller } from "./caller.js";
import type { SchedulerContext } from "./context.js";
import type { JobEntry } from "./driver.js";
import { endsWithin } from "./timeout.js";

// The calls that make a scheduler run jobs, and stop it.

const NOTHING_RAN = Promise.resolve(0);

/** Applies a user's command to a job, wherever that lives. */
export function command(context: SchedulerContext, job: JobEntry, command: Command, caller?: Caller): void {
  const now = context.now();
  context.change(() => job.driver.command(job, command, now, caller));
}

/** A job as a user is to see it now. */
export function readJob(context: SchedulerContext, job: JobEntry): JobEntry {
  return job.driver.read ? context.change(() => job.driver.read?.(job) ?? job) : job;
}

/** Lets runs start again after a finished stop. Gives `false` while a stop is under way. */
export function liftHalt(context: SchedulerContext): boolean {
  if (context.stopsUnderWay === 0) context.executor.resume();
  return !context.executor.isHalted;
}

/** `runPending()` */
export function runPending(context: SchedulerContext): Promise<number> {
  // The pump under way takes all that is due.
  if (context.dueQueue.isInPass || !liftHalt(context)) return NOTHING_RAN;
  context.change(() => context.driver.beforePump?.());
  return pumpOnce(context);
}

/** Starts all that is due now, however long that takes, and gives the number of runs when they have settled. */
export function pumpOnce(context: SchedulerContext): Promise<number> {
  const { dueQueue, executor, loop } = context;
  const now = context.now();
  const caller = dueQueue.nextDue <= now || executor.hasReady ? new Caller("runPending") : undefined;
  if (caller) loop.pump(now, caller);
  context.lastPump = now;
  return caller?.settled() ?? NOTHING_RAN;
}

/** Starts a manual run on behalf of a call. */
export function runManually(context: SchedulerContext, job: JobEntry, run: ManualRun, caller: Caller): void {
  command(context, job, run, caller);
  context.executor.drain();
}

/** `job.runNow()` */
export function runNow(context: SchedulerContext, job: JobEntry): Promise<boolean> {
  if (!context.tasks.canRun(job)) return request(context, job);
  const caller = new Caller("runNow");
  if (liftHalt(context)) {
    // Runs that a stop has left waiting go first, and may leave the job free.
    if (context.executor.hasReady) context.executor.drain();
    runManually(context, job, { type: "runNow" }, caller);
  }
  return caller.settled().then((runs) => runs > 0);
}

/** Asks whichever process has a job's function for a run. Gives whether the request has been stored. */
function request(context: SchedulerContext, job: JobEntry): Promise<boolean> {
  if (readJob(context, job).phase === "done") return Promise.resolve(false);
  command(context, job, { type: "request" });
  return job.driver.saved(job).then(() => true);
}

/** `start()` */
export function start(context: SchedulerContext, unref: boolean): void {
  const { executor, loop, driver } = context;
  context.now();
  executor.resume();
  loop.start(unref);
  context.change(() => driver.start?.());
  if (executor.hasReady) executor.drainSoon();
}

/** `stop()` */
export function stop(context: SchedulerContext, timeout: number | undefined, abort: boolean): Promise<boolean> {
  const { executor, loop, driver } = context;
  executor.halt();
  // Nobody should wait for runs that have not started.
  for (const job of context.jobs.list())
    for (const run of listRuns(job.runs)) if (run.phase !== "running") (run as Attempt).leave(false);
  for (const gate of context.limiter.gates) gate.releaseProcess();
  const drained = waitForRuns(context, timeout, abort);
  return context.change(() => {
    const stopped = driver.stop ? driver.stop(drained).then(() => drained) : drained;
    loop.stop(stopped);
    return stopped;
  });
}

/** Waits for the attempts that are under way now, and not for those of a later start. */
async function waitForRuns(context: SchedulerContext, timeout: number | undefined, abort: boolean): Promise<boolean> {
  const { executor, clock } = context;
  const ended = executor.whenEnded();
  if (!ended) return true;
  const runs = abort || timeout !== undefined ? executor.underWay : [];
  const abortAll = (): void => {
    const reason = new ScheduleError("STOPPED", "The run was aborted because the scheduler stopped.");
    for (const run of runs) if (run.phase === "running") run.abort(reason);
  };
  context.stopsUnderWay++;
  if (abort) abortAll();
  const isClean = await (timeout === undefined ? ended.then(() => true) : endsWithin(ended, clock, timeout));
  if (!isClean) abortAll();
  context.stopsUnderWay--;
  return isClean;
}

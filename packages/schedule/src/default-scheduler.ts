import { Scheduler } from "./scheduler.js";

const KEY = Symbol.for("everydo.defaultScheduler");
const shared = globalThis as { [KEY]?: Scheduler };
shared[KEY] ??= new Scheduler();

/** The scheduler behind the exported functions. A process has one, even if it both imports and requires the package. */
export const defaultScheduler: Scheduler = shared[KEY];

function bound<Name extends Exclude<keyof Scheduler, symbol>>(name: Name): Scheduler[Name] {
  return defaultScheduler[name].bind(defaultScheduler) as Scheduler[Name];
}

/** Starts a repeating chain: `every(10).minutes`, `every().monday`. */
export const every: Scheduler["every"] = bound("every");
/** Starts a chain with one run, after a wait: `after(30).seconds`. */
export const after: Scheduler["after"] = bound("after");
/** Starts a chain with one run, at a time: `once("2027-06-01 09:00")`. */
export const once: Scheduler["once"] = bound("once");
/** Starts a chain from a cron line or named fields: `cron("0 9 * * mon-fri")`. */
export const cron: Scheduler["cron"] = bound("cron");
/** Starts a chain from an RFC 5545 recurrence, as calendar apps export it. */
export const rrule: Scheduler["rrule"] = bound("rrule");
/** Starts a chain from the text form, or from any trigger. */
export const schedule: Scheduler["schedule"] = bound("schedule");
/** Starts a chain that runs again as soon as its last run ends. */
export const continuously: Scheduler["continuously"] = bound("continuously");
/** Starts each due job once, and gives the number of runs when they have settled. */
export const runPending: Scheduler["runPending"] = bound("runPending");
/** Runs jobs as they fall due, on one timer. */
export const start: Scheduler["start"] = bound("start");
/** Starts no new run, and resolves when those under way have ended. */
export const stop: Scheduler["stop"] = bound("stop");
/** Resolves when no run is under way. */
export const idle: Scheduler["idle"] = bound("idle");
/** Calls `start()`, and resolves when the scheduler has stopped. */
export const runLoop: Scheduler["runLoop"] = bound("runLoop");
/** Runs each job now, and leaves the schedules alone. */
export const runAll: Scheduler["runAll"] = bound("runAll");
/** Runs the slots that each job has in a range, and leaves the schedules alone. */
export const runBetween: Scheduler["runBetween"] = bound("runBetween");
/** The jobs that are not done, or those of them with a tag. */
export const getJobs: Scheduler["getJobs"] = bound("getJobs");
/** The job with this name. */
export const getJob: Scheduler["getJob"] = bound("getJob");
/** Cancels all jobs, or those with a tag. */
export const clear: Scheduler["clear"] = bound("clear");
/** Cancels a job. */
export const cancelJob: Scheduler["cancelJob"] = bound("cancelJob");
/** When the next run is due, or `null`. */
export const nextRun: Scheduler["nextRun"] = bound("nextRun");
/** Seconds until the next run, or `null`. */
export const idleSeconds: Scheduler["idleSeconds"] = bound("idleSeconds");
/** Listens for an event, and gives the function that unsubscribes. */
export const on: Scheduler["on"] = bound("on");
/** Polls until a predicate gives a truthy value. */
export const waitUntil: Scheduler["waitUntil"] = bound("waitUntil");

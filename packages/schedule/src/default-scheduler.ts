import * as calls from "./calls.js";
import { Internals } from "./internals.js";
import { Scheduler } from "./scheduler.js";
import { DEFAULT_SETTINGS } from "./scheduler-options.js";
import { ScheduleError } from "./time/errors.js";

// The calls below are marked as pure, so that a bundler drops the exports that an app does not use.

const SCHEDULER = Symbol.for("everydo.defaultScheduler");
const INTERNALS = Symbol.for("everydo.defaultInternals");
const shared = globalThis as { [SCHEDULER]?: Scheduler; [INTERNALS]?: Internals };

// A copy of the package that has loaded earlier, such as one in another bundle, has left its default scheduler. If its
// bundler has dropped that, it has left only the internals.
const earlier = shared[SCHEDULER];
shared[INTERNALS] ??= new Internals(DEFAULT_SETTINGS);
const internals = shared[INTERNALS];

function share(): Scheduler {
  shared[SCHEDULER] ??= new Scheduler(internals);
  return shared[SCHEDULER];
}

function bound<Name extends keyof typeof calls>(
  name: Name,
  call: (internals: Internals, ...args: never[]) => unknown,
): Scheduler[Name] {
  if (!earlier) return call.bind(undefined, internals) as Scheduler[Name];
  const refuse = () => {
    const cause = "the default scheduler comes from an older release of everydo that this process has loaded too";
    throw new ScheduleError("INVALID_ARGUMENT", `Cannot call ${name}(): ${cause}; install one release only.`);
  };
  return ((earlier[name] as unknown as (() => unknown) | undefined) ?? refuse).bind(earlier) as Scheduler[Name];
}

/** The scheduler behind the exported functions. A process has one, even if it has several copies of the package. */
export const defaultScheduler: Scheduler = /* @__PURE__ */ share();

/** Starts a repeating chain: `every(10).minutes`, `every().monday`. */
export const every: Scheduler["every"] = /* @__PURE__ */ bound("every", calls.every);
/** Starts a chain with one run, after a wait: `after(30).seconds`. */
export const after: Scheduler["after"] = /* @__PURE__ */ bound("after", calls.after);
/** Starts a chain with one run, at a time: `once("2027-06-01 09:00")`. */
export const once: Scheduler["once"] = /* @__PURE__ */ bound("once", calls.once);
/** Starts a chain from a cron line or named fields: `cron("0 9 * * mon-fri")`. */
export const cron: Scheduler["cron"] = /* @__PURE__ */ bound("cron", calls.cron);
/** Starts a chain from an RFC 5545 recurrence, as calendar apps export it. */
export const rrule: Scheduler["rrule"] = /* @__PURE__ */ bound("rrule", calls.rrule);
/** Starts a chain from the text form, or from any trigger. */
export const schedule: Scheduler["schedule"] = /* @__PURE__ */ bound("schedule", calls.schedule);
/** Starts a chain that runs again as soon as its last run ends. */
export const continuously: Scheduler["continuously"] = /* @__PURE__ */ bound("continuously", calls.continuously);
/** Starts each due job once, and gives the number of runs when they have settled. */
export const runPending: Scheduler["runPending"] = /* @__PURE__ */ bound("runPending", calls.runPending);
/** Runs jobs as they fall due, on one timer. */
export const start: Scheduler["start"] = /* @__PURE__ */ bound("start", calls.start);
/** Starts no new run, and resolves when those under way have ended. */
export const stop: Scheduler["stop"] = /* @__PURE__ */ bound("stop", calls.stop);
/** Resolves when no run is under way. */
export const idle: Scheduler["idle"] = /* @__PURE__ */ bound("idle", calls.idle);
/** Calls `start()`, and resolves when the scheduler has stopped. */
export const runLoop: Scheduler["runLoop"] = /* @__PURE__ */ bound("runLoop", calls.runLoop);
/** Runs each job now, and leaves the schedules alone. */
export const runAll: Scheduler["runAll"] = /* @__PURE__ */ bound("runAll", calls.runAll);
/** Runs the slots that each job has in a range, and leaves the schedules alone. */
export const runBetween: Scheduler["runBetween"] = /* @__PURE__ */ bound("runBetween", calls.runBetween);
/** The jobs that are not done, or those of them with a tag. */
export const getJobs: Scheduler["getJobs"] = /* @__PURE__ */ bound("getJobs", calls.getJobs);
/** The job with this name. */
export const getJob: Scheduler["getJob"] = /* @__PURE__ */ bound("getJob", calls.getJob);
/** Cancels all jobs, or those with a tag. */
export const clear: Scheduler["clear"] = /* @__PURE__ */ bound("clear", calls.clear);
/** Cancels a job. */
export const cancelJob: Scheduler["cancelJob"] = /* @__PURE__ */ bound("cancelJob", calls.cancelJob);
/** When the next run is due, or `null`. */
export const nextRun: Scheduler["nextRun"] = /* @__PURE__ */ bound("nextRun", calls.nextRun);
/** Seconds until the next run, or `null`. */
export const idleSeconds: Scheduler["idleSeconds"] = /* @__PURE__ */ bound("idleSeconds", calls.idleSeconds);
/** Listens for an event, and gives the function that unsubscribes. */
export const on: Scheduler["on"] = /* @__PURE__ */ bound("on", calls.on);
/** Polls until a predicate gives a truthy value. */
export const waitUntil: Scheduler["waitUntil"] = /* @__PURE__ */ bound("waitUntil", calls.waitUntil);

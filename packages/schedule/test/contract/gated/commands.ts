import { equal } from "node:assert";
import { CancelJob, NonRetryableError, RetryAfterError } from "@everydo/schedule";
import fc from "fast-check";
import { DECLARED } from "./model";
import { chainOf, plans, TIMINGS } from "./plans";

// All that a script can do. A command has a `weight` and `args` to be drawn with, `expect` for what it does to the model,
// and `play` for what it does to a process. It is passed over unless `when` holds, which is false where it makes no sense,
// and where the outcome would depend on timing.

const pick = fc.constantFrom;
export const NAMES = [DECLARED, "x", "y", "z"];
const name = pick("x", DECLARED, ...NAMES);

/** A first attempt that is due may or may not have been taken yet, and a new schedule keeps only one that has. */
const hasDueRun = (job) => job.waiting.some((run) => run.isDue);

/** Finds a job, changes it, and waits until that is stored. */
const control =
  (change) =>
  async ({ scheduler }, name, ...args) => {
    const job = await scheduler.findJob(name);
    await change(job, scheduler, ...args);
    await job.saved;
  };

function matching(model, { tag, task }) {
  const fits = (name) => (task ? name !== DECLARED : model.found(name).policy.tag === tag);
  return NAMES.filter(model.found).filter(fits);
}

/** The commands that change jobs, and so can be part of a transaction. */
export const CHANGES = {
  enqueue: {
    weight: 5,
    args: [pick("x", "x", "y", "z"), plans, fc.nat(99)],
    when(model, name, { timing }) {
      const job = model.live(name);
      if (model.running(name)) return false;
      return (
        !job || job.runs.length === 0 || (job.timing === timing && !job.runs.some((run) => run.id || run.isManual))
      );
    },
    expect: (model, name, plan, payload) => model.register(name, plan, payload),
    play: ({ scheduler }, name, plan, payload) => chainOf(scheduler, name, plan).enqueue("work", payload),
  },
  pause: {
    weight: 2,
    args: [name],
    // With a second run behind it, it is open whether the first is all that the job has left.
    when: (model, name) => model.live(name)?.runs.filter((run) => !run.isManual).length < 2,
    expect: (model, name) => model.live(name).pause(),
    play: control((job) => job.pause()),
  },
  resume: {
    weight: 5,
    args: [name],
    when: (model, name) => model.live(name)?.isPaused,
    expect: (model, name) => Object.assign(model.live(name), { isPaused: false }),
    play: control((job) => job.resume()),
  },
  reschedule: {
    weight: 2,
    args: [name, pick("now", "later", "hourly")],
    when(model, name) {
      const job = model.live(name);
      return job && !hasDueRun(job) && job.runs.length < (job.isPaused ? 1 : 2);
    },
    expect: (model, name, timing) => model.live(name).schedule(timing),
    play: control((job, scheduler, timing) => job.reschedule(TIMINGS[timing].chain(scheduler))),
  },
  requeue: {
    weight: 5,
    args: [name],
    when: (model, name) => model.found(name) && !model.live(name),
    expect: (model, name) => model.found(name).requeue(),
    play: control((job) => job.requeue()),
  },
  cancel: {
    weight: 1,
    args: [name, fc.boolean()],
    when: (model, name) => model.found(name),
    expect(model, name, abort) {
      model.cancel(name);
      if (abort && model.running(name)) model.finish(name, "is aborted");
    },
    play: control((job, _, abort) => job.cancel({ abort })),
  },
  cancelJobs: {
    weight: 1,
    args: [pick({ tag: "tagged" }, { task: "work" })],
    when: (model, filter) => matching(model, filter).length > 0,
    expect: (model, filter) => matching(model, filter).map((name) => model.cancel(name)).length,
    play: async ({ scheduler, expected }, filter) => equal(await scheduler.cancelJobs(filter), expected),
  },
};

/** The ways for an attempt to fail, with what it throws. */
const ERRORS = {
  fails: () => new Error("boom"),
  "fails for good": () => new NonRetryableError("gone"),
  defers: () => new RetryAfterError(0),
  "defers for an hour": () => new RetryAfterError("1h"),
};

export const COMMANDS = {
  ...CHANGES,

  /** It is asked of the process without the functions, since in a worker it would be that worker's own run. */
  runNow: {
    weight: 4,
    args: [name],
    when(model, name) {
      const job = model.live(name);
      return job && (job.runs.length === 0 || (job.runs.length === 1 && job.running));
    },
    expect: (model, name) => model.live(name).runNow(),
    play: ({ player }, name) => player.request(name),
  },
  finish: {
    weight: 14,
    args: [name, pick("fails", "fails", ...Object.keys(ERRORS), "defers", ...Array(4).fill("succeeds"), "CancelJob")],
    when: (model, name) => model.running(name),
    expect: (model, name, outcome) => model.finish(name, outcome),
    play({ player }, name, outcome) {
      const attempt = player.lastAttempt(name);
      if (outcome in ERRORS) attempt.succeed(Promise.reject(ERRORS[outcome]()));
      else attempt.succeed(outcome === "CancelJob" ? CancelJob : undefined);
    },
  },

  pauseTask: {
    weight: 1,
    args: [],
    when: (model) => !model.task.isPaused && (model.concurrency === Infinity || model.workers.size < 2),
    expect: (model) => Object.assign(model.task, { isPaused: true, hasBeenPaused: true }),
    play: ({ scheduler }) => scheduler.pauseTask("work"),
  },
  resumeTask: {
    weight: 4,
    args: [],
    when: (model) => model.task.isPaused,
    expect: (model) => Object.assign(model.task, { isPaused: false }),
    play: ({ scheduler }) => scheduler.resumeTask("work"),
  },

  /** A declared job that was cancelled stays out of the code until all workers have gone. */
  startWorker: {
    weight: 4,
    args: [pick(0, 0, 1)],
    when(model, worker) {
      // A worker that has a declared or a held job may keep a run while it is full, so it is open whether one with room starts that.
      const mayHaveHeld = model.limits.concurrency || model.limits.rate || model.task.hasBeenPaused;
      const mayJoin = model.concurrency === Infinity || (!model.found(DECLARED) && !mayHaveHeld);
      return model.workers.size === 0 || (mayJoin && !model.workers.has(worker));
    },
    expect(model, worker) {
      if (model.workers.size === 0 && !model.jobs.has(DECLARED)) model.register(DECLARED, model.code);
      model.workers.add(worker);
      return model.jobs.has(DECLARED);
    },
    play: ({ player, expected }, worker) => player.startWorker(worker, expected),
  },
  stopWorker: {
    weight: 1,
    args: [pick(0, 0, 1)],
    when(model, worker) {
      // It is open whether a requested run that is cut off in a pause waits for its end.
      const isOpen = (name) => model.live(name)?.isPaused && model.live(name).runs.some((run) => run.isManual);
      return model.workers.has(worker) && !model.runningIn(worker).some(isOpen);
    },
    expect(model, worker) {
      for (const name of model.runningIn(worker)) model.finish(name, "is cut off");
      model.workers.delete(worker);
    },
    play: ({ player }, worker) => player.stopWorker(worker),
  },
};

const drawn = (commands) =>
  fc.oneof(
    ...Object.entries(commands).map(([action, { weight, args }]) => ({
      weight,
      arbitrary: fc.tuple(fc.constant(action), ...args),
    })),
  );

/** `by` is the worker that gives the commands, if it is up. Otherwise a process that never starts does. */
const by = pick("web", "web", 0, 1);
const list = (items, minLength, maxLength) => fc.array(items, { minLength, maxLength, size: "max" });
const steps = fc.oneof(
  { weight: 9, arbitrary: fc.record({ by, commands: list(drawn(COMMANDS), 1, 1) }) },
  fc.record({ by, transaction: pick("COMMIT", "ROLLBACK"), commands: list(drawn(CHANGES), 1, 5) }),
);

const limits = fc.record({
  concurrency: pick(undefined, undefined, 1, 2),
  rate: pick(undefined, undefined, undefined, { max: 6, per: "1h" }),
});

export const scripts = fc.record({
  concurrency: pick(undefined, 1, 1, 2),
  limits,
  code: plans,
  steps: list(steps, 40, 70),
});

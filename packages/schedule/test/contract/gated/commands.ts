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

/** The commands that change jobs. */
export const CHANGES = {
  enqueue: {
    weight: 5,
    args: [pick("x", "x", "y", "z"), plans, fc.nat(99)],
    when(model, name, { timing }) {
      const job = model.live(name);
      if (model.running(name)) return false;
      return !job || job.runs.length === 0 || (job.timing === timing && !job.runs.some((run) => run.id));
    },
    expect: (model, name, plan, payload) => model.register(name, plan, payload),
    play: ({ scheduler }, name, plan, payload) => chainOf(scheduler, name, plan).enqueue("work", payload),
  },
  pause: {
    weight: 2,
    args: [name],
    when: (model, name) => model.live(name),
    expect: (model, name) => model.live(name).pause(),
    play: control((job) => job.pause()),
  },
  resume: {
    weight: 5,
    args: [name],
    when: (model, name) => model.live(name)?.isPaused && !hasDueRun(model.live(name)),
    expect: (model, name) => Object.assign(model.live(name), { isPaused: false }),
    play: control((job) => job.resume()),
  },
  reschedule: {
    weight: 2,
    args: [name, pick("now", "later", "hourly")],
    when: (model, name) => model.live(name) && !hasDueRun(model.live(name)) && model.live(name).waiting.length < 2,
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
    args: [name],
    when: (model, name) => model.found(name),
    expect: (model, name) => model.cancel(name),
    play: control((job) => job.cancel()),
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

  finish: {
    weight: 14,
    args: [name, pick("fails", "fails", ...Object.keys(ERRORS), "defers", ...Array(4).fill("succeeds"), "CancelJob")],
    when: (model, name) => model.running(name),
    expect: (model, name, outcome) => model.finish(name, outcome),
    play({ world }, name, outcome) {
      const attempt = world.attempts.findLast((each) => each.name === name);
      if (outcome in ERRORS) attempt.succeed(Promise.reject(ERRORS[outcome]()));
      else attempt.succeed(outcome === "CancelJob" ? CancelJob : undefined);
    },
  },

  /** A declared job that was cancelled stays out of the code until all workers have gone. */
  startWorker: {
    weight: 4,
    args: [pick(0, 0, 1)],
    // A full worker may keep a run that waits, so it is open whether one that joins it starts that.
    when: (model, worker) => (model.concurrency < Infinity ? model.workers.size === 0 : !model.workers.has(worker)),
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
    when: (model, worker) => model.workers.has(worker),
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
const steps = fc.record({ by, commands: list(drawn(COMMANDS), 1, 1) });

export const scripts = fc.record({ concurrency: pick(undefined, 1, 1, 2), code: plans, steps: list(steps, 40, 70) });

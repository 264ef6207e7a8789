import fc from "fast-check";
import { expect, test } from "vitest";
import { setup } from "../../support/setup";
import { BACKENDS } from "./backends";
import { SECOND } from "./plans";
import { Reference } from "./reference";
import { forAll } from "./scripts";

// Where the outcome is determined, it equals that of a naive reference, also when the clock is set back.
// Slots lie on whole seconds, and runs end between them, so no order within an instant is left open.

const whole = (min, max) => fc.integer({ min, max });
const timings = fc.record({
  period: fc.constantFrom(1, 2, 3, 5).map((seconds) => seconds * SECOND),
  isWall: fc.boolean(),
  times: fc.constantFrom(Infinity, Infinity, 1, 4),
});
const shapes = fc
  .record({
    timing: timings,
    overlap: fc.constantFrom("skip", "queue", 2),
    missed: fc.constantFrom("once", "all", "skip"),
    duration: fc.constantFrom(0, 0, 401, 2503, 7001),
    fails: fc.boolean(),
  })
  .map((shape) => ({ ...shape, places: shape.overlap === 2 ? 2 : 1 }));
const command = (name, ...args) => fc.tuple(fc.constant(name), ...args);
const commands = fc.oneof(
  { weight: 3, arbitrary: command("add", shapes) },
  { weight: 6, arbitrary: command("advance", whole(0, 7)) },
  { weight: 2, arbitrary: command("start") },
  { weight: 2, arbitrary: command("pump") },
  { weight: 2, arbitrary: command("resume", whole(0, 5)) },
  ...["cancel", "pause"].map((name) => command(name, whole(0, 5))),
  command("reschedule", whole(0, 5), timings),
  command("stop"),
  command("jump", whole(1, 20)),
  command("step", fc.constantFrom(-4 * 3600, -20, -3, 4, 30)),
);
const scripts = fc.array(commands, { maxLength: 80, size: "max" });

function chainOf(scheduler, { period, isWall, times }) {
  const chain = isWall ? scheduler.cron(`*/${period / SECOND} * * * * *`) : scheduler.every(period).milliseconds;
  return times === Infinity ? chain : chain.times(times);
}

/** The commands, as they act on a real scheduler. */
function drive({ s, clock }, jobs) {
  const on = (act) => (index, value) => jobs[index] && jobs[index].status !== "done" && act(jobs[index], value);
  return {
    add(shape) {
      const id = jobs.length;
      const chain = chainOf(s, shape.timing).overlap(shape.overlap).named(String(id));
      const options = { once: {}, all: { limit: 3 }, skip: { grace: "2s" } }[shape.missed];
      jobs.push(chain.missed(shape.missed, options).do((run) => behave(run, shape)));
    },
    advance: (seconds) => clock.advance(seconds * SECOND),
    start() {
      s.start();
      return clock.advance(0);
    },
    stop: () => void s.stop(),
    pump: () => void s.runPending(),
    cancel: on((job) => job.cancel()),
    pause: on((job) => job.pause()),
    resume: on((job) => job.resume()),
    reschedule: on((job, timing) => job.reschedule(chainOf(s, timing))),
    jump: (seconds) => clock.jump(seconds * SECOND),
    step(seconds) {
      clock.setWallTime(clock.now() + seconds * SECOND);
      s.nextRun();
    },
  };
}

function behave({ sleep }, { duration, fails }) {
  const end = () => {
    if (fails) throw new Error("boom");
  };
  return duration > 0 ? sleep(duration).then(end) : end();
}

test.each(BACKENDS)("on %s, runs and skips equal the reference's", async (_, backend) => {
  let events = 0;
  await forAll(scripts, 40, async (script) => {
    const world = setup({ store: backend()() });
    const { s, clock } = world;
    const model = new Reference(clock.now());
    const [jobs, log] = [[], []];
    const real = drive(world, jobs);
    s.on("start", ({ job, run }) => log.push(`${job.name} run ${+run.scheduledAt} at ${clock.now()}`));
    s.on("skip", ({ job, reason, scheduledAt }) => log.push(`${job.name} ${reason} ${+scheduledAt}`));
    s.on("error", () => {});
    const on = (act) => (index, value) =>
      model.jobs[index] && model.jobs[index].state !== "done" && act(model.jobs[index], value);
    const wake = () => {
      model.isHalted = false;
      for (const job of model.jobs) model.settle(job);
    };
    const naive = {
      add: (shape) => model.add(shape),
      advance: (seconds) => model.advance(seconds * SECOND),
      start() {
        model.isStarted = true;
        wake();
        model.pump();
      },
      stop: () => Object.assign(model, { isStarted: false, isHalted: true }),
      pump() {
        if (model.isHalted && model.isRunning) return;
        wake();
        model.pump();
      },
      cancel: on((job) => model.withdraw(job, "done")),
      pause: on((job) => model.withdraw(job, "paused")),
      resume: on((job) => {
        if (job.state !== "paused") return;
        job.state = "active";
        job.kept = job.kept.filter((slot) => slot > model.wall);
        while (job.taken < job.times && job.slot <= model.wall) job.slot += job.period;
      }),
      reschedule: on((job, timing) => model.plan(job, timing)),
      jump(seconds) {
        model.wall += seconds * SECOND;
        model.monotonic += seconds * SECOND;
      },
      step: (seconds) => model.step(seconds * SECOND),
    };
    for (const [name, ...args] of script) {
      // A jump past a run's end leaves the order of that end and the due slots open. The contract has those.
      if (name === "jump" && model.isRunning) continue;
      naive[name](...args);
      await real[name](...args);
      const lacking = (these, those) => these.filter((line) => !those.includes(line));
      expect([...log].sort(), `extra: ${lacking(log, model.log)}; missing: ${lacking(model.log, log)}`).toEqual(
        [...model.log].sort(),
      );
      expect(jobs.map(({ status }) => status === "done")).toEqual(model.jobs.map(({ state }) => state === "done"));
    }
    void s.stop();
    events += log.length;
  });
  expect(events).toBeGreaterThan(1500);
});

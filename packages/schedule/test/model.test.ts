import fc from "fast-check";
import { expect, test } from "vitest";
import { setup } from "./support/setup";

// Random commands go to a real scheduler and to a naive reference that steps through each second.
// Slots lie on whole seconds, and runs end between them, so no order within an instant is left open.

const SECOND = 1000;
const CORRECTION = 3 * 3600 * SECOND;

class Reference {
  jobs = [];
  log = [];
  isStarted = false;
  isHalted = false;
  monotonic = 0;

  constructor(wall) {
    this.wall = wall;
  }

  plan(job, timing) {
    const isSame = ["period", "isWall", "times"].every((key) => job[key] === timing[key]);
    const due = job.taken < job.times ? this.takeDue(job) : [];
    const kept = due.filter((slot) => isSame || (timing.isWall && slot % timing.period === 0));
    let slot = this.firstSlot(timing);
    while (timing.isWall && slot <= job.lastSlot) slot += timing.period;
    Object.assign(job, timing, { taken: 0, slot, kept });
  }

  takeDue(job) {
    const due = job.kept.splice(0);
    for (; job.slot <= this.wall; job.slot += job.period) due.push(job.slot);
    return due;
  }

  firstSlot({ period, isWall }) {
    return isWall ? (Math.floor(this.wall / period) + 1) * period : this.wall + period;
  }

  add(shape) {
    const job = { ...shape, id: this.jobs.length, running: [], queue: [], kept: [], state: "active" };
    this.plan(job, shape.timing);
    this.jobs.push(job);
  }

  settle(job) {
    while (!this.isHalted && job.queue.length > 0 && job.running.length < job.places) {
      const slot = job.queue.shift();
      this.log.push(`${job.id} run ${slot} at ${this.wall}`);
      if (job.duration > 0) job.running.push(this.monotonic + job.duration);
    }
    const isDue = job.kept.length > 0 || job.slot <= this.wall;
    if (job.running.length + job.queue.length === 0 && !isDue) job.isCatchingUp = false;
    if (job.taken >= job.times && job.running.length + job.queue.length === 0) job.state = "done";
  }

  pump() {
    for (const job of this.jobs.filter(({ state, taken, times }) => state === "active" && taken < times)) {
      const due = this.takeDue(job);
      job.lastSlot = due.at(-1) ?? job.lastSlot;
      if (job.missed === "all" && (due.length > 1 || this.wall - due[0] > SECOND)) job.isCatchingUp = true;
      const room = 3 - job.queue.length;
      const tooLate = due.filter((slot) => job.missed === "skip" && this.wall - slot > 2 * SECOND);
      const fresh = due.slice(tooLate.length);
      const chosen = job.missed === "all" ? fresh : fresh.slice(-1);
      const hasPlace = job.running.length < job.places;
      for (const [index, slot] of chosen.entries()) {
        if (job.taken >= job.times) break;
        if (job.missed === "all" && index >= room) this.log.push(`${job.id} missed ${slot}`);
        else if (hasPlace || job.isCatchingUp || (job.overlap === "queue" && job.queue.length === 0))
          job.taken += Math.sign(job.queue.push(slot));
        else this.log.push(`${job.id} overlap ${slot}`);
      }
      for (const slot of tooLate) this.log.push(`${job.id} missed ${slot}`);
      this.settle(job);
    }
  }

  advance(duration) {
    if (this.isStarted) this.pump();
    for (let passed = 0; passed < duration; passed++) {
      this.wall++;
      this.monotonic++;
      for (const job of this.jobs) {
        if (!job.running.includes(this.monotonic)) continue;
        job.running = job.running.filter((end) => end !== this.monotonic);
        this.settle(job);
      }
      if (this.isStarted && this.wall % SECOND === 0) this.pump();
    }
  }

  withdraw(job, state) {
    job.taken = Math.max(0, job.taken - job.queue.splice(0).length);
    job.state = state;
    this.settle(job);
  }

  step(distance) {
    this.wall += distance;
    for (const job of distance < 0 ? this.jobs : []) {
      if (job.isWall && -distance <= CORRECTION) continue;
      job.slot = job.isWall ? this.firstSlot(job) : job.slot + distance;
      job.kept = job.isWall ? [] : job.kept.map((slot) => slot + distance);
      job.lastSlot += distance;
    }
  }

  get isRunning() {
    return this.jobs.some((job) => job.running.length > 0);
  }
}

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
const scripts = fc.array(commands, { minLength: 20, maxLength: 60 });

function chainOf(scheduler, { period, isWall, times }) {
  const chain = isWall ? scheduler.cron(`*/${period / SECOND} * * * * *`) : scheduler.every(period).milliseconds;
  return times === Infinity ? chain : chain.times(times);
}

/** The commands, as they act on a real scheduler. */
function drive({ s, clock }, jobs, extend, work) {
  const on = (act) => (index, value) => jobs[index] && jobs[index].status !== "done" && act(jobs[index], value);
  return {
    add(shape) {
      const id = jobs.length;
      const chain = chainOf(s, shape.timing).overlap(shape.overlap).named(String(id));
      const options = { once: {}, all: { limit: 3 }, skip: { grace: "2s" } }[shape.missed];
      jobs.push(extend(chain.missed(shape.missed, options), id).do((run) => work(run, shape)));
    },
    advance: (seconds) => clock.advance(seconds * SECOND),
    start: () => s.start(),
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

test("runs and skips equal the reference's", async () => {
  let events = 0;
  const property = fc.asyncProperty(scripts, async (script) => {
    const world = setup();
    const { s, clock } = world;
    const model = new Reference(clock.now());
    const [jobs, log] = [[], []];
    const real = drive(world, jobs, (chain) => chain, behave);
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
        job.kept = [];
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
      // A jump past a run's end leaves the order of that end and the due slots open. The next test has those.
      if (name === "jump" && model.isRunning) continue;
      naive[name](...args);
      await real[name](...args);
      expect([...log].sort()).toEqual([...model.log].sort());
      expect(jobs.map(({ status }) => status === "done")).toEqual(model.jobs.map(({ state }) => state === "done"));
    }
    events += log.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
  expect(events).toBeGreaterThan(5000);
});

test("with retries, timeouts and a concurrency limit, no limit is exceeded and no attempt runs twice or early", async () => {
  let attempts = 0;
  const property = fc.asyncProperty(scripts, async (script) => {
    const world = setup({ concurrency: 3 });
    const { s, clock } = world;
    const [jobs, faults, underWay, seen] = [[], [], new Set(), new Set()];
    const places = new Map();
    let hasSteppedBack = false;
    const real = drive(
      world,
      jobs,
      (chain, id) =>
        chain
          .retry(id % 3)
          .timeout("5s")
          .priority(id % 2)
          .jitter(id % 2 ? 0 : 700),
      (run, shape) => places.set(run.job, shape.places) && behave(run, shape),
    );
    s.on("start", ({ job, run }) => {
      const key = `${run.id} ${run.attempt}`;
      underWay.add(run);
      // After a step back, one wall time can rightly come twice.
      if (!hasSteppedBack && (seen.has(key) || run.scheduledAt > clock.now())) faults.push(`twice or early: ${key}`);
      if (underWay.size > 3) faults.push("concurrency");
      if ([...underWay].filter((other) => other.job === job).length > (places.get(job) ?? 1)) faults.push("overlap");
      if (run.attempt > (Number(job.name) % 3) + 1) faults.push("retries");
      if (job.status !== "running") faults.push(`started while ${job.status}`);
      seen.add(key);
    });
    for (const event of ["success", "error"]) s.on(event, ({ run }) => underWay.delete(run));
    for (const [name, ...args] of script) {
      hasSteppedBack ||= name === "step" && args[0] < 0;
      await real[name](...args);
    }
    s.clear();
    await clock.advance("1m");
    expect([faults, underWay.size, s.nextRun()]).toEqual([[], 0, null]);
    attempts += seen.size;
  });
  await fc.assert(property, { seed: 2, numRuns: 300 });
  expect(attempts).toBeGreaterThan(3000);
});

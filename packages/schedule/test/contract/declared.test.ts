import { CancelJob, Scheduler } from "@everydo/schedule";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { available } from "../support/available";
import { eventually } from "../support/processes";
import { fail, refusal } from "../support/setup";
import { BACKENDS, TICK } from "../support/worlds";

// One suite for every backend. Stores run on the test clock; an engine can only run on real time.

for (const [name, prepare] of Object.entries(BACKENDS)) {
  describe.skipIf(available[name] === false)(name, () => {
    const makeWorld = prepare();
    let world;
    let runs;
    let warnings;
    const record = ({ scheduledAt }) => void runs.push(+scheduledAt);
    const idle = () => {};
    beforeEach(() => {
      world = makeWorld();
      runs = [];
      warnings = [];
    });

    /** A new process, as far as the backend can tell. */
    function boot() {
      const scheduler = new Scheduler(world.options());
      scheduler.on("warning", ({ code }) => warnings.push(code));
      onTestFinished(() => scheduler.stop({ abort: true }));
      return scheduler;
    }

    /** Boots, declares one job, and waits until it is saved. */
    async function deploy(declare, { start = true } = {}) {
      const scheduler = boot();
      const job = declare(scheduler);
      await job.saved;
      if (start) scheduler.start();
      return { scheduler, job };
    }

    test("runBetween runs each slot with its retries in this process, and leaves the schedule alone", async () => {
      const ids = [];
      const { scheduler, job } = await deploy(
        (s) =>
          s
            .cron("0 9 1 1 *")
            .in("UTC")
            .retry(1, { delay: 1 })
            .named("yearly")
            .do((run) => ids.push(run.id) && run.attempt === 1 && fail()),
        { start: false },
      );
      scheduler.on("error", idle);
      const { nextRun } = job;
      const count = scheduler.runBetween("2019-06-01", "2021-06-01");
      await world.until(() => expect(ids).toHaveLength(4));
      expect([await count, job.nextRun]).toEqual([2, nextRun]);
      expect(ids).toEqual([2020, 2020, 2021, 2021].map((year) => `yearly@${year}-01-01T09:00:00Z`));
    });

    test("an enqueued RRULE runs in another process", async () => {
      const start = Math.ceil(world.now() / 1000) * 1000 + 1000;
      const text = `DTSTART:${new Date(start).toISOString().replace(/[-:]|\.000/g, "")}\nRRULE:FREQ=SECONDLY;COUNT=2`;
      await boot().rrule(text).missed("all").enqueue("note");
      const worker = boot();
      worker.task("note", (_, run) => record(run));
      worker.start();
      await world.until(() => expect(runs).toEqual([start, start + 1000]));
    });

    test("a named job keeps its grid, count, stats and state across a restart", async () => {
      const states = [];
      const declare = (s) =>
        s
          .every(TICK)
          .milliseconds.times(4)
          .missed("all")
          .overlap("queue")
          .state({ n: 0 })
          .named("job")
          .do((run) => record(run) ?? states.push(++run.state.n));
      const first = await deploy(declare);
      await world.until(() => expect(runs.length).toBeGreaterThan(0));
      await first.scheduler.stop();
      await world.pass(2.5 * TICK);
      const { job } = await deploy(declare);
      await world.until(() => expect(job.status).toBe("done"));
      expect([runs.map((slot) => (slot - runs[0]) / TICK), states, job.stats.runs]).toEqual([
        [0, 1, 2, 3],
        [1, 2, 3, 4],
        4,
      ]);
    });

    test("an unchanged chain keeps its next run, and a changed chain or zone wins", async () => {
      const nextRunOf = async (chain) => {
        await world.pass(10);
        const { scheduler, job } = await deploy((s) => chain(s).named("job").do(idle));
        await scheduler.stop();
        return +job.nextRun;
      };
      const original = await nextRunOf((s) => s.every(3).days.in("UTC"));
      expect(await nextRunOf((s) => s.every(3).days.in("utc").retry(2))).toBe(original);
      const moved = await nextRunOf((s) => s.every(3).days.in("Asia/Tokyo"));
      expect(moved).toBeGreaterThan(original);
      expect(await nextRunOf((s) => s.every().hour)).toBeLessThan(original);
    });

    test.each([
      ["once", 1],
      ["all", 3],
      ["skip", 0],
    ])("what fell due while all was down follows missed(%s)", async (mode, count) => {
      const declare = (s) =>
        s
          .every(TICK)
          .milliseconds.until(`${3 * TICK}ms`)
          .missed(mode, mode === "skip" ? { grace: 1 } : {})
          .named("job")
          .do(record);
      await (await deploy(declare, { start: false })).scheduler.stop();
      await world.pass(4 * TICK);
      const { job } = await deploy(declare);
      await world.until(() => expect(job.status).toBe("done"));
      expect(runs).toHaveLength(count);
    });

    test.each([
      ["a one-off", (s) => s.after(10).milliseconds, record],
      ["a job that ended itself", (s) => s.every(10).milliseconds, (run) => record(run) ?? CancelJob],
    ])("%s stays finished", async (_, chain, work) => {
      const declare = (s) => chain(s).named("job").do(work);
      const first = await deploy(declare);
      await world.until(() => expect(first.job.status).toBe("done"));
      await first.scheduler.stop();
      const { job } = await deploy(declare);
      await world.pass(TICK);
      expect([job.status, runs.length]).toEqual(["done", 1]);
    });

    test("a task made at run time comes back with its payload and policies, and then its name is free", async () => {
      const seen = [];
      const define = (s) =>
        s.task("remind", (payload, { attempt }) => seen.push([payload, attempt]) && attempt === 1 && fail());
      const payload = { text: `'); DROP TABLE everydo_jobs; --`, ids: [7, null], odd: "\0\ud83d" };
      const first = boot();
      first.start();
      await world.pass(0);
      const remind = (s) =>
        s
          .after(2 * TICK)
          .milliseconds.retry(1, { delay: 10 })
          .tag("user 7")
          .named("a:b")
          .do(define(s), payload);
      await remind(first).saved;
      await first.stop();

      const second = boot();
      second.on("error", idle);
      define(second);
      second.start();
      await world.until(() => expect(second.getJobs("user 7")).toHaveLength(1));
      await world.until(() => expect(second.getJobs()).toEqual([]));
      expect(seen).toEqual([
        [payload, 1],
        [payload, 2],
      ]);
      await world.pass(TICK);
      await remind(second).saved;
      await world.until(() => expect(seen).toHaveLength(4));
    });

    test("a job whose task is unknown is kept and reported", async () => {
      await (await deploy((s) => s.after(0).seconds.do(s.task("old", idle)), { start: false })).scheduler.stop();
      const scheduler = boot();
      scheduler.start();
      await world.until(() => expect(warnings).toEqual(["UNKNOWN_TASK"]));
      await world.pass(TICK);
      scheduler.task("old", (_, run) => record(run));
      await world.until(() => expect(runs).toHaveLength(1));
    });

    test("what cannot be stored is refused, and nothing is registered", () => {
      const s = boot();
      const task = s.task("task", idle);
      const loop = {};
      loop.self = loop;
      for (const payload of [new Date(), [undefined], [Number.NaN], 1n, new Map(), loop, Array(1)]) {
        expect(refusal(() => s.after(1).day.do(task, payload)).code).toBe("NOT_STORABLE");
      }
      expect(refusal(() => s.every().day.named("n").state(new Set()).do(idle)).message).toContain("state is a Set");
      expect(
        refusal(() =>
          s
            .every()
            .day.except(() => false)
            .do(task),
        ).message,
      ).toContain("predicate");
      expect(s.getJobs()).toEqual([]);
    });

    test("a pause lasts across a restart; pause, resume, reschedule and cancel reach other processes", async () => {
      const declare = (s) => s.every(TICK).milliseconds.named("job").do(record);
      const first = await deploy(declare, { start: false });
      first.job.pause();
      await first.job.saved;
      const second = await deploy(declare);
      await world.pass(2 * TICK);
      expect([second.job.status, runs]).toEqual(["paused", []]);

      const resumedAt = world.now();
      second.job.resume();
      await world.until(() => expect(runs.length).toBeGreaterThan(0));
      expect(runs[0]).toBeGreaterThan(resumedAt);

      first.job.reschedule(first.scheduler.every(TICK / 2).milliseconds);
      await world.until(() => expect(runs.at(-1) - runs.at(-2)).toBe(TICK / 2));
      first.job.cancel();
      await first.job.saved;
      const cancelledAt = world.now();
      await world.until(() => expect(second.job.status).toBe("done"));
      expect(runs.filter((slot) => slot > cancelledAt)).toEqual([]);
    });

    test("two processes run each slot once, never overlap, and go on when one stops", async () => {
      let [running, most] = [0, 0];
      const declare = (s) =>
        s
          .every(TICK)
          .milliseconds.times(4)
          .named("job")
          .do(async (run) => {
            record(run);
            most = Math.max(most, ++running);
            await run.sleep(1.5 * TICK);
            running--;
          });
      const first = await deploy(declare);
      await world.pass(TICK / 3);
      const second = await deploy(declare);
      await world.until(() => expect(runs.length).toBeGreaterThan(1));
      first.scheduler.stop();
      await world.until(() => expect(second.job.status).toBe("done"));
      const places = runs.map((slot) => (slot - runs[0]) / TICK);
      expect([most, new Set(places).size, places.length, places.every(Number.isInteger), places[1] > 1]).toEqual([
        1,
        4,
        4,
        true,
        true,
      ]);
    });

    test("a timeout fails the attempt, and its retry survives a restart with the same id", async () => {
      const attempts = [];
      const errors = [];
      const declare = (s) => {
        s.on("error", ({ error }) => errors.push(error.code));
        return s
          .after(0)
          .seconds.timeout(20)
          .retry(1, { delay: 3 * TICK })
          .named("job")
          .do(({ id, attempt, sleep }) => attempts.push([id, attempt]) && attempt === 1 && sleep("1h"));
      };
      const first = await deploy(declare);
      await world.until(() => expect(errors).toEqual(["TIMEOUT"]));
      await first.scheduler.stop();
      const { job } = await deploy(declare);
      await world.until(() => expect(job.status).toBe("done"));
      expect(attempts).toEqual([
        [attempts[0][0], 1],
        [attempts[0][0], 2],
      ]);
    });

    test("a run that a stop aborts runs again", async () => {
      const declare = (s) =>
        s
          .after(0)
          .seconds.named("job")
          .do((run) => record(run) ?? (runs.length === 1 && run.sleep("1h")));
      const first = await deploy(declare);
      await world.until(() => expect(runs).toHaveLength(1));
      await first.scheduler.stop({ abort: true });
      await deploy(declare);
      await world.until(() => expect(runs).toEqual([runs[0], runs[0]]));
    });

    test("a job that replaces its namesake in mid-run neither repeats nor overlaps that run", async () => {
      const order = [];
      const chain = (s) => s.every(TICK).milliseconds.times(2).state(0).named("job");
      const { scheduler, job } = await deploy((s) =>
        chain(s).do((run) => order.push("old") && run.sleep(2 * TICK).then(() => order.push(++run.state))),
      );
      await world.until(() => expect(order).toEqual(["old"]));
      const twin = chain(scheduler).do((run) => order.push("new", ++run.state));
      await world.until(() => expect(twin.status).toBe("done"));
      expect([order, job.status]).toEqual([["old", 1, "new", 2], "done"]);
    });

    test.each([
      ["afterCompletion", (s) => s.every(20).milliseconds.afterCompletion()],
      ["continuously", (s) => s.continuously()],
      ["random gaps and jitter", (s) => s.every(10).to(30).milliseconds.jitter(5).immediately()],
      ["a predicate", (s) => s.every(20).milliseconds.except(() => false)],
    ])("a chain with %s runs its count between two processes", async (_, chain) => {
      const declare = (s) => chain(s).times(5).named("job").do(record);
      const both = [await deploy(declare), await deploy(declare)];
      await world.until(() => expect(both.map(({ job }) => job.status)).toEqual(["done", "done"]));
      expect(runs).toHaveLength(5);
    });

    test("slots that were missed behind a cut-off run are late, and did not overlap it", async () => {
      const work = (run) => record(run) ?? run.sleep(runs.length === 1 ? "1h" : 1);
      // The stop must come before the second slot, however slow the server.
      const period = 8 * TICK;
      const declare = (s) => s.every(period).milliseconds.times(3).missed("all").named("job").do(work);
      const first = await deploy(declare);
      await world.until(() => expect(runs).toHaveLength(1));
      await first.scheduler.stop({ abort: true });
      await world.pass(2 * period);
      const { job } = await deploy(declare);
      await world.until(() => expect(job.status).toBe("done"));
      expect(runs.map((slot) => (slot - runs[0]) / period)).toEqual([0, 0, 1, 2]);
    });

    test("a named task can arm itself again", async () => {
      const s = boot();
      const arm = () => s.after(20).milliseconds.named("poll").do(task);
      const task = s.task("poll", (_, run) => record(run) ?? (runs.length < 3 && arm()));
      s.start();
      await world.pass(0);
      arm();
      await world.until(() => expect(runs).toHaveLength(3));
    });

    test("a job that changes itself in a run goes on", async () => {
      await deploy((s) =>
        s
          .every(10)
          .milliseconds.afterCompletion()
          .times(5)
          .named("job")
          .do((run) => record(run) ?? run.job.tag("seen")),
      );
      await world.until(() => expect(runs).toHaveLength(5));
    });

    test("a reschedule lasts until the code changes", async () => {
      const hoursAhead = async (hours, change = idle) => {
        const { scheduler, job } = await deploy((s) => s.every(hours).hours.named("job").do(idle).tag("tagged"));
        change(job, scheduler);
        await scheduler.stop();
        return Math.round((job.nextRun - world.now()) / 3_600_000);
      };
      const later = (job, s) => job.reschedule(s.every(5).hours);
      expect([await hoursAhead(1, later), await hoursAhead(1), await hoursAhead(2)]).toEqual([5, 5, 2]);
    });

    test("a cancelled job that is registered again starts afresh", async () => {
      const seen = [];
      const chain = (s) => s.after(10).milliseconds.retry(1, { delay: "1h" }).state(0).named("job");
      const { scheduler, job } = await deploy(
        (s) => s.on("error", idle) && chain(s).do((run) => ++run.state && fail()),
      );
      await world.until(() => expect(job.stats.failures).toBe(1));
      job.cancel();
      const reborn = chain(scheduler).do(({ attempt, state }) => seen.push([attempt, state]));
      await world.until(() => expect(reborn.status).toBe("done"));
      expect([seen, reborn.stats.failures]).toEqual([[[1, 0]], 0]);
    });

    test("another process follows a task job that is replaced, and one that is cancelled", async () => {
      const [producer, worker] = [boot(), boot()];
      const [[first, second]] = [producer, worker].map((s) =>
        ["first", "second"].map((name) => s.task(name, () => runs.push(name))),
      );
      worker.start();
      const cancelled = producer.after(1).hour.do(first);
      producer.after(1).hour.named("job").do(first);
      await eventually(() => expect(worker.getJobs()).toHaveLength(2));
      cancelled.cancel();
      producer.after(0).seconds.named("job").do(second);
      await eventually(() => world.pass(1).then(() => expect([runs, worker.getJobs()]).toEqual([["second"], []])));
    });

    test("unnamed functions stay in their process", async () => {
      await Promise.all([1, 2].map(() => deploy((s) => s.after(10).milliseconds.priority(1).do(record))));
      await world.until(() => expect(runs).toHaveLength(2));
    });
  });
}

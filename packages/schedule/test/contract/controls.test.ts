import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect } from "vitest";
import { TICK } from "../support/worlds";
import { contract, DURABLE } from "./suite";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** The two ways to make the job "job". */
const REGISTER = {
  enqueued: (_, chain) => chain.named("job").enqueue("work"),
  async declared(world, chain) {
    const job = chain.named("job").do((run) => world.work(run));
    await job.saved;
    return job;
  },
};

contract((test) => {
  // Rescheduling

  const daily = (s) => s.every().day.at("09:00");
  const RESCHEDULES = {
    "adds .except": [daily, (s) => daily(s).except("12-24")],
    "drops .except": [(s) => daily(s).except("12-24"), daily],
    "changes .between": [
      (s) => s.every().hour.between("08:00", "20:00"),
      (s) => s.every().hour.between("15:00", "17:00"),
    ],
    "adds .jitter": [daily, (s) => daily(s).jitter("10m")],
    "changes the time": [daily, (s) => s.every().day.at("10:00")],
  };
  const show = (job) => [job.toJSON().schedule, job.nextRun];

  for (const [change, [inCode, changed]] of Object.entries(RESCHEDULES)) {
    test.on(DURABLE)(`a reschedule that ${change} lasts across restarts, until the code changes`, async (world) => {
      const first = world.boot();
      const job = await REGISTER.declared(world, inCode(first));
      await job.reschedule(changed(first)).saved;
      const rescheduled = show(job);
      await world.shutDown(first);
      for (const retries of [1, 2]) {
        const next = world.boot();
        expect(show(await REGISTER.declared(world, inCode(next).retry(retries)))).toEqual(rescheduled);
        await world.shutDown(next);
      }
      const edited = inCode(world.boot()).except("01-01");
      expect((await REGISTER.declared(world, edited)).toJSON().schedule).toContain("january");
    });
  }

  for (const [origin, register] of Object.entries(REGISTER)) {
    // Pausing

    /** Pauses a job before any process has started, lets its time pass, and resumes it. */
    async function pauseAcross(world, chainOf) {
      const s = world.boot();
      const job = await register(world, chainOf(s));
      const due = job.nextRun;
      job.pause();
      await job.saved;
      world.employ(s);
      await world.pass(due - world.now() + 2 * TICK);
      expect([job.status, world.attempts]).toEqual(["paused", []]);
      job.resume();
      return { s, job, due };
    }

    const ONE_OFFS = {
      after: (s) => s.after(TICK).milliseconds,
      once: (s, world) => s.once(new Date(world.now() + TICK)),
      "after, within its grace": (s) => s.after(TICK).milliseconds.missed("skip"),
    };
    for (const [how, chainOf] of Object.entries(ONE_OFFS)) {
      test(`a one-off (${origin}, ${how}) whose time has passed in a pause runs at resume()`, async (world) => {
        const { s, due } = await pauseAcross(world, (s) => chainOf(s, world));
        const attempt = await world.attempt(1);
        attempt.succeed();
        await world.finished(s, "job");
        expect([attempt.run.scheduledAt, world.attempts.length, world.skips]).toEqual([due, 1, []]);
      });
    }

    test(`beyond its grace, such a one-off (${origin}) is skipped with an event`, async (world) => {
      const { s } = await pauseAcross(world, (s) => s.after(TICK).milliseconds.missed("skip", { grace: TICK }));
      await world.finished(s, "job");
      await world.until(() => expect([world.skips, world.attempts]).toEqual([["missed"], []]));
    });

    test(`a repeating job (${origin}) still drops the times of its pause`, async (world) => {
      const { job, due } = await pauseAcross(world, (s) => s.every().hour.starting(new Date(world.now() + 5 * TICK)));
      await job.saved;
      expect([job.nextRun - due, world.attempts, world.skips]).toEqual([3_600_000, [], []]);
    });

    // Stopping

    for (const options of [{ timeout: 10 }, { abort: true }]) {
      test(`a run (${origin}) that stop(${JSON.stringify(options)}) cuts off has willRetry if it runs again`, async (world) => {
        const s = world.worker();
        await register(world, s.after(0).seconds);
        const cutOff = await world.attempt(1);
        await Promise.all([s.stop(options), world.pass(TICK)]);
        const runsAgain = world.kind !== "memory";
        await world.until(() =>
          expect(world.errors).toMatchObject([{ error: { code: "STOPPED" }, willRetry: runsAgain }]),
        );
        if (!runsAgain) return;
        const next = world.worker();
        if (origin === "declared") await register(world, next.after(0).seconds);
        expect((await world.attempt(2)).run.id).toBe(cutOff.run.id);
      });
    }

    test(`the cut-off run of a cancelled job (${origin}) has no willRetry`, async (world) => {
      const s = world.worker();
      const job = await register(world, s.after(0).seconds.retry(1));
      await world.attempt(1);
      job.cancel();
      await job.saved;
      await s.stop({ abort: true });
      expect(world.errors).toMatchObject([{ willRetry: false }]);
    });

    // Cancelling

    for (const where of ["here", "elsewhere"]) {
      for (const end of ["succeed", "fail"]) {
        test(`a job (${origin}) gets nothing from a namesake that was cancelled ${where} in a run that goes on to ${end}`, async (world) => {
          const s = world.worker();
          const chain = s.every().hour.immediately().retry(1, { delay: 0 }).state({ count: 0 });
          await register(world, chain);
          const old = await world.attempt(1);
          const job = await (where === "here" ? s : world.boot()).findJob("job");
          job.cancel();
          await job.saved;
          await world.pass(2);
          const fresh = await register(world, chain);
          old.run.state.count = 99;
          old[end]();
          const first = await world.attempt(2);
          first.succeed();
          await world.until(() => expect(fresh.stats).toMatchObject({ runs: 1, failures: 0 }));
          void fresh.runNow();
          expect([first.run.attempt, first.count, (await world.attempt(3)).count]).toEqual([1, 1, 2]);
        });
      }
    }
  }

  // Requeueing

  for (const order of ["before", "long before", "after"]) {
    test(`listeners that are added to a failed job ${order} its requeue() stay, though nobody holds the job`, async (world) => {
      const s = world.worker();
      const heard = [];
      const withJob = async (use) => void use(await world.finished(s, "job"));
      const listen = (job) => ["error", "success", "done"].map((event) => job.on(event, () => heard.push(event)));
      async function forget() {
        world.attempts.length = world.errors.length = 0;
        await nextTurn();
        collectGarbage();
      }
      await s.after(0).seconds.retry(1, { delay: TICK }).named("job").enqueue("work");
      for (const count of [1, 2]) (await world.attempt(count)).fail();
      await withJob(() => {});
      if (order !== "after") await withJob(listen);
      if (order === "long before") await forget();
      world.attempts.length = 0;
      await withJob((job) => [job.requeue(), order === "after" && listen(job)]);
      (await world.attempt(1)).fail();
      await forget();
      (await world.attempt(1)).succeed();
      await world.until(() => expect(heard).toEqual(["error", "success", "done"]));
    });
  }
});

import { expect } from "vitest";
import { TICK } from "../support/worlds";
import { contract, DURABLE, STORES } from "./suite";

// Waiting for `concurrency`, or for the job's own run, is never lateness.

/** Far more than a busy machine takes to get a job from a server. */
const GRACE = 8 * TICK;
const ON_TEST_CLOCK = ["memory", ...STORES];

contract((test) => {
  /** A worker with one place, and the task "quick", which adds its payload to `ran`. */
  function narrowWorker(world, ran) {
    const worker = world.boot({ concurrency: 1 });
    worker.task("quick", (payload) => void ran.push(payload));
    return world.employ(worker);
  }

  /** The same, with its place taken by `blocker`. */
  async function fullWorker(world) {
    const ran = [];
    const worker = narrowWorker(world, ran);
    await worker.after(0).seconds.enqueue("work");
    return { worker, ran, blocker: await world.attempt(1) };
  }

  const MISSED = ["skip", "once", "all"];
  const impatient = (s, index = 0) => s.after(0).seconds.missed(MISSED[index % 3], { grace: GRACE });

  async function addBacklog(world, count) {
    const web = world.boot();
    await Promise.all(Array.from({ length: count }, (_, index) => impatient(web, index).enqueue("quick", index)));
  }

  async function expectAllToRun(world, ran, count) {
    await world.until(() => expect(ran.length + world.skips.length).toBe(count));
    expect([world.skips, new Set(ran).size]).toEqual([[], count]);
  }

  test("a backlog of more than one batch waits for a place beyond its grace, and all of it runs", async (world) => {
    const { ran, blocker } = await fullWorker(world);
    await addBacklog(world, 120);
    await world.pass(GRACE + TICK);
    blocker.succeed();
    await expectAllToRun(world, ran, 120);
  });

  test("so does a declared job, and one that falls due in the middle of the wait", async (world) => {
    const { worker, ran, blocker } = await fullWorker(world);
    await impatient(worker)
      .named("declared")
      .do(() => void ran.push("declared")).saved;
    await worker.after(TICK).milliseconds.missed("skip", { grace: GRACE }).enqueue("quick", "later");
    await world.pass(GRACE + 2 * TICK);
    blocker.succeed();
    await expectAllToRun(world, ran, 2);
  });

  test.on(ON_TEST_CLOCK)("so do slow jobs that only wait for each other", async (world) => {
    const worker = world.boot({ concurrency: 1 });
    const ran = [];
    worker.task("slow", (payload, { sleep }) => ran.push(payload) && sleep("30s"));
    worker.start();
    for (let index = 0; index < 10; index++) await worker.after(1).second.missed("skip").enqueue("slow", index);
    await world.pass("1h");
    await expectAllToRun(world, ran, 10);
  });

  test.on(DURABLE)("a second worker that joins a backlog finds none of it late", async (world) => {
    const { ran, blocker } = await fullWorker(world);
    await addBacklog(world, 120);
    await world.pass(GRACE + TICK);
    narrowWorker(world, ran);
    await world.pass(TICK);
    blocker.succeed();
    await expectAllToRun(world, ran, 120);
  });

  test.on(DURABLE)("nor does one that takes the backlog over from a worker that stops", async (world) => {
    const { worker, ran, blocker } = await fullWorker(world);
    await addBacklog(world, 6);
    // It connects first, so that the time without a worker is short.
    const heir = world.boot({ concurrency: 1 });
    heir.task("quick", (payload) => void ran.push(payload));
    await heir.findJob("any");
    await world.pass(GRACE + TICK);
    const stopped = worker.stop();
    heir.start();
    blocker.succeed();
    await stopped;
    await expectAllToRun(world, ran, 6);
  });

  test("time in which no worker was there is lateness", async (world) => {
    const ran = [];
    await addBacklog(world, 3);
    await world.pass(GRACE + TICK);
    narrowWorker(world, ran);
    await world.until(() => expect([world.skips, ran]).toEqual([Array(3).fill("missed"), []]));
  });

  test.on(STORES)("and so it is for a job that falls due well after a full worker has stopped", async (world) => {
    const { worker, ran } = await fullWorker(world);
    await addBacklog(world, 1);
    await world.pass(TICK);
    await world.shutDown(worker);
    await world.pass("1m");
    await impatient(world.boot()).enqueue("quick", "unattended");
    await world.pass(GRACE + TICK);
    narrowWorker(world, ran);
    (await world.attempt(2)).succeed();
    await world.until(() => expect(ran.length + world.skips.length).toBe(2));
    expect(ran).not.toContain("unattended");
  });

  test("the times of a repeating job that pass while its run waits are overlaps", async (world) => {
    const { worker, blocker } = await fullWorker(world);
    const job = await worker.every(GRACE).milliseconds.immediately().enqueue("work");
    const due = job.nextRun;
    await world.pass(GRACE + TICK);
    blocker.succeed();
    const first = await world.attempt(2);
    first.succeed();
    await world.until(() => expect(world.skips).not.toEqual([]));
    expect([first.run.scheduledAt, [...new Set(world.skips)]]).toEqual([due, ["overlap"]]);
  });

  test.on(ON_TEST_CLOCK)("a run that has waited until its daily window has closed does not start", async (world) => {
    const { worker, ran, blocker } = await fullWorker(world);
    await worker.every().day.at("01:00").between("01:00", "01:30").enqueue("quick");
    await world.pass("2h");
    blocker.succeed();
    await world.until(() => expect([world.skips, ran]).toEqual([["missed"], []]));
  });

  test("a one-off that is paused for a moment while it waits still runs", async (world) => {
    const { worker, ran, blocker } = await fullWorker(world);
    const job = await worker.after(0).seconds.enqueue("quick", 1);
    for (const control of ["pause", "resume"]) {
      await world.pass(TICK);
      job[control]();
      await job.saved;
    }
    blocker.succeed();
    await expectAllToRun(world, ran, 1);
  });

  test("nextRun and idleSeconds count a run that waits, at the time at which it was due", async (world) => {
    const { worker } = await fullWorker(world);
    const jobs = [
      worker.after(TICK).milliseconds.named("once").tag("a"),
      worker.every().hour.immediately().named("hourly").tag("b"),
    ].map((chain) => chain.do(() => {}));
    const [once, hourly] = jobs.map((job) => job.nextRun);
    await Promise.all(jobs.map((job) => job.saved));
    await world.pass(3 * TICK);
    expect([jobs.map((job) => job.nextRun), worker.nextRun("a"), worker.nextRun()]).toEqual([
      [once, hourly],
      once,
      hourly,
    ]);
    expect(+hourly).toBeLessThan(+once);
    expect(worker.idleSeconds()).toBeLessThan((-2 * TICK) / 1000);
  });

  test("they count enqueued jobs too", async (world) => {
    const { worker } = await fullWorker(world);
    const due = new Date(world.now() + TICK);
    for (let index = 0; index < 39; index++) await worker.once(due).named(`job ${index}`).enqueue("quick");
    await world.pass(3 * TICK);
    expect((await world.boot().findJob("job 0")).nextRun).toEqual(due);
    // An engine's nextRun() sees only the jobs from .do().
    if (world.backend.clock) expect([worker.nextRun(), worker.idleSeconds()]).toEqual([due, (-2 * TICK) / 1000]);
  });

  for (const origin of ["declared", "enqueued"]) {
    test(`with .overlap("queue"), one time of a job that is ${origin} waits for its run, and the others are skipped`, async (world) => {
      const s = world.worker();
      const chain = s.every(TICK).milliseconds.overlap("queue").times(2).named("job");
      const job = origin === "declared" ? chain.do((run) => world.work(run)) : await chain.enqueue("work");
      const first = await world.attempt(1);
      await world.pass(3 * TICK);
      expect(world.attempts).toHaveLength(1);
      first.succeed();
      const second = await world.attempt(2);
      expect(second.run.scheduledAt - first.run.scheduledAt).toBe(TICK);
      second.succeed();
      await world.finished(s, job.name);
      expect(world.attempts).toHaveLength(2);
    });
  }

  test('with .overlap("queue"), the times behind the one that waits are skipped, and no second worker runs it early', async (world) => {
    const [s] = [world.worker(), world.worker()];
    await s.every(TICK).milliseconds.overlap("queue").enqueue("work");
    const first = await world.attempt(1);
    await world.pass(3.5 * TICK);
    expect(world.attempts).toHaveLength(1);
    first.succeed();
    const second = await world.attempt(2);
    await world.until(() => expect(world.skips.length).toBeGreaterThanOrEqual(2));
    expect([second.run.scheduledAt - first.run.scheduledAt, [...new Set(world.skips)]]).toEqual([TICK, ["overlap"]]);
  });
});

import { RetryAfterError } from "@everydo/schedule";
import { expect } from "vitest";
import { TICK } from "../support/worlds";
import { contract, DURABLE, STORES } from "./suite";

const ON_TEST_CLOCK = ["memory", ...STORES];
const range = (count) => Array.from({ length: count }, (_, index) => index);

/** A started worker whose task "work" has these limits. */
function worker(world, limits, options) {
  const scheduler = world.boot(options);
  const work = scheduler.task("work", (payload, run) => world.work(run, payload, scheduler), limits);
  scheduler.start();
  return Object.assign(scheduler, { work });
}

/** Up to three workers, whose task "quick" ends at once and notes its payload and its start in `starts`. */
function quickWorkers(world, limits, starts, count = 3) {
  return range(world.kind === "memory" ? 1 : count).map(() => {
    const scheduler = world.boot();
    scheduler.task("quick", (payload) => void starts.push({ payload, at: world.now() }), limits);
    scheduler.start();
    return scheduler;
  });
}

/** Jobs that are due a millisecond apart. The one that is due last is added first. */
async function addJobs(world, task, count, missed) {
  const web = world.boot();
  const first = world.now();
  const chain = (index) => {
    const once = web.once(new Date(first + index));
    return missed ? once.missed(missed, { grace: 8 * TICK }) : once;
  };
  await Promise.all(
    range(count)
      .reverse()
      .map((index) => chain(index).enqueue(task, index)),
  );
}

/** The most starts that any span of this length holds. */
const mostIn = (starts, span) =>
  Math.max(...starts.map((first) => starts.filter(({ at }) => at >= first.at && at < first.at + span).length));

const payloads = (attempts) => attempts.map(({ payload }) => payload);

contract((test) => {
  test("concurrency holds across workers, and each end lets one more start", async (world) => {
    for (const _ of range(world.kind === "memory" ? 1 : 3)) worker(world, { concurrency: 2 });
    await addJobs(world, "work", 6);
    for (let count = 2; count <= 6; count++) {
      await world.attempt(count);
      await world.pass(TICK);
      expect(world.attempts).toHaveLength(count);
      world.attempts[count - 2].succeed();
    }
    expect(payloads(world.attempts).sort()).toEqual(range(6));
  });

  test("held jobs start in the order of their due times, and none is late", async (world) => {
    const scheduler = worker(world, { concurrency: 1 });
    await scheduler.after(0).seconds.enqueue("work", "blocker");
    await world.attempt(1);
    await addJobs(world, "work", 8, "skip");
    await world.pass(10 * TICK);
    for (let count = 1; count <= 9; count++) (await world.attempt(count)).succeed();
    expect([payloads(world.attempts), world.skips]).toEqual([["blocker", ...range(8)], []]);
  });

  test("held jobs take no place that another task could use", async (world) => {
    const scheduler = worker(world, { concurrency: 1 }, { concurrency: 2 });
    const ran = [];
    scheduler.task("other", (payload) => void ran.push(payload));
    await addJobs(world, "work", 120);
    await world.attempt(1);
    await addJobs(world, "other", 3);
    await world.until(() => expect(ran).toHaveLength(3));
    expect(world.attempts).toHaveLength(1);
  });

  test("a retry needs a place too, and keeps none while it waits", async (world) => {
    const scheduler = worker(world, { concurrency: 1 });
    await scheduler.after(0).seconds.enqueue("work", "first");
    const first = await world.attempt(1);
    await scheduler.after(0).seconds.enqueue("work", "second");
    first.succeed(Promise.reject(new RetryAfterError(TICK)));
    const second = await world.attempt(2);
    await world.pass(3 * TICK);
    expect(payloads(world.attempts)).toEqual(["first", "second"]);
    second.succeed();
    expect((await world.attempt(3)).payload).toBe("first");
  });

  test("a declared job and a manual run count against the limit of their task", async (world) => {
    const scheduler = worker(world, { concurrency: 1 });
    const job = scheduler.every().hour.named("declared").do(scheduler.work, "declared");
    await scheduler.after(0).seconds.enqueue("work", "blocker");
    const blocker = await world.attempt(1);
    const manual = job.runNow();
    await world.pass(2 * TICK);
    expect(world.attempts).toHaveLength(1);
    blocker.succeed();
    (await world.attempt(2)).succeed();
    expect(await manual).toBe(true);
  });

  test.on(DURABLE)("the places of a worker that stops come back", async (world) => {
    const first = worker(world, { concurrency: 1 });
    await addJobs(world, "work", 2);
    await world.attempt(1);
    const second = worker(world, { concurrency: 1 });
    await world.shutDown(first);
    expect((await world.attempt(2)).scheduler).toBe(second);
  });

  test.on(DURABLE)("each process applies the numbers that it was given", async (world) => {
    worker(world, { concurrency: 1 });
    await addJobs(world, "work", 5);
    await world.attempt(1);
    worker(world, { concurrency: 3 });
    await world.attempt(3);
    await world.pass(2 * TICK);
    expect(world.attempts).toHaveLength(3);
  });

  test("no span holds more starts than the rate, across workers, and every job runs", async (world) => {
    const starts = [];
    const per = 4 * TICK;
    quickWorkers(world, { rate: { max: 5, per } }, starts);
    await addJobs(world, "quick", 6);
    await world.until(() => expect(starts.length).toBeGreaterThan(4));
    await addJobs(world, "quick", 16, "skip");
    await world.until(() => expect(starts).toHaveLength(22));
    expect(mostIn(starts, per)).toBeLessThanOrEqual(5);
    expect(world.skips).toEqual([]);
  });

  test.on(DURABLE)("a restart does not forget the starts that still count", async (world) => {
    const starts = [];
    const limits = { rate: { max: 3, per: 10 * TICK } };
    const [first] = quickWorkers(world, limits, starts, 1);
    await addJobs(world, "quick", 6);
    await world.until(() => expect(starts).toHaveLength(3));
    await world.shutDown(first);
    quickWorkers(world, limits, starts, 1);
    await world.until(() => expect(starts).toHaveLength(6));
    expect([mostIn(starts, 10 * TICK), world.skips]).toEqual([3, []]);
  });

  test.on(ON_TEST_CLOCK)(
    "on the test clock, each start comes at the first time that the rate allows",
    async (world) => {
      const starts = [];
      const [scheduler] = quickWorkers(world, { rate: { max: 2, per: "1h" } }, starts, 1);
      const begin = world.now();
      for (const index of range(5)) await scheduler.after(0).seconds.enqueue("quick", index);
      await world.pass(0);
      expect(scheduler.nextRun()).toEqual(new Date(begin + 3_600_000));
      await world.pass("1d");
      expect(starts.map(({ at }) => (at - begin) / 3_600_000)).toEqual([0, 0, 1, 1, 2]);
    },
  );

  test.on(ON_TEST_CLOCK)("both limits hold at once", async (world) => {
    const scheduler = world.boot();
    const begin = world.now();
    const starts = [];
    const slow = (_, { sleep }) => starts.push((world.now() - begin) / 1000) && sleep("10s");
    scheduler.task("slow", slow, { concurrency: 2, rate: { max: 3, per: "1m" } });
    scheduler.start();
    for (const _ of range(7)) await scheduler.after(0).seconds.enqueue("slow");
    await world.pass("1h");
    expect(starts).toEqual([0, 0, 10, 60, 60, 70, 120]);
  });

  test("pauseTask holds old and new jobs in every worker, and resumeTask starts them all", async (world) => {
    const starts = [];
    quickWorkers(world, undefined, starts, 2);
    const web = world.boot();
    await web
      .after(8 * TICK)
      .milliseconds.missed("skip", { grace: 4 * TICK })
      .enqueue("quick", "old");
    await web.pauseTask("quick");
    await addJobs(world, "quick", 3, "skip");
    await world.pass(14 * TICK);
    expect(starts).toEqual([]);
    await web.resumeTask("quick");
    await world.until(() => expect(starts).toHaveLength(4));
    expect(world.skips).toEqual([]);
  });

  test("pauseTask lets a run go on, holds its retry, and leaves other tasks alone", async (world) => {
    const scheduler = worker(world);
    const ran = [];
    scheduler.task("other", () => void ran.push("other"));
    await scheduler.after(0).seconds.retry(1, { delay: 0 }).enqueue("work");
    const first = await world.attempt(1);
    await scheduler.pauseTask("work");
    expect(first.run.signal.aborted).toBe(false);
    first.fail();
    await scheduler.after(0).seconds.enqueue("other");
    await world.until(() => expect(ran).toEqual(["other"]));
    await world.pass(2 * TICK);
    expect(world.attempts).toHaveLength(1);
    await scheduler.resumeTask("work");
    expect((await world.attempt(2)).run.attempt).toBe(2);
  });

  test.on(DURABLE)("a task's pause is stored, so a worker that starts later keeps to it", async (world) => {
    const web = world.boot();
    await web.pauseTask("work");
    await addJobs(world, "work", 3, "skip");
    await world.shutDown(web);
    worker(world, { concurrency: 1 });
    await world.pass(10 * TICK);
    expect(world.attempts).toEqual([]);
    await world.boot().resumeTask("work");
    for (let count = 1; count <= 3; count++) (await world.attempt(count)).succeed();
    expect([payloads(world.attempts), world.skips]).toEqual([range(3), []]);
  });

  test("a job that comes alone starts when the rate has room", async (world) => {
    const starts = [];
    const [scheduler] = quickWorkers(world, { rate: { max: 1, per: 2 * TICK } }, starts, 1);
    await scheduler.every(TICK).milliseconds.times(9).missed("all").overlap("queue").enqueue("quick");
    await world.until(() => expect(starts.length).toBeGreaterThan(3));
    expect(mostIn(starts, 2 * TICK)).toBe(1);
  });

  test.on(ON_TEST_CLOCK)("a backlog keeps the pace of a rate of one, with no other call", async (world) => {
    const starts = [];
    const [scheduler] = quickWorkers(world, { rate: { max: 1, per: "10s" } }, starts, 1);
    for (const index of range(150)) await scheduler.after(1).second.enqueue("quick", index);
    await world.pass("1500s");
    expect(payloads(starts)).toEqual(range(150));
  });

  test.on(ON_TEST_CLOCK)("declared jobs don't pass jobs from data that were due earlier", async (world) => {
    const scheduler = world.boot();
    const ran = [];
    const slow = scheduler.task("slow", (payload, { sleep }) => ran.push(payload) && sleep("10s"), { concurrency: 1 });
    for (const index of range(3)) await scheduler.after(1).second.enqueue(slow, index);
    for (const name of ["a", "b"]) scheduler.every(5).seconds.named(name).do(slow, name);
    scheduler.start();
    await world.pass("45s");
    expect(ran).toEqual([0, 1, 2, "a", "b"]);
  });

  test.on(ON_TEST_CLOCK)("nor do they under a rate, and a job that falls due later still starts", async (world) => {
    const scheduler = world.boot();
    const ran = [];
    const quick = scheduler.task("quick", (payload) => void ran.push(payload), { rate: { max: 1, per: "10s" } });
    for (const wait of [1, 2, 3, 100]) await scheduler.after(wait).seconds.enqueue(quick, wait);
    scheduler.every(5).seconds.times(2).named("declared").do(quick, "declared");
    scheduler.start();
    await world.pass("1h");
    expect([ran.slice(0, 4), ran.at(-1)]).toEqual([[1, 2, 3, "declared"], 100]);
  });

  test.on(STORES)("a worker with a backlog gives way to an earlier run that only another has", async (world) => {
    const ran = [];
    const [busy, other] = range(2).map(() => {
      const scheduler = world.boot();
      const run = (payload, { sleep }) => ran.push(payload) && sleep(300);
      return { scheduler, task: scheduler.task("slow", run, { concurrency: 1 }) };
    });
    busy.scheduler.start();
    for (const index of range(30)) await busy.scheduler.after(1 + 200 * index).milliseconds.enqueue("slow", index);
    await world.pass(500);
    const manual = other.scheduler.every().hour.named("own").do(other.task, "manual").runNow();
    await world.pass("1m");
    expect([await manual, ran.length]).toEqual([true, 31]);
    expect(ran.indexOf("manual")).toBeLessThan(8);
  });

  test("a held job that is rescheduled runs only at its new time", async (world) => {
    const scheduler = worker(world, { concurrency: 1 });
    await scheduler.after(0).seconds.enqueue("work", "blocker");
    const blocker = await world.attempt(1);
    const job = await scheduler.after(0).seconds.enqueue("work", "moved");
    await scheduler.after(1).millisecond.enqueue("work", "next");
    await world.pass(8 * TICK);
    await job.reschedule(scheduler.after(1).hour).saved;
    blocker.succeed();
    expect([(await world.attempt(2)).payload, job.status]).toEqual(["next", "scheduled"]);
  });

  test.on(DURABLE)("jobs that were held are not late for a worker that has no limit", async (world) => {
    const starts = [];
    const [first] = quickWorkers(world, { rate: { max: 1, per: "1h" } }, starts, 1);
    await addJobs(world, "quick", 1);
    await world.until(() => expect(starts).toHaveLength(1));
    await addJobs(world, "quick", 2, "skip");
    await world.pass(12 * TICK);
    await world.shutDown(first);
    quickWorkers(world, undefined, starts, 1);
    await world.until(() => expect(starts.length + world.skips.length).toBe(3));
    expect(world.skips).toEqual([]);
  });

  test("a held job can be found and cancelled, and what is kept about tasks is no job", async (world) => {
    const scheduler = worker(world, { concurrency: 1 });
    await scheduler.pauseTask("another");
    await scheduler.after(0).seconds.named("a").enqueue("work", "a");
    const first = await world.attempt(1);
    await scheduler.after(0).seconds.named("b").enqueue("work", "b");
    await scheduler.after(1).millisecond.named("c").enqueue("work", "c");
    await world.pass(2 * TICK);
    const web = world.boot();
    const names = [];
    for await (const { name } of web.findJobs()) names.push(name);
    expect(names.sort()).toEqual(["a", "b", "c"]);
    const held = await web.findJob("b");
    expect(held.status).toBe("scheduled");
    held.cancel();
    await held.saved;
    first.succeed();
    expect((await world.attempt(2)).payload).toBe("c");
  });
});

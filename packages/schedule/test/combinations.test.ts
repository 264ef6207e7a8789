import { expect, test } from "vitest";
import { fail, never, setup } from "./support/setup";
import { mapStore } from "./support/worlds";

// Combinations of steps and calls that are too rare to count on the model's scripts to draw them.

test("a pump settles when a stop holds back the run that is queued behind its own", async () => {
  const { s, clock } = setup();
  s.every(1)
    .second.missed("all")
    .do(({ sleep }) => sleep(100));
  await clock.advance("2s");
  const counts = [];
  void s.runPending().then((count) => counts.push(count));
  void s.stop();
  await clock.advance("1s");
  expect(counts).toEqual([1]);
});

test("a new schedule with nothing ahead runs the due slots that it shares, and none of its own past", async () => {
  const { s, clock, seconds } = setup();
  const slots = [];
  const job = s
    .cron("*/10 * * * * *")
    .missed("all")
    .do((run) => void slots.push(seconds(run.scheduledAt)));
  await clock.advance("16s");
  job.reschedule(s.cron("*/5 * * * * *").until("1s"));
  await s.runPending();
  expect([slots, job.status]).toEqual([[10], "done"]);
});

test("a state that is added to an enqueued job reaches the worker", async () => {
  const store = mapStore();
  const [web, worker] = [setup({ store }), setup({ store })];
  const chain = web.s.every(1).second.named("poll");
  await chain.enqueue("poll");
  await chain.state({ polls: 0 }).enqueue("poll");
  const states = [];
  worker.s.task("poll", (_, run) => void states.push(run.state));
  await worker.clock.advance("1s");
  await worker.s.runPending();
  expect(states).toEqual([{ polls: 0 }]);
});

test("two processes give the runs of a continuous job different ids, even in one millisecond", async () => {
  const store = mapStore();
  const ids = new Set();
  for (const { s } of [setup({ store }), setup({ store })]) {
    s.continuously()
      .named("drain")
      .do((run) => void ids.add(run.id));
    await s.runPending();
  }
  expect(ids.size).toBe(2);
});

test("a job that replaces a paused one does not run what fell in the pause", async () => {
  const { s, clock, runs, record } = setup();
  const register = () => s.cron("*/5 * * * * *").named("poll").do(record);
  register().pause();
  s.start();
  await clock.advance("7s");
  register();
  await clock.advance("4s");
  expect(runs).toEqual([10]);
});

test.each([["memory"], ["a store"]])(
  "on %s, a failed one-off can be enqueued again for the same time",
  async (where) => {
    const { s, clock, heard } = setup(where === "memory" ? {} : { store: mapStore() });
    const errors = heard("error");
    const chain = s.once(clock.now() + 1000).named("mail");
    const mail = s.task("mail", fail);
    s.start();
    for (let round = 0; round < 2; round++) {
      await chain.enqueue(mail);
      await clock.advance("2s");
    }
    expect(errors).toHaveLength(2);
  },
);

test("a rescheduled one-off is not failed while its new run has a retry left", async () => {
  const { s, clock, runs, record } = setup({ store: mapStore() });
  s.on("error", () => {});
  const mail = s.task("mail", () => fail(record()));
  const job = await s.after(0).seconds.retry(1).enqueue(mail);
  await s.runPending();
  job.reschedule(s.after(0.5).seconds);
  s.start();
  await clock.advance("5s");
  expect(runs).toEqual([0, 1, 1, 2]);
});

test("an enqueued job that is replaced while its run waits for room goes on", async () => {
  const { s, clock, runs, record } = setup({ store: mapStore(), concurrency: 1 });
  const mail = s.task("mail", record);
  s.after(0).seconds.do(({ sleep }) => sleep("2s"));
  s.start();
  const job = await s.after(1).hour.named("mail").enqueue(mail);
  await clock.advance("1s");
  void job.runNow();
  await s.after(5).seconds.named("mail").enqueue(mail);
  await clock.advance("10s");
  expect(runs).toEqual([6]);
});

test("a pump starts a due job that an earlier job has touched", async () => {
  const { s, clock } = setup();
  s.every(1).second.do(() => void second.tag("seen"));
  const second = s.every(1).second.do(() => {});
  await clock.advance("1s");
  expect(await s.runPending()).toBe(2);
});

test("a pump beside the loop starts the enqueued jobs that are due after a declared one", async () => {
  const { s, clock, record } = setup({ store: mapStore() });
  s.every(1).second.named("poll").do(record);
  await s.after(1).second.enqueue(s.task("mail", record));
  s.start();
  clock.jump("1s");
  expect(await s.runPending()).toBe(2);
});

test("enqueued jobs go on behind a whole batch that is skipped", async () => {
  const { s, clock, runs, record } = setup({ store: mapStore(), concurrency: 1 });
  const mail = s.task("mail", record);
  for (let count = 0; count < 5; count++) await s.after(1).second.missed("skip").enqueue(mail);
  await s.after(2).seconds.enqueue(mail);
  await clock.advance("5m");
  void s.runPending();
  expect(runs).toEqual([300]);
});

test("jitter costs no run of a job whose runs overlap", async () => {
  const { s, clock, heard } = setup();
  const skips = heard("skip");
  const job = s
    .every(1)
    .second.jitter("1s")
    .overlap(2)
    .do(({ sleep }) => sleep(1900));
  s.start();
  await clock.advance("103s");
  expect(skips).toEqual([]);
  expect(job.stats.runs).toBeGreaterThanOrEqual(100);
});

test.each([["memory"], ["a store"]])("on %s, an enqueued job's state stays although it has not run", async (where) => {
  const { s } = setup(where === "memory" ? {} : { store: mapStore() });
  const states = [];
  const poll = s.task("poll", (_, run) => void states.push(run.state));
  const chain = s.after(0).seconds.named("poll");
  await chain.state({ page: 1 }).enqueue(poll);
  await chain.state({ page: 2 }).enqueue(poll);
  await s.runPending();
  expect(states).toEqual([{ page: 1 }]);
});

test("a stored interval keeps its pace after a step back and a stop", async () => {
  const { s, clock } = setup({ store: mapStore() });
  const job = s
    .every(1)
    .second.named("poll")
    .do(() => {});
  await s.stop();
  clock.setWallTime(clock.now() - 3_600_000);
  s.start();
  await s.stop();
  s.start();
  await clock.advance("3s");
  expect(job.stats.runs).toBe(3);
});

test("on a store, afterCompletion counts from the end of the run of the job that it replaces", async () => {
  const { s, clock, runs, record } = setup({ store: mapStore() });
  s.after(0)
    .seconds.named("poll")
    .do(({ sleep }) => sleep("1s"));
  void s.runPending();
  s.every(2).seconds.afterCompletion().named("poll").do(record);
  s.start();
  await clock.advance("5s");
  expect(runs).toEqual([3, 5]);
});

test("a queued run that a stop hands back after a step back does not wait out the step", async () => {
  const { s, clock } = setup({ store: mapStore() });
  const job = s
    .every(1)
    .second.times(2)
    .overlap("queue")
    .named("poll")
    .do(({ sleep }) => sleep("2s"));
  s.start();
  await clock.advance("2s");
  clock.setWallTime(clock.now() - 3_600_000);
  void s.stop();
  await clock.advance("2s");
  s.start();
  await clock.advance("3s");
  expect(job.stats.runs).toBe(2);
});

test("on a store, a manual run does not use up the slot of a later schedule", async () => {
  const { s, clock, runs, record } = setup({ store: mapStore() });
  await s.every().hour.named("mail").do(record).runNow();
  s.once(clock.now()).named("mail").do(record);
  await s.runPending();
  expect(runs).toEqual([0, 0]);
});

test("a job that replaces a failed one-off during a manual run goes on", async () => {
  const { s, clock, runs, record } = setup({ store: mapStore() });
  s.on("error", () => {});
  const mail = s.task("mail", (_, run) => run.sleep("1s").then(fail));
  const job = await s.after(0).seconds.overlap("queue").named("mail").enqueue(mail);
  s.start();
  await clock.advance(0);
  void job.runNow();
  await clock.advance(1500);
  await s.after(2).seconds.named("mail").enqueue(mail);
  s.on("start", record);
  await clock.advance("5s");
  expect(runs).toEqual([3.5]);
});

test("enqueueing an afterCompletion job again during a manual run keeps its time", async () => {
  const { s, clock, seconds } = setup();
  const poll = s.task("poll", (_, run) => run.sleep("1s"));
  const chain = s.every(5).seconds.afterCompletion().named("poll");
  void (await chain.enqueue(poll)).runNow();
  const job = await chain.enqueue(poll);
  await clock.advance("2s");
  expect(seconds(job.nextRun)).toBe(5);
});

test("afterCompletion goes on after a crash in the manual run that it counts from", async () => {
  const store = mapStore();
  const crashed = setup({ store });
  const job = crashed.s.every(2).seconds.afterCompletion().named("poll").do(never);
  void job.runNow();
  job.reschedule(crashed.s.every(3).seconds.afterCompletion());
  const { s, clock, runs, record } = setup({ store, now: "2027-03-10T12:01:00Z" });
  s.every(2).seconds.afterCompletion().named("poll").do(record);
  s.start();
  await clock.advance("5s");
  expect(runs).toEqual([3]);
});

test("a stored afterCompletion job runs today once today is no longer excepted", async () => {
  const { s, clock, runs, record } = setup({ store: mapStore() });
  const chain = s.every(2).seconds.afterCompletion().named("poll");
  chain.except("2027-03-10").do(record);
  chain.do(record);
  s.start();
  await clock.advance("5s");
  expect(runs).toEqual([2, 4]);
});

test.each([
  ["once", [60], []],
  ["skip", [], ["missed"]],
])("a one-off that is paused across its time is late at resume(), under missed(%s)", async (mode, ran, skipped) => {
  const { s, clock, heard, runs, record } = setup();
  const skips = heard("skip");
  const job = s
    .after(10)
    .seconds.missed(mode, mode === "skip" ? { grace: "5s" } : {})
    .do(record);
  s.start();
  job.pause();
  await clock.advance("1m");
  job.resume();
  await clock.advance("1m");
  expect([runs, skips.map(({ reason }) => reason), job.status]).toEqual([ran, skipped, "done"]);
});

import { AsyncLocalStorage } from "node:async_hooks";
import { CancelJob, Scheduler } from "@everydo/schedule";
import { describe, expect, test } from "vitest";
import { fail, iso, refusal, setup as setupScheduler } from "./support/setup";
import { mapStore } from "./support/worlds";

const timeOf = (date) => iso(date).slice(11, 16);
/** It holds the hours 01:00, 02:00 and 03:00. */
const RANGE = ["2027-03-01 00:00", "2027-03-01 03:00"];

describe.each([
  ["in memory", () => undefined],
  ["on a store", mapStore],
])("%s", (_, open) => {
  function setup(options) {
    const world = setupScheduler({ store: open(), ...options });
    const log = [];
    const note = (run) => void log.push(`${timeOf(run.scheduledAt)} #${run.attempt} at ${world.seconds()}`);
    return { ...world, log, note, hourly: world.s.cron("0 * * * *").named("job") };
  }

  test("each slot runs with its usual id and events, and the schedule stays", async () => {
    const { hourly, heard, clock, s } = setup();
    const successes = heard("success");
    const job = hourly
      .jitter("1m")
      .missed("skip")
      .do((run) => run.id);
    const { nextRun } = job;
    expect(await job.runBetween(...RANGE)).toBe(3);
    expect([job.nextRun, job.stats.runs]).toEqual([nextRun, 3]);
    s.start();
    await clock.advance("90m");
    expect(successes.map(({ result }) => result)).toEqual(
      ["01T01", "01T02", "01T03", "10T13"].map((hour) => `job@2027-03-${hour}:00:00Z`),
    );
  });

  test("the range is read in the job's zone, and filters hold", async () => {
    const { hourly, note, log } = setup();
    await hourly
      .in("+02:00")
      .between("02:00", "09:00")
      .do(note)
      .runBetween(...RANGE);
    expect(log).toEqual(["00:00 #1 at 0", "01:00 #1 at 0"]);
  });

  test.each([false, true])("a slot waits for the one before, with its retries (started: %s)", async (isStarted) => {
    const { s, hourly, note, log, clock, heard } = setup();
    heard("error");
    const storage = new AsyncLocalStorage();
    const contexts = new Set();
    const job = hourly
      .overlap(3)
      .retry(2)
      .do(async (run) => {
        note(run);
        contexts.add(storage.getStore());
        await run.sleep("10s");
        if (run.scheduledAt.getUTCHours() === 2) fail();
      });
    if (isStarted) storage.run("start", () => s.start());
    const count = storage.run("backfill", () => job.runBetween(...RANGE));
    await clock.advance("1m");
    expect([await count, [...contexts]]).toEqual([3, ["backfill"]]);
    expect(log).toEqual(["01:00 #1 at 0", "02:00 #1 at 10", "02:00 #2 at 21", "02:00 #3 at 33", "03:00 #1 at 43"]);
  });

  test("a retry does not start the scheduled run that is due", async () => {
    const { hourly, note, log, clock, heard } = setup();
    heard("error");
    const job = hourly.retry(1).do((run) => note(run) ?? fail());
    clock.jump("1h");
    const count = job.runBetween("2027-03-10 12:30", "2027-03-10 13:00");
    await clock.advance("1m");
    expect([await count, log, timeOf(job.nextRun)]).toEqual([1, ["13:00 #1 at 3600", "13:00 #2 at 3601"], "13:00"]);
  });

  test.each(["skip", "queue"])("under overlap(%j) it waits for a run, and costs no scheduled one", async (overlap) => {
    const { s, hourly, note, log, clock } = setup();
    const job = hourly.overlap(overlap).do((run) => note(run) ?? run.sleep("25m"));
    s.start();
    void job.runNow();
    const count = job.runBetween(...RANGE);
    await clock.advance("119m");
    expect(log.map((line) => line.slice(0, 5))).toEqual(["12:00", "01:00", "02:00", "13:00", "03:00"]);
    await clock.advance("10m");
    expect([await count, job.stats.skips]).toEqual([3, 0]);
  });

  test("slots behind a retry that only a pump can start are skipped, not waited for", async () => {
    const { hourly, heard } = setup();
    heard("error");
    const skips = heard("skip");
    const job = hourly.retry(1).do(fail);
    await job.runNow();
    expect(await job.runBetween(...RANGE)).toBe(0);
    expect(skips.map(({ scheduledAt }) => timeOf(scheduledAt))).toEqual(["01:00", "02:00", "03:00"]);
  });

  test('two at once take turns, also under overlap("queue") with retries', async () => {
    const { hourly, note, log, clock, heard } = setup();
    heard("error");
    const job = hourly
      .overlap("queue")
      .retry(1)
      .do(async (run) => {
        note(run);
        await run.sleep("10s");
        if (run.attempt === 1) fail();
      });
    const counts = [job.runBetween(RANGE[0], "2027-03-01 01:00"), job.runBetween("2027-03-01 02:00", RANGE[1])];
    await clock.advance("1m");
    expect(await Promise.all(counts)).toEqual([1, 1]);
    expect(log).toEqual(["01:00 #1 at 0", "01:00 #2 at 11", "03:00 #1 at 21", "03:00 #2 at 32"]);
  });

  test.each([
    ["stop", ({ s }) => s.stop()],
    ["pause", ({ job }) => job.pause()],
    ["cancel", ({ job }) => job.cancel()],
    ["a new job with the name", ({ s }) => s.cron("0 0 * * *").named("job").do(fail)],
  ])("%s ends it at once, and drops a retry that waits", async (_, end) => {
    const { s, hourly, heard, clock } = setup();
    const errors = heard("error");
    const job = hourly.retry(1, { delay: "10m" }).do(fail);
    const count = job.runBetween(...RANGE);
    await clock.advance("1s");
    await end({ s, job });
    expect(await count).toBe(1);
    s.start();
    await clock.advance("30m");
    expect(errors).toHaveLength(1);
  });

  test("a job that was paused before gets its retries, and stays paused", async () => {
    const { s, hourly, note, log, clock } = setup();
    const job = hourly.retry(1, { delay: "10s" }).do((run) => note(run) ?? (run.attempt === 1 && fail()));
    s.on("error", () => {});
    s.start();
    job.pause();
    const count = job.runBetween(RANGE[0], "2027-03-01 02:00");
    await clock.advance("2h");
    expect([await count, job.status]).toEqual([2, "paused"]);
    expect(log).toEqual(["01:00 #1 at 0", "01:00 #2 at 10", "02:00 #1 at 10", "02:00 #2 at 20"]);
  });

  test("a new pause ends it, also for a job that was paused before", async () => {
    const { s, hourly, note, log, clock } = setup();
    const job = hourly.retry(1).do((run) => note(run) ?? run.sleep("10s").then(() => log.length > 1 && fail()));
    s.on("error", () => {});
    job.pause();
    const count = job.runBetween(...RANGE);
    job.resume();
    await clock.advance("15s");
    job.pause();
    await clock.advance("1h");
    expect([await count, log]).toEqual([2, ["01:00 #1 at 0", "02:00 #1 at 10"]]);
  });

  test("CancelJob ends it, and the job", async () => {
    const job = setup().hourly.do(() => CancelJob);
    expect([await job.runBetween(...RANGE), job.status, await job.runBetween(...RANGE)]).toEqual([1, "done", 0]);
  });

  test("a scheduler starts the slots of all jobs in time order, and leaves out paused ones", async () => {
    const { s, hourly } = setup({ concurrency: 1 });
    const log = [];
    const note = async (run) => void log.push(`${run.job.name} ${timeOf(run.scheduledAt)}`);
    hourly.do(note);
    s.rrule("DTSTART:20270301T003000\nFREQ=MINUTELY;INTERVAL=90").named("first").priority(1).do(note);
    const paused = s.cron("0 1 * * *").named("paused").do(note);
    paused.pause();
    s.every(5).minutes.do(note).pause();
    expect([await s.runBetween(...RANGE), await paused.runBetween(...RANGE)]).toEqual([5, 1]);
    expect(log).toEqual(["first 00:30", "job 01:00", "first 02:00", "job 02:00", "job 03:00", "paused 01:00"]);
  });

  test("bad input is refused before anything runs", () => {
    const { s, hourly, note, log } = setup();
    const job = hourly.do(note);
    expect(refusal(() => job.runBetween("2000-01-01", "2020-01-01")).code).toBe("LIMIT_EXCEEDED");
    expect(refusal(() => job.runBetween(RANGE[1], RANGE[0])).message).toMatch(/earlier time first/);
    expect(refusal(() => job.runBetween(RANGE[0])).code).toBe("INVALID_DATE");
    s.every(5).minutes.named("drifting").do(note);
    expect(refusal(() => s.runBetween(...RANGE)).message).toMatch(/"drifting".*\.aligned\(\)/);
    expect(log).toEqual([]);
  });
});

test("it waits for a run in another process", async () => {
  const store = mapStore();
  const { s, clock, seconds, runs } = setupScheduler({ store });
  const declare = (scheduler, work) => scheduler.cron("0 * * * *").named("job").do(work);
  const other = declare(new Scheduler({ clock, store }), (run) => run.sleep(4500));
  const job = declare(s, () => void runs.push(seconds()));
  void other.runNow();
  const count = job.runBetween(...RANGE);
  await clock.advance("10s");
  expect([await count, runs]).toEqual([3, [5, 5, 5]]);
});

test("100,000 synchronous slots run, and let I/O through", async () => {
  let [runs, runsBeforeTurn] = [0, 0];
  const job = new Scheduler().cron("* * * * * *").do(() => void runs++);
  setImmediate(() => {
    runsBeforeTurn = runs;
  });
  expect(await job.runBetween(0, 100_000_000)).toBe(100_000);
  expect(runsBeforeTurn).toBeLessThan(runs);
});

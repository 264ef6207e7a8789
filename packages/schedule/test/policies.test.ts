import { describe, expect, test } from "vitest";
import { fail, never, next, refusal, setup } from "./support/setup";

describe("overlap", () => {
  test.each([
    ["skip", [10, 40], [20, 30, 50, 60]],
    ["queue", [10, 35, 60], [30, 50, 60]],
    [2, [10, 20, 40, 50], [30, 60]],
  ])("%s", async (policy, starts, skipped) => {
    const { s, clock, runs, record, heard, seconds } = setup();
    const skips = heard("skip");
    s.every(10)
      .seconds.overlap(policy)
      .do(({ sleep }) => record() ?? sleep(policy === "queue" && runs.length === 2 ? 25_001 : "25s"));
    s.start();
    await clock.advance(60_001);
    expect(runs.map(Math.floor)).toEqual(starts);
    expect(skips.map(({ scheduledAt, reason }) => [seconds(scheduledAt), reason])).toEqual(
      skipped.map((slot) => [slot, "overlap"]),
    );
  });

  test("skipped runs don't count towards times", async () => {
    const { s, clock, runs, record } = setup();
    s.every(10)
      .seconds.times(2)
      .do(({ sleep }) => record() ?? sleep("15s"));
    s.start();
    await clock.advance("99s");
    expect(runs).toEqual([10, 30]);
  });
});

describe("missed", () => {
  test.each([
    [["once"], [400], []],
    [["all"], [100, 200, 300, 400], []],
    [
      ["all", { limit: 2 }],
      [100, 200],
      [300, 400],
    ],
    [["skip"], [], [100, 200, 300, 400]],
    [["skip", { grace: "70s" }], [400], [100, 200, 300]],
  ])("%j", async (policy, ran, skipped) => {
    const { s, clock, heard, seconds } = setup();
    const [starts, skips] = [heard("start"), heard("skip")];
    const job = s
      .every(100)
      .seconds.missed(...policy)
      .do(async () => {});
    clock.jump("470s");
    expect(await s.runPending()).toBe(ran.length);
    expect(starts.map(({ run }) => seconds(run.scheduledAt))).toEqual(ran);
    expect(skips.map(({ scheduledAt, reason }) => [seconds(scheduledAt), reason])).toEqual(
      skipped.map((slot) => [slot, "missed"]),
    );
    expect(seconds(job.nextRun)).toBe(500);
  });

  test("all makes up at most 1,000 by default, even after a year", async () => {
    const { s, clock, record } = setup();
    s.every().second.missed("all").do(record);
    clock.jump("365d");
    expect(await s.runPending()).toBe(1000);
  });
});

describe("retry", () => {
  test("backs off, keeps the run's id, and says whether another follows", async () => {
    const { s, clock, runs, record, heard } = setup();
    const errors = heard("error");
    const job = s
      .after(0)
      .seconds.retry(4, { maxDelay: "5s" })
      .do(() => record() ?? fail());
    s.start();
    await clock.advance("1m");
    expect(runs).toEqual([0, 1, 3, 7, 12]);
    expect(errors.map(({ run, willRetry }) => [run.attempt, willRetry])).toEqual(
      [1, 2, 3, 4, 5].map((n) => [n, n < 5]),
    );
    expect([new Set(errors.map(({ run }) => run.id)).size, job.status]).toEqual([1, "done"]);
  });

  test("is a later entry for a later pump", async () => {
    const { s, heard } = setup();
    heard("error");
    s.every().hour.immediately().retry(1, { delay: 0 }).do(fail);
    expect([await s.runPending(), s.idleSeconds(), await s.runPending(), s.idleSeconds()]).toEqual([1, 0, 1, 3600]);
  });
});

test("a timeout aborts the attempt, frees its place and is retried with a fresh signal", async () => {
  const { s, clock, heard, runs, record } = setup({ concurrency: 1 });
  const errors = heard("error");
  const abortedAtStart = [];
  s.after(0)
    .seconds.timeout("5s")
    .retry(1)
    .do(({ signal }) => abortedAtStart.push(signal.aborted) && never());
  s.after(1).second.do(record);
  s.start();
  await clock.advance("20s", { wait: false });
  expect(errors.map(({ error, run }) => [error.code, run.signal.reason === error])).toEqual(
    Array(2).fill(["TIMEOUT", true]),
  );
  expect([abortedAtStart, runs]).toEqual([[false, false], [5]]);
});

test("concurrency gives free places to the highest priority", async () => {
  const { s, clock, seconds } = setup({ concurrency: 2 });
  const started = {};
  for (const [index, priority] of [0, 0, 0, 5, 9].entries()) {
    s.after(index)
      .seconds.priority(priority)
      .do(({ sleep }) => {
        started[index] = seconds();
        return sleep("10s");
      });
  }
  s.start();
  await clock.advance("1m");
  expect(started).toEqual({ 0: 0, 1: 1, 4: 10, 3: 11, 2: 20 });
});

test.each([5, 30])("a jitter of %d s delays each run, loses none and leaves the grid", async (jitter) => {
  const { s, clock, seconds } = setup();
  const runs = [];
  s.every(10)
    .seconds.jitter(jitter * 1000)
    .times(50)
    .do(({ scheduledAt }) => runs.push([seconds(scheduledAt), seconds()]));
  s.start();
  await clock.advance("1h");
  const delays = runs.map(([slot, start]) => start - slot);
  expect(runs.map(([slot]) => slot)).toEqual(Array.from({ length: 50 }, (_, index) => 10 * index + 10));
  expect(delays.every((delay) => delay >= 0 && delay < jitter)).toBe(true);
  expect(new Set(delays).size).toBeGreaterThan(25);
});

test("afterCompletion counts from the end of the last run", async () => {
  const { s, clock, runs, record } = setup();
  s.every(10)
    .seconds.afterCompletion()
    .until("70s")
    .do(({ sleep }) => record() ?? sleep("13s"));
  s.start();
  await clock.advance("5m");
  expect(runs).toEqual([10, 33, 56]);
});

test("afterCompletion with a filter runs at the first instant that the filter allows", async () => {
  const { s, clock, runs, record } = setup();
  const chain = s.every(12).hours.afterCompletion().between("09:00", "17:00").except("03-12");
  chain.do(({ sleep }) => record() ?? sleep("30m"));
  expect(next(chain)).toEqual(["2027-03-11T09:00:00Z", "2027-03-13T09:00:00Z", "2027-03-14T09:00:00Z"]);
  s.start();
  await clock.advance("4d");
  expect(runs.map((run) => run / 3600)).toEqual([21, 69, 93]);
});

test("afterCompletion counts from the end of a run that reschedules its job", async () => {
  const { s, clock, runs, record } = setup();
  const work = ({ job, sleep }) => record() ?? (job.reschedule(s.every(10).seconds.afterCompletion()) && sleep("8s"));
  s.after(10).seconds.do(work);
  s.start();
  await clock.advance("50s");
  expect(runs).toEqual([10, 28, 46]);
});

test("state lasts between runs, and each job of a chain has its own", async () => {
  const { s, clock } = setup();
  const seen = [];
  const chain = s.every().second.state({ counts: [0] });
  for (const _ of "ab") chain.do(({ state }) => seen.push(++state.counts[0]));
  s.every()
    .second.state(10)
    .do((run) => seen.push(++run.state));
  s.start();
  await clock.advance("2s");
  expect(seen).toEqual([1, 1, 11, 2, 2, 12]);
});

describe("control", () => {
  test("resume drops the runs that fell in the pause", async () => {
    const { s, clock, runs, record } = setup();
    const job = s.every(10).seconds.do(record);
    s.start();
    job.pause();
    expect([job.status, job.nextRun, s.nextRun()]).toEqual(["paused", null, null]);
    await clock.advance("25s");
    job.resume();
    await clock.advance("10s");
    expect(runs).toEqual([30]);
  });

  test("runNow leaves the schedule and the count alone, and follows the overlap rule", async () => {
    const { s, clock, runs, record } = setup();
    const job = s
      .every(10)
      .seconds.times(1)
      .do(({ sleep }) => record() ?? sleep("1s"));
    s.start();
    const results = Promise.all([job.runNow(), job.runNow()]);
    expect(job.status).toBe("running");
    await clock.advance("1m");
    expect([await results, runs, await job.runNow()]).toEqual([[true, false], [0, 10], false]);
  });

  test("reschedule works from inside the job, and keeps its name, tags and policies", async () => {
    const { s, clock, runs, record, heard } = setup();
    heard("error");
    const job = s
      .after(1)
      .second.named("n")
      .tag("t")
      .retry(1)
      .do((run) => {
        record();
        if (runs.length === 1) run.job.reschedule(s.after(10).seconds.tag("u"));
        else fail();
      });
    s.start();
    await clock.advance("5s");
    expect([s.getJob("n"), s.getJobs("u"), job.tags]).toEqual([job, [job], ["t", "u"]]);
    await clock.advance("1m");
    expect(runs).toEqual([1, 11, 12]);
    expect(refusal(() => job.reschedule(s.every().day)).message).toContain("done");
  });

  test("cancel lets a run end unless it aborts, and idle waits for that", async () => {
    const { s, clock, heard, seconds } = setup();
    const errors = heard("error");
    const [gentle, hard] = [1, 2].map(() => s.after(0).seconds.do(({ sleep }) => sleep("9s")));
    s.runPending();
    gentle.cancel();
    hard.cancel({ abort: true });
    const ends = Promise.all([gentle, hard, s].map((owner) => owner.idle().then(() => seconds())));
    await clock.advance("1m");
    expect([await ends, errors.map(({ error }) => error.code)]).toEqual([[9, 0, 9], ["CANCELLED"]]);
  });
});

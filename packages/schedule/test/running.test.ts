import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { CancelJob, Scheduler } from "@everydo/schedule";
import { afterEach, describe, expect, test, vi } from "vitest";
import { fail, never, refusal, setup } from "./support/setup";

afterEach(() => vi.restoreAllMocks());

describe("runPending", () => {
  test("runs due jobs by due time, priority and age, before it returns", async () => {
    const { s, clock } = setup();
    const order = [];
    const add = (chain, name) => chain.do((word) => order.push(word), name);
    add(s.every(2).seconds, "old");
    add(s.every(2).seconds, "young");
    add(s.every(2).seconds.priority(1), "urgent");
    add(s.after(1).second.priority(-1), "early");
    add(s.every(3).seconds, "not due");
    clock.jump("2s");
    const pump = s.runPending();
    expect(order).toEqual(["early", "urgent", "old", "young"]);
    expect([await pump, await s.runPending()]).toEqual([4, 0]);
  });

  test("keeps that order while thousands of jobs come and go", async () => {
    const { s, clock } = setup();
    const order = [];
    // Pairs of jobs are due together.
    const waitOf = (index) => 1 + (((index >> 1) * 7919) % 3000);
    const add = (index) => s.after(waitOf(index)).milliseconds.do(() => order.push(index));
    const indexes = Array.from({ length: 6000 }, (_, index) => index);
    const isKept = (index) => index % 200 < 3 || index >= 5000;
    const jobs = indexes.slice(0, 5000).map(add);
    for (const [index, job] of jobs.entries()) if (!isKept(index)) job.cancel();
    indexes.slice(5000).forEach(add);
    clock.jump("3s");
    await s.runPending();
    expect(order).toEqual(indexes.filter(isKept).sort((a, b) => waitOf(a) - waitOf(b)));
  });

  test("waits for async jobs, and does not reject for their errors", async () => {
    const { s, heard, runs, record } = setup();
    const errors = heard("error");
    s.after(0).seconds.do(fail);
    s.after(0).seconds.do(async () => fail());
    s.after(0).seconds.do(() => new Promise(setImmediate).then(record));
    expect(await s.runPending()).toBe(3);
    expect([errors.length, runs]).toEqual([2, [0]]);
  });

  test("is safe when re-entered, and beside start()", async () => {
    const { s, clock, runs, record } = setup();
    s.every().second.do(() => void s.runPending());
    s.every().second.do(record);
    s.start();
    clock.jump("1s");
    await s.runPending();
    await clock.advance("1s");
    expect(runs).toEqual([1, 2]);
  });

  test("leaves a job that is added during it for the next pump", async () => {
    const { s } = setup();
    const again = () => s.after(0).seconds.do(again);
    again();
    expect([await s.runPending(), await s.runPending()]).toEqual([1, 1]);
  });
});

describe("the auto-loop", () => {
  test("has one timer, moves it for an earlier job, and has none without jobs", async () => {
    const { s, clock, runs, record } = setup();
    let timers = 0;
    const setTimer = clock.setTimer.bind(clock);
    clock.setTimer = (callback, delay, options) => {
      timers++;
      const cancel = setTimer(() => timers-- && callback(), delay, options);
      return () => timers-- && cancel();
    };
    s.start();
    for (let minutes = 50; minutes > 0; minutes--) s.every(minutes).minutes.do(record);
    expect(timers).toBe(1);
    await clock.next();
    expect([runs, timers]).toEqual([[60], 1]);
    s.clear();
    expect(timers).toBe(0);
  });

  test("stays on the grid however long runs take", async () => {
    const { s, clock, runs, record } = setup();
    s.every(10).seconds.do(({ sleep }) => record() ?? sleep("9s"));
    s.start();
    await clock.advance("35s");
    expect(runs).toEqual([10, 20, 30]);
  });

  test("takes turns with other timers during a burst", async () => {
    const { s, clock } = setup();
    const order = [];
    for (const name of "abc") s.after(0).seconds.do(() => order.push(name) && clock.jump(20));
    s.start();
    clock.sleep(0).then(() => order.push("other"));
    await clock.advance("1s");
    expect(order).toEqual(["a", "other", "b", "c"]);
  });

  test("runLoop ends after its time, its signal or a stop, and drops its listener", async () => {
    const { s, clock, runs, record } = setup();
    s.every().second.do(record);
    const controller = new AbortController();
    await Promise.all([s.runLoop({ for: "3s", signal: controller.signal }), clock.advance("5s")]);
    expect([runs, getEventListeners(controller.signal, "abort")]).toEqual([[1, 2, 3], []]);
    const stopped = s.runLoop();
    s.stop();
    await stopped;
    const aborted = s.runLoop({ signal: controller.signal });
    controller.abort();
    await Promise.all([aborted, clock.advance("5s")]);
    expect(runs).toEqual([1, 2, 3]);
  });
});

describe("stop", () => {
  test("waits for the run under way, starts no other, and can start again", async () => {
    const { s, clock, runs, record } = setup();
    s.every(10).seconds.do(({ sleep }) => sleep("15s").then(record));
    s.start();
    await clock.advance("10s");
    const stopped = s.stop();
    clock.jump("10s");
    expect(await s.runPending()).toBe(0);
    await clock.advance("20s");
    expect([await stopped, runs]).toEqual([true, [25]]);
    s.start();
    await clock.advance("15s");
    expect(runs).toEqual([25, 55]);
  });

  test("aborts at its timeout and gives false", async () => {
    const { s, clock } = setup();
    let signal;
    s.after(0).seconds.do((run) => {
      signal = run.signal;
      return never();
    });
    s.runPending();
    const stopped = s.stop({ timeout: "5s" });
    await clock.advance("4s", { wait: false });
    expect(signal.aborted).toBe(false);
    await clock.advance("1s", { wait: false });
    expect([await stopped, signal.reason.code]).toEqual([false, "STOPPED"]);
  });

  test("with abort, ends a sleeping run quietly", async () => {
    const { s } = setup();
    const logged = vi.spyOn(console, "error");
    s.after(0).seconds.do(({ sleep }) => sleep("1h"));
    s.runPending();
    expect(await s.stop({ abort: true })).toBe(true);
    expect(logged).not.toHaveBeenCalled();
  });

  test("frees a pump that waits for runs behind the concurrency limit", async () => {
    const { s, clock } = setup({ concurrency: 1 });
    for (const _ of "ab") s.after(0).seconds.do(({ sleep }) => sleep("1s"));
    const pump = s.runPending();
    s.stop();
    await clock.advance("5s");
    expect(await pump).toBe(1);
  });

  test("concerns only the runs that were under way when it was called", async () => {
    const { s, clock, heard } = setup();
    const successes = heard("success");
    s.after(0).seconds.do(({ sleep }) => sleep("5s"));
    s.after(1).second.do(({ sleep }) => sleep("1m"));
    s.runPending();
    const stopped = s.stop({ timeout: "10s" });
    s.start();
    await clock.advance("2m");
    expect([await stopped, successes.length]).toEqual([true, 2]);
  });

  test("ends the wait of runAll", async () => {
    const { s, record } = setup();
    for (const _ of "ab") s.every().day.do(record);
    const all = s.runAll({ delay: "1h" });
    s.stop();
    expect(await all).toBe(1);
  });

  test("is called by await using", async () => {
    const { s, clock, runs, record } = setup();
    {
      await using scheduler = s;
      scheduler.every().second.do(record);
      scheduler.start();
      await clock.advance("1s");
    }
    await clock.advance("5s");
    expect(runs).toEqual([1]);
  });
});

describe("the list of jobs", () => {
  test("is searched and cleared by tag", () => {
    const { s, seconds, record } = setup();
    expect([s.nextRun(), s.idleSeconds()]).toEqual([null, null]);
    const first = s.every(5).seconds.tag("a").do(record);
    const second = s.every(9).seconds.tag("a").do(record).tag("b");
    expect([s.getJobs("a"), s.getJobs("b"), second.tags]).toEqual([[first, second], [second], ["a", "b"]]);
    expect([seconds(s.nextRun("b")), s.idleSeconds(), s.nextRun("c")]).toEqual([9, 5, null]);
    s.clear("b");
    expect([s.getJobs(), s.getJobs("b"), second.status]).toEqual([[first], [], "done"]);
    setup().s.cancelJob(first);
    expect(first.status).toBe("scheduled");
    s.cancelJob(first);
    expect(s.getJobs()).toEqual([]);
  });

  test("holds one job per name, and a refused twin leaves the first", () => {
    const { s, record } = setup();
    const first = s.every().second.named("sync").do(record);
    refusal(() => s.every(7).days.on("mon").named("sync").do(record));
    expect(s.getJob("sync")).toBe(first);
    const second = s.every().minute.named("sync").do(record);
    expect([s.getJobs(), s.getJob("sync"), first.status]).toEqual([[second], second, "done"]);
    expect(inspect(second)).toBe('Job "sync" (every minute): scheduled, next run 2027-03-10T12:01:00Z');
  });

  test("runAll runs each job, spaced by the delay, and keeps the schedules", async () => {
    const { s, clock, runs, record, seconds } = setup();
    const jobs = [1, 2, 3].map((hours) => s.every(hours).hours.do(record));
    jobs[1].pause();
    const [count] = await Promise.all([s.runAll({ delay: "2s" }), clock.advance("9s")]);
    expect([count, runs, seconds(jobs[0].nextRun)]).toEqual([2, [0, 2], 3600]);
  });
});

describe("a job's end", () => {
  test("comes with CancelJob, times and until", async () => {
    const { s, clock, heard } = setup();
    const done = heard("done");
    const jobs = [
      s.every().second.do(async () => CancelJob),
      s
        .every()
        .second.times(2)
        .do(() => {}),
      s
        .every()
        .second.until("3s")
        .do(() => {}),
    ];
    s.start();
    await clock.advance("9s");
    expect([jobs.map(({ stats }) => stats.runs), done.map(({ job }) => job), s.getJobs()]).toEqual([
      [1, 2, 3],
      jobs,
      [],
    ]);
  });

  test("by CancelJob leaves an overlapping run no retry", async () => {
    const { s, clock, heard } = setup();
    const errors = heard("error");
    let calls = 0;
    s.every()
      .second.overlap(2)
      .retry(3)
      .do(({ sleep }) => (calls++ === 0 ? sleep("3s").then(fail) : CancelJob));
    s.start();
    await clock.advance("1m");
    expect([calls, errors[0].willRetry]).toEqual([2, false]);
  });

  test("does not drop a run scheduled exactly at until whose timer is late", async () => {
    const { s, clock, record } = setup();
    s.every(10).seconds.until("10s").do(record);
    clock.jump("12s");
    expect(await s.runPending()).toBe(1);
  });

  test("is a warning, not a throw, when nothing is left to run", async () => {
    const { s, clock, heard, record } = setup();
    const warnings = heard("warning");
    const ago = (seconds) => s.once(clock.now() - seconds * 1000);
    const jobs = [ago(61), s.every().day.until("2020-01-01"), ago(60), ago(999).missed("once")].map((chain) =>
      chain.do(record),
    );
    expect(jobs.map(({ status }) => status)).toEqual(["done", "done", "scheduled", "scheduled"]);
    expect(warnings.map(({ code }) => code)).toEqual(["NOTHING_TO_RUN", "NOTHING_TO_RUN"]);
    expect(await s.runPending()).toBe(2);
  });
});

describe("events", () => {
  test("carry the job, the run and the outcome", async () => {
    const { s, clock, heard } = setup();
    const [starts, successes] = [heard("start"), heard("success")];
    const job = s
      .after(1)
      .second.named("report")
      .do(({ sleep }) => sleep(250).then(() => 42));
    s.start();
    await clock.advance("2s");
    expect(successes).toEqual([{ job, run: starts[0].run, result: 42, durationMs: 250 }]);
    expect(starts[0].run).toMatchObject({ id: "report@2027-03-10T12:00:01Z", attempt: 1, startedAt: job.lastRun });
    expect(job.stats).toEqual({ runs: 1, failures: 0, skips: 0, lastDurationMs: 250, meanDurationMs: 250 });
  });

  test("that nobody hears go to the console", async () => {
    const { s } = setup();
    const [error, warn] = ["error", "warn"].map((level) => vi.spyOn(console, level).mockImplementation(() => {}));
    s.on("error", () => {})();
    s.after(0).seconds.do(fail);
    s.once(0).do(fail);
    await s.runPending();
    expect(error.mock.calls[0].at(-1).message).toBe("boom");
    expect(warn.mock.calls[0].at(-1)).toContain("nothing left to run");
  });

  test("with a misspelt name are refused", () => {
    expect(refusal(() => setup().s.on("sucess", fail)).message).toContain("success");
  });
});

test("a job with random gaps ends with the year 9999", async () => {
  const { s, clock } = setup({ now: "9999-12-30T00:00:00Z" });
  const job = s
    .every(10)
    .to(20)
    .hours.do(() => {});
  s.start();
  await clock.advanceTo("9999-12-31T23:59:59.999Z");
  expect([job.status, job.nextRun]).toEqual(["done", null]);
});

test("runLoop, a signal and clear go through a subclass's methods", async () => {
  const called = [];
  class Own extends Scheduler {}
  for (const name of ["start", "stop", "getJobs"]) {
    Own.prototype[name] = function (...args) {
      called.push(name);
      return Scheduler.prototype[name].apply(this, args);
    };
  }
  const [own, ending] = [new Own(), new AbortController()];
  const loop = own.runLoop({ signal: ending.signal });
  ending.abort();
  await loop;
  own.clear();
  expect(called).toEqual(["start", "stop", "getJobs"]);
});

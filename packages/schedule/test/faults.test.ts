import { Scheduler } from "@everydo/schedule";
import { afterEach, describe, expect, test, vi } from "vitest";
import { fail, iso, START, setup } from "./support/setup";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test("a timer that fires early runs nothing", async () => {
  const { s, clock, runs, record } = setup();
  const setTimer = clock.setTimer.bind(clock);
  clock.setTimer = (callback, delay, options) => setTimer(callback, delay > 5 ? delay - 5 : delay, options);
  s.cron("*/10 * * * * *").do(record);
  s.start();
  await clock.advance("30s");
  expect(runs).toEqual([10, 20, 30]);
});

describe("the system clock under Vitest's fake timers", () => {
  const started = (chain) => {
    vi.useFakeTimers({ now: new Date(START) });
    const scheduler = new Scheduler();
    const runs = [];
    chain(scheduler).do(() => runs.push(iso(Date.now())));
    scheduler.start();
    return runs;
  };

  test("waits beyond 2³¹ ms, on one timer", () => {
    const runs = started((s) => s.after(30 * 24).hours);
    vi.advanceTimersByTime(30 * 86_400_000 - 1);
    expect([runs, vi.getTimerCount()]).toEqual([[], 1]);
    vi.advanceTimersByTime(1);
    expect([runs, vi.getTimerCount()]).toEqual([["2027-04-09T12:00:00Z"], 0]);
  });

  test("notices a forward step within 10 seconds", () => {
    const runs = started((s) => s.every().hour);
    vi.setSystemTime("2027-03-10T17:30:00Z");
    vi.advanceTimersByTime(10_000);
    expect(runs).toEqual(["2027-03-10T17:30:09Z"]);
  });

  test("keeps an interval's pace through a backward step", () => {
    const runs = started((s) => s.every().minute);
    vi.setSystemTime("2027-03-10T11:00:00Z");
    vi.advanceTimersByTime(120_000);
    expect(runs).toEqual(["2027-03-10T11:01:00Z", "2027-03-10T11:02:00Z"]);
  });

  test.each([
    ["performance.now()", Date.parse(START)],
    ["Date.now() too", 0],
  ])("keeps a wait's length where %s is 0 until the modules have loaded", async (_, wallAtLoad) => {
    let [wall, monotonic] = [wallAtLoad, 0];
    vi.spyOn(Date, "now").mockImplementation(() => wall);
    vi.spyOn(performance, "now").mockImplementation(() => monotonic);
    const scheduler = new Scheduler();
    const job = scheduler.after(24).hours.do(() => {});
    wall = monotonic = Date.parse(START);
    expect([await scheduler.runPending(), iso(job.nextRun)]).toEqual([0, "2027-03-11T12:00:00Z"]);
  });

  /**
   * Gives the runs of two jobs that share one place, where only `Date` and timeouts are fake.
   * The process stalls for 15 ms before the reading of `performance.now()` with the number `stallAt`.
   */
  const withRealImmediates = async (register, duration, stallAt = Infinity) => {
    vi.useFakeTimers({ now: new Date(START), toFake: ["Date", "setTimeout", "clearTimeout"] });
    let readings = 0;
    vi.spyOn(performance, "now").mockImplementation(() => (++readings < stallAt ? 1 : 16));
    const scheduler = new Scheduler({ concurrency: 1 });
    scheduler.on("error", () => {});
    const jobs = [1, 2].map(() => register(scheduler.every(5).seconds));
    scheduler.start();
    await vi.advanceTimersByTimeAsync(duration);
    void scheduler.stop();
    return { runs: jobs.map(({ stats }) => stats.runs), readings };
  };

  test("runs a retry that is due at once when setImmediate is real", async () => {
    const { runs } = await withRealImmediates((chain) => chain.retry(1, { delay: 0 }).do(async () => fail()), 11_000);
    expect(runs).toEqual([4, 4]);
  });

  test("keeps to its timers under concurrency when setImmediate is real, wherever the process stalls", async () => {
    const play = (stallAt) => withRealImmediates((chain) => chain.do(async () => {}), 10_000, stallAt);
    const { runs, readings } = await play();
    expect([runs, readings > 0]).toEqual([[2, 2], true]);
    for (let stallAt = 1; stallAt <= readings; stallAt++)
      expect((await play(stallAt)).runs, `a stall at reading ${stallAt}`).toEqual([2, 2]);
  });

  test("uses the host's zone", () => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const runs = started((s) => s.every().day.at("22:00"));
    vi.advanceTimersByTime(3_600_000);
    expect(runs).toEqual(["2027-03-10T13:00:00Z"]);
  });
});

describe("when time steps", () => {
  const watch = (chain) => {
    const { s, clock } = setup();
    const runs = [];
    chain(s).do(() => runs.push(iso(clock.now()).slice(11, 16)));
    s.start();
    return { s, clock, runs };
  };

  test.each(["jump", "setWallTime"])("forward by %s, one run makes up for all and the next is on time", async (how) => {
    const { clock, runs } = watch((s) => s.every(10).minutes);
    clock[how](how === "jump" ? "7d 5m" : "2027-03-17 12:05");
    await clock.advance("5m");
    expect(runs).toEqual(["12:05", "12:10"]);
  });

  test.each([
    ["an interval keeps its pace", (s) => s.every(20).minutes, "11:25", ["12:20", "11:35", "11:55", "12:15"]],
    ["a relative until keeps its length", (s) => s.every(20).minutes.until("45m"), "11:25", ["12:20", "11:35"]],
    ["a wait keeps its length", (s) => s.after(40).minutes, "11:25", ["11:35"]],
    [
      "a window stays on the wall clock",
      (s) => s.every(20).minutes.between("11:50", "12:20"),
      "11:25",
      ["12:20", "11:55", "12:15"],
    ],
    ["a start that lies ahead stays put", (s) => s.every().hour.starting("12:31"), "12:00", ["12:31"]],
    ["a wall time does not run again", (s) => s.cron("*/20 * * * *"), "11:45", ["12:20", "12:40"]],
    [
      "a correction of over 3 hours plans afresh",
      (s) => s.cron("*/20 * * * *"),
      "09:00",
      ["12:20", "09:20", "09:40", "10:00"],
    ],
  ])("back, %s", async (_, chain, time, expected) => {
    const { clock, runs } = watch(chain);
    await clock.advance("30m");
    clock.setWallTime(`2027-03-10 ${time}`);
    await clock.advance("1h");
    expect(runs).toEqual(expected);
  });

  test("back, a wall time that an interval passes twice gives two run ids", async () => {
    const { s, clock } = setup();
    const ids = new Set();
    s.every().minute.do(({ id }) => ids.add(id));
    s.start();
    await clock.advance("2m");
    clock.setWallTime(START);
    await clock.advance("2m");
    expect(ids.size).toBe(4);
  });

  test("back, a manual pump and a waiting retry keep their pace too", async () => {
    const { s, clock, heard } = setup();
    heard("error");
    s.after(0).seconds.retry(1, { delay: "10s" }).do(fail);
    s.every(10).seconds.do(() => {});
    await s.runPending();
    clock.setWallTime("2027-03-10 10:00");
    clock.jump("10s");
    expect(await s.runPending()).toBe(2);
  });
});

test("a run that is two seconds late is not dropped", async () => {
  const { s, clock, record } = setup();
  s.cron("1 12 * * *").do(record);
  s.cron("1 12 * * *").missed("skip").do(record);
  clock.jump("62s");
  expect(await s.runPending()).toBe(2);
});

test("neither a blocking run nor a manual one swallows the next slot", async () => {
  const { s, clock, seconds } = setup();
  const slots = { blocking: [], manual: [] };
  s.every(10)
    .seconds.times(3)
    .do(({ scheduledAt }) => slots.blocking.push(seconds(scheduledAt)) === 1 && clock.jump("12s"));
  const job = s
    .every(50)
    .seconds.do(({ scheduledAt, sleep }) => slots.manual.push(seconds(scheduledAt)) && sleep("5s"));
  s.start();
  await clock.advance("48s");
  job.runNow();
  await clock.advance("10s");
  expect(slots).toEqual({ blocking: [10, 20, 30], manual: [48, 50] });
});

describe.each([
  ["cancel", (job) => job.cancel()],
  ["pause", (job) => job.pause()],
  ["stop", (_, scheduler) => void scheduler.stop()],
])("%s leaves no further run", (_, halt) => {
  test.each(["the job", "an error listener", "a back-off", "a job due just before"])("from %s", async (place) => {
    const { s, clock, heard, runs, record } = setup();
    heard("error");
    if (place === "a job due just before") s.after(1).second.do(() => halt(job, s));
    if (place === "an error listener") s.on("error", () => halt(job, s));
    const job = s
      .every()
      .second.overlap("queue")
      .retry(3, { delay: "2s" })
      .do(async ({ sleep }) => {
        record();
        await sleep(1500);
        if (place === "the job") halt(job, s);
        fail();
      });
    s.start();
    await clock.advance("3s");
    if (place === "a back-off") halt(job, s);
    await clock.advance("1m");
    expect(runs).toEqual(place === "a job due just before" ? [] : [1]);
  });
});

test("listeners that throw or reject harm nothing", async () => {
  const { s, clock, runs, record } = setup();
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  for (const event of ["start", "success", "done"]) s.on(event, fail);
  s.on("success", async () => fail());
  s.every().second.times(2).do(record);
  s.start();
  await clock.advance("5s");
  expect([runs, logged.mock.calls.length]).toEqual([[1, 2], 7]);
});

test.each([
  [
    "a trigger that throws",
    (s, limit) => s.schedule({ next: (after) => (after < limit ? after + 1000 : fail()) }),
    "boom",
  ],
  [
    "a trigger that stands still",
    (s, limit) => s.schedule({ next: (after) => (after < limit ? after + 1000 : after) }),
    "later",
  ],
  [
    "a trigger that gives a Date",
    (s, limit) => s.schedule({ next: (after) => (after < limit ? after + 1000 : new Date()) }),
    "epoch",
  ],
  ["a predicate that throws", (s) => s.every().second.except((_, date) => date > "2027-03-10" && fail()), "boom"],
])("%s ends its job with an error, and the others carry on", async (_, chain, words) => {
  const { s, clock, heard, runs, record } = setup({ now: "2027-03-10T23:59:57Z" });
  const errors = heard("error");
  const job = chain(s, clock.now() + 2000).do(() => {});
  s.every(2).seconds.do(record);
  s.start();
  await clock.advance("6s");
  expect(errors.map(({ error }) => error.message)).toEqual([expect.stringContaining(words)]);
  expect([job.status, job.stats.runs, runs]).toEqual(["done", 2, [2, 4, 6]]);
});

import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { clear, every, nextRun, Scheduler, start, stop } from "@everydo/schedule";
import { TestClock } from "@everydo/schedule-test-clock";
import { afterEach, describe, expect, test } from "vitest";

function started(options) {
  const clock = new TestClock("2027-03-27 12:00", options);
  const scheduler = new Scheduler({ clock });
  scheduler.start();
  return { clock, scheduler, time: () => new Date(clock.now()).toISOString().slice(8, 19) };
}

test("fires each run with the clock at its time, in the clock's zone", async () => {
  const { clock, scheduler, time } = started({ zone: "Europe/Berlin" });
  const runs = [];
  scheduler
    .every()
    .day.at("02:30")
    .do(() => runs.push(time()));
  await clock.next();
  await clock.advanceTo("2027-03-29 12:00");
  expect([runs, time()]).toEqual([["28T01:30:00", "29T00:30:00"], "29T10:00:00"]);
  await expect(clock.advanceTo("2027-01-01")).rejects.toThrow("setWallTime");
});

test("one seed gives one result", () => {
  const gaps = (seed) => started({ seed }).scheduler.every(1).to(1000).seconds.preview(5);
  expect(gaps(1)).toEqual(gaps(1));
  expect(gaps(1)).not.toEqual(gaps(2));
});

test("waits for real I/O, also while other runs and the test are asleep", async () => {
  const { clock, scheduler, time } = started();
  const seen = [];
  clock.sleep("1h");
  scheduler.after(1).second.do(() => Promise.all([clock.sleep("1m"), clock.sleep("2m")]));
  scheduler.after(2).seconds.do(async () => {
    for (const _ of "ab") {
      await readFile(import.meta.filename);
      seen.push(time());
      await clock.sleep("5s");
    }
  });
  await clock.advance("1m");
  expect(seen).toEqual(["27T12:00:02", "27T12:00:07"]);
});

test("a run that waits for a sleeping run it has started is asleep", async () => {
  const { clock, scheduler } = started();
  const inner = scheduler.every().day.do(({ sleep }) => sleep("5s"));
  const outer = scheduler.after(1).second.do(() => inner.runNow());
  await clock.advance("10s");
  expect(outer.stats.lastDurationMs).toBe(5000);
});

describe("a run that starts a sleeping run", () => {
  const ignore = () => {};

  test.each([
    (inner) => inner.runNow(),
    (inner) => inner.runNow().catch(ignore),
    (inner) => inner.runNow().then(ignore, ignore).finally(ignore),
    (inner) => inner.runNow() && inner.idle(),
    (_, other) => other.runAll(),
  ])("is awake if it does not await %s", async (begin) => {
    const { clock, scheduler, time } = started();
    const other = new Scheduler({ clock });
    const inner = other.every().day.do(({ sleep }) => sleep("1h"));
    let seen;
    scheduler.after(1).second.do(async () => {
      void begin(inner, other);
      await readFile(import.meta.filename);
      seen = time();
    });
    await clock.advance("2h");
    expect([seen, inner.stats.runs]).toEqual(["27T12:00:01", 1]);
  });

  test.each([
    async (inner) => void (await inner.runNow()),
    async (inner) => inner.runNow(),
    (inner) => inner.runNow().then(ignore).finally(ignore),
    (inner) => Promise.all([inner.runNow(), readFile(import.meta.filename)]),
    (inner) => inner.runNow() && inner.idle(),
    (inner, other) => inner.runNow() && other.idle(),
    (inner, other) => inner.runNow() && other.stop(),
    (_, other) => other.runPending(),
    (_, other) => other.runAll(),
  ])("is asleep in %s", async (wait) => {
    const { clock, scheduler, time } = started();
    const other = new Scheduler({ clock });
    const inner = other.every().second.do(({ sleep }) => sleep("5s"));
    let work = () => wait(inner, other);
    const outer = scheduler.every().minute.do(() => work());
    await clock.advance("90s");
    expect(outer.stats.lastDurationMs).toBe(5000);

    // Had the clock only presumed that, it would no longer wait for this job's I/O.
    let seen;
    work = async () => {
      void inner.runNow();
      await readFile(import.meta.filename);
      seen = time();
    };
    await clock.advance("1m");
    expect(seen).toBe("27T12:02:00");
  });

  test("is presumed asleep if it waits in a way that does not show", async () => {
    const { clock, scheduler } = started();
    const inner = scheduler.every().day.do(({ sleep }) => sleep("5s"));
    const outer = scheduler.every().minute.do(() => new Promise((resolve) => inner.runNow().then(() => resolve())));
    await clock.advance("30m30s");
    expect(outer.stats).toMatchObject({ runs: 30, meanDurationMs: 5000 });
  });
});

test("a run that awaits a sleeping run which it did not start is asleep", async () => {
  const { clock, scheduler } = started();
  const first = scheduler.after(1).second.do(({ sleep }) => sleep("5s"));
  const second = scheduler.after(2).seconds.do(async () => void (await first.idle()));
  await clock.advance("10s");
  expect(second.stats.lastDurationMs).toBe(4000);
});

describe.concurrent("a stop with a run asleep", () => {
  async function asleep() {
    const { clock, scheduler } = started();
    scheduler
      .after(1)
      .second.named("importer")
      .do(({ sleep }) => sleep("1h"));
    await clock.advance("2s");
    return { clock, scheduler };
  }

  test.each([{ timeout: "5s" }, undefined])("names the job if it is awaited in vain, given %o", async (options) => {
    const [forgotten, awaited] = [await asleep(), await asleep()];
    const later = forgotten.scheduler.stop(options);
    await expect(awaited.scheduler.stop(options)).rejects.toThrow(/stop\(\) is stuck.*importer/);
    await forgotten.clock.advance("1h");
    expect(await later).toBe(options === undefined);
  });

  test("times out if the clock is advanced", async () => {
    const { clock, scheduler } = await asleep();
    const [isClean] = await Promise.all([scheduler.stop({ timeout: "5s" }), clock.advance("5s")]);
    expect(isClean).toBe(false);
  });
});

test("names a stuck job, unless told not to wait", async () => {
  const { clock, scheduler, time } = started();
  scheduler
    .after(1)
    .second.named("importer")
    .do(() => new Promise(() => {}));
  await clock.advance("2s", { wait: false });
  await expect(clock.advance("1s")).rejects.toThrow(/stuck.*importer/);
  expect(time()).toBe("27T12:00:02");
});

test("rejects with a job's error only if nobody listens", async () => {
  const { clock, scheduler } = started();
  const error = new Error("boom");
  scheduler.every().second.do(() => Promise.reject(error));
  await expect(clock.advance("5s")).rejects.toBe(error);
  scheduler.on("error", () => {});
  await expect(clock.advance("5s")).resolves.toBeUndefined();
});

test("fails clearly on a runaway, and on two advances at once", async () => {
  const { clock, scheduler } = started();
  const again = () => scheduler.after(0).seconds.do(again);
  again();
  const first = clock.advance("1s");
  await expect(clock.advance("1s")).rejects.toThrow("already moving");
  await expect(first).rejects.toThrow("Runaway");
});

test("jump fires nothing, and setWallTime leaves sleeps alone", async () => {
  const { clock, time } = started();
  const woken = [];
  for (const duration of ["1s", "1m"]) clock.sleep(duration).then(() => woken.push(time()));
  clock.jump("10s");
  clock.setWallTime("2027-03-28 00:00");
  await Promise.resolve();
  expect(woken).toEqual([]);
  await clock.advance("1m");
  expect(woken).toEqual(["28T00:00:00", "28T00:00:50"]);
});

describe("install", () => {
  afterEach(() => {
    clear();
    return stop();
  });

  test("plans the default scheduler's jobs afresh, and gives them back", async () => {
    const job = every().hour.do(() => {});
    const clock = new TestClock("2001-01-01");
    {
      using _ = clock.install();
      start();
      await clock.advance("3h");
      expect([job.stats.runs, nextRun()]).toEqual([3, new Date("2001-01-01T04:00Z")]);
    }
    expect(nextRun().getTime()).toBeGreaterThan(Date.now());
  });

  test("lets go of a run that is left asleep", async () => {
    const clock = new TestClock();
    {
      using _ = clock.install();
      every().second.do(({ sleep }) => sleep("1h"));
      start();
      await clock.advance("2s");
    }
    expect(await stop()).toBe(true);
  });

  test("with globals, an unreferenced timer does not end the wait for I/O", async () => {
    const clock = new TestClock();
    using _ = clock.install({ globals: true });
    const job = every().second.do(() => setTimeout(() => {}, 60_000).unref() && readFile(import.meta.filename));
    start();
    await clock.advance("5s");
    expect(job.stats).toMatchObject({ runs: 5, skips: 0 });
  });

  test("with globals, Date and the timers follow the clock, in one order with the jobs", async () => {
    const real = { Date, setTimeout, clearInterval };
    const clock = new TestClock("2001-01-01");
    const installed = clock.install({ globals: true });
    const seen = [];
    const note = (what) => seen.push(`${what} ${new Date().getUTCSeconds()} ${performance.now()}`);
    try {
      every(2)
        .seconds.times(1)
        .do(async () => {
          await new Promise((resolve) => setTimeout(resolve, 2000));
          await promisify(setTimeout)(1000);
          note("job");
        });
      const interval = setInterval(note, 3000, "interval");
      clearTimeout(setTimeout(note, 1000, "cleared"));
      start();
      await clock.advance("7s");
      clearInterval(interval);
      await clock.advance("7s");
    } finally {
      installed.uninstall();
    }
    expect(seen).toEqual(["interval 3 3000", "job 5 5000", "interval 6 6000"]);
    expect({ Date, setTimeout, clearInterval }).toEqual(real);
  });
});

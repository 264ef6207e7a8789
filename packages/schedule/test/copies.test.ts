import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { available } from "./support/available";
import { eventually, scratchFile } from "./support/processes";
import { useServer } from "./support/servers";
import { fail, iso, START } from "./support/setup";

// `import` and `require` give two copies of the package. What one makes must work in the other.

async function copyFrom(load) {
  const entries = ["", "/sqlite", "/bullmq", "/workers", "-test-clock"];
  const modules = await Promise.all(entries.map((entry) => load(`@everydo/schedule${entry}`)));
  return Object.assign({}, ...modules);
}

const imported = await copyFrom((id) => import(id));
const required = await copyFrom(createRequire(import.meta.url));

const PAIRS = [
  ["imported", imported, required],
  ["required", required, imported],
];

test("they are two copies with one default scheduler", () => {
  expect(required.Scheduler).not.toBe(imported.Scheduler);
  expect(required.defaultScheduler).toBe(imported.defaultScheduler);
});

describe.each(PAIRS)("the %s copy", (_, own, other) => {
  /** A scheduler of this copy on the other's test clock, and one of the other's to start chains from. */
  function setup(options = {}) {
    const clock = new other.TestClock(START, { zone: "UTC" });
    const s = new own.Scheduler({ clock, ...options });
    return { clock, s, foreign: new other.Scheduler({ clock }) };
  }

  test("obeys the other's NonRetryableError and RetryAfterError", async () => {
    const { s, clock } = setup();
    const outlooks = [];
    s.on("error", ({ willRetry }) => outlooks.push([clock.now() - Date.parse(START), willRetry]));
    s.after(0)
      .seconds.retry(3)
      .do(({ attempt }) => {
        throw attempt === 1 ? new other.RetryAfterError("30s") : new other.NonRetryableError("gone");
      });
    s.start();
    await clock.advance("1m");
    expect(outlooks).toEqual([
      [0, true],
      [30_000, false],
    ]);
  });

  test("sees, runs and cancels the other's jobs on the default scheduler", async () => {
    const clock = new own.TestClock(START, { zone: "UTC" });
    using _installed = clock.install();
    const kept = other.every().minute.do(() => {});
    const ended = other.every().minute.do(() => own.CancelJob);
    own.start();
    await clock.advance("2m");
    expect([kept.stats.runs, ended.stats.runs, own.getJobs()]).toEqual([2, 1, [kept]]);
    own.cancelJob(kept);
    expect(other.getJobs()).toEqual([]);
    await other.stop();
  });

  test.each([
    ["Scheduler", ({ Scheduler }) => new Scheduler()],
    ["ScheduleError", ({ ScheduleError }) => new ScheduleError("TIMEOUT", "late")],
    ["CronTrigger", ({ Scheduler }) => new Scheduler().cron("0 9 * * *").toTrigger()],
    ["IntervalTrigger", ({ Scheduler }) => new Scheduler().every(5).minutes.toTrigger()],
    ["DateTrigger", ({ DateTrigger }) => new DateTrigger(0)],
  ])("knows the other's %s by instanceof, and a subclass does not", (name, make) => {
    const value = make(other);
    const classes = ["Scheduler", "ScheduleError", "CronTrigger", "IntervalTrigger", "DateTrigger"];
    expect(classes.filter((each) => value instanceof own[each])).toEqual([name]);
    expect(value instanceof class extends own[name] {}).toBe(false);
    expect([undefined, null, 1, {}].some((each) => each instanceof own[name])).toBe(false);
  });

  const CHAINS = [
    (s) => s.every(10).minutes,
    (s) => s.every().weekday.at("09:00", "Europe/Berlin").except("2027-03-11"),
    (s) => s.every().month.on(13).at("09:00").roll("forward"),
    (s) => s.cron("*/20 9-17 * * *").between("12:30", "14:00"),
    (s) => s.rrule("DTSTART:20270105T090000Z\nRRULE:FREQ=WEEKLY;INTERVAL=2"),
    (s) => s.schedule("every day at 02:30 in Asia/Tokyo"),
    (s) => s.once("2027-06-01 09:00"),
  ];

  test.each(CHAINS)("takes the other's chain %s as its own", (make) => {
    const { s, foreign } = setup();
    const uses = (chain, { anyOf }) => [
      ...[chain, chain.toTrigger(), anyOf(chain, s.cron("0 0 * * *"))].map((source) => s.schedule(source).preview(4)),
      String(s.schedule(anyOf(chain)).in("UTC")),
      s
        .every()
        .hour.do(() => {})
        .reschedule(chain)
        .toJSON(),
    ];
    const expected = uses(make(s), own);
    expect(uses(make(foreign), own)).toEqual(expected);
    expect(uses(make(foreign), other)).toEqual(expected);
  });

  test("repeats a method by the other's chain", async () => {
    const { clock, foreign } = setup();
    const cache = { runs: 0 };
    const refresh = () => void cache.runs++;
    const addInitializer = (initialize) => initialize.call(cache);
    own.repeat(foreign.every().minute)(refresh, { kind: "method", access: { get: () => refresh }, addInitializer });
    foreign.start();
    await clock.advance("2m");
    expect(cache.runs).toBe(2);
  });

  test("leaves alone a job of another scheduler", () => {
    const { s, foreign } = setup();
    const job = foreign.every().minute.do(() => {});
    s.cancelJob(job);
    expect(job.status).toBe("scheduled");
  });

  test.runIf(available.SQLite)("keeps jobs in the other's SQLite store, with the other's chains", async () => {
    const file = scratchFile();
    const store = other.sqliteStore(file);
    const { clock, s, foreign } = setup({ store });
    const runs = [];
    const task = s.task("note", (text) => void runs.push(text));
    await s.after(1).minute.enqueue(task, "enqueued");
    const job = s.every().hour.named("a").do(task, "declared").reschedule(foreign.cron("2 12 * * *"));
    s.start();
    await clock.advance("3m");
    await s.stop();
    expect([runs, iso(job.nextRun)]).toEqual([["enqueued", "declared"], "2027-03-11T12:02:00Z"]);
    const reopened = own.sqliteStore(file);
    expect((await new other.Scheduler({ clock, store: reopened }).findJob("a")).nextRun).toEqual(job.nextRun);
    for (const each of [store, reopened]) each.close();
  });

  test("runs a task of the other's worker pool, and knows its errors", async () => {
    const pool = other.workerPool(fileURLToPath(new URL("fixtures/tasks.cjs", import.meta.url)), { size: 1 });
    onTestFinished(() => pool.close());
    const s = new own.Scheduler();
    s.on("error", () => {});
    const [good, bad] = ["double", "missing"].map((name) => s.every().hour.do(pool.task(name, 21)));
    await s.runAll();
    expect([good.stats.runs, good.stats.failures]).toEqual([1, 0]);
    expect(bad.lastError).toBeInstanceOf(own.ScheduleError);
  });
});

describe.runIf(available.Redis)("on Redis", () => {
  const server = useServer("Redis");

  test.each(PAIRS)("the %s copy runs, retries and cancels jobs on the other's engine", async (_, own, other) => {
    const s = new own.Scheduler({ engine: other.bullmq({ queue: crypto.randomUUID(), connection: server.url }) });
    onTestFinished(() => s.stop());
    s.on("error", () => {});
    const job = s
      .every()
      .hour.named("tick")
      .do(() => {})
      .reschedule(new other.Scheduler().every(50).milliseconds);
    const failing = s.after(0).seconds.named("failing").retry(1, { delay: 10 }).do(fail);
    s.start();
    await eventually(() => expect([job.stats.runs > 1, failing.status]).toEqual([true, "done"]));
    s.cancelJob(job);
    await job.saved;
    expect([job.status, await s.findJob("tick")]).toEqual(["done", undefined]);
  });
});

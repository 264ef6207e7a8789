import { readFileSync, writeFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { connect } from "./support/connect";
import { eventually, launch, said, scratchFile } from "./support/processes";
import { fail, iso, never, refusal, setup } from "./support/setup";

function withSql(file, sql) {
  const database = connect(file);
  database.exec(sql);
  database.close();
  return file;
}

const fromFixture = (name) =>
  withSql(scratchFile(), readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8"));
const version1 = () => fromFixture("store-v1.sql");
const countRecords = (store) => store.changesSince(0).records.length;

describe.skipIf(!available.SQLite)("a SQLite store", () => {
  test("a reschedule that crosses another process's cancel does not throw, and the job stays cancelled", () => {
    const database = connect(":memory:");
    const schedulers = [0, 1].map(() => new Scheduler({ store: sqliteStore(database) }));
    const [here, there] = schedulers.map((scheduler) => scheduler.every().hour.named("sync").do(fail));
    const reschedule = () => here.reschedule(schedulers[0].every().minute);
    schedulers[0].on("warning", () => {});
    there.cancel();
    reschedule();
    expect([here.status, schedulers[1].getJob("sync")]).toEqual(["done", undefined]);
    expect(reschedule).toThrow("it is done");
  });

  test("a reschedule that crosses the last run in another process gives a declared job its new run", async () => {
    const [database, date] = [connect(":memory:"), "2027-03-15T13:00Z"];
    const [here, there] = [0, 1].map(() => setup({ now: "2027-03-15T12:00Z", store: sqliteStore(database) }));
    const [job] = [here, there].map(({ s }) =>
      s
        .once(date)
        .named("send")
        .do(() => {}),
    );
    there.s.start();
    await there.clock.advance("1h");
    job.reschedule(here.s.after(2).hours);
    here.s.start();
    await here.clock.advance("2h");
    expect([job.status, job.stats.runs]).toEqual(["done", 2]);
  });

  test("of format version 1 opens whole", async () => {
    const { s, clock, heard } = setup({
      now: "2027-03-15T12:00Z",
      zone: "Europe/Berlin",
      store: sqliteStore(version1()),
    });
    const seen = [];
    const note = (run, value) => seen.push([run.id, run.attempt, iso(clock.now()), value]);
    heard("warning");
    s.task("remind", (payload, run) => note(run, payload));
    const report = s
      .every(3)
      .days.at("09:00")
      .except("12-25")
      .state({ sent: 0 })
      .named("report")
      .do((run) => note(run, run.state.sent));
    const paused = s.cron("0 * * * *").named("paused").do(note);
    const finished = s.after(1).minute.named("migrate").do(note);
    expect([report.stats.runs, paused.status, finished.status, s.getJobs("user 7").length]).toEqual([
      1,
      "paused",
      "done",
      1,
    ]);
    s.start();
    await clock.advance("3d");
    expect(seen).toEqual([
      ["retrying@2027-03-13T12:00:00Z", 2, "2027-03-15T12:00:00Z", "fail"],
      ["report@2027-03-16T08:00:00Z", 1, "2027-03-16T08:00:00Z", 1],
      ["reminder@2027-03-17T08:30:00Z", 1, "2027-03-17T08:30:00Z", { userId: 7 }],
    ]);
  });

  test("of format version 1 carries on its runs that were under way, queued, paused and retrying", async () => {
    const { s, clock, heard } = setup({
      now: "2027-03-10T13:00Z",
      store: sqliteStore(fromFixture("store-v1-crashed.sql")),
    });
    const seen = [];
    const note = ({ id, attempt, startedAt }) =>
      seen.push(`${id.slice(0, -4).replace("2027-03-10T", "")} ${attempt} ${iso(startedAt).slice(11, 16)}`);
    const warnings = heard("warning");
    const task = s.task("note", (_, run) => note(run));
    const repeating = s.every(10).minutes.afterCompletion().named("after completion").do(note);
    expect(s.getJobs("user 7").map(({ name, status }) => [name, status])).toEqual([
      ["paused", "paused"],
      ["waiting", "scheduled"],
    ]);
    s.start();
    await clock.advance("10m");
    repeating.cancel();
    s.getJob("paused").resume();
    await clock.advance("1d");
    expect(seen.sort()).toEqual([
      "after completion@12:21 1 13:00",
      "after completion@13:10 1 13:10",
      "behind@12:16 1 13:00",
      "behind@12:17 1 13:00",
      "behind@12:18 1 13:00",
      "cut off@12:15 1 13:00",
      "paused@15:00 1 15:00",
      "retrying@12:00 2 14:00",
      "waiting@16:00 1 16:00",
    ]);
    const usedUp = s.every().minute.times(1).named("used up").do(task, "used up");
    expect([usedUp.status, s.getJobs(), warnings.map(({ code }) => code)]).toEqual([
      "done",
      [],
      ["UNDECLARED", "NOTHING_TO_RUN"],
    ]);
  });

  test("finds the jobs that a release without its indexes writes", async () => {
    const database = connect(version1());
    const { s, seconds } = setup({ now: "2027-03-15T12:00Z", store: sqliteStore(database) });
    const { record } = database.prepare("SELECT record FROM everydo_jobs WHERE name = 'reminder'").all()[0];
    s.getJob("retrying").cancel();
    const changed = record
      .replace("user 7", "user 8")
      .replace("T09:30", "T10:30")
      .replace("1805272200000", "1805275800000");
    database.prepare("REPLACE INTO everydo_jobs (name, record) VALUES ('reminder', ?)").run(changed);
    expect([s.getJobs("user 7").length, s.getJobs("user 8").length, seconds(s.nextRun()) / 3600]).toEqual([0, 1, 45.5]);
  });

  test.each([1, 300])(
    "takes %d enqueued jobs back with the app's rollback, and keeps them with its commit",
    async (count) => {
      const database = connect(scratchFile());
      const { s } = setup({ store: sqliteStore(database) });
      const order = [];
      s.task("task", (end) => order.push(end));
      await s.after(0).seconds.named("cancelled").enqueue("task", "kept");
      for (const end of ["ROLLBACK", "COMMIT"]) {
        database.exec("BEGIN");
        for (let index = 0; index < count; index++) void s.after(0).seconds.named(`job ${index}`).enqueue("task", end);
        if (end === "ROLLBACK") s.getJob("cancelled").cancel();
        database.exec(end);
      }
      await s.runPending();
      expect(order).toEqual(["kept", ...Array(count).fill("COMMIT")]);
    },
  );

  test("retries a task that has enqueued its own name in a transaction and rolled that back", async () => {
    const database = connect(scratchFile());
    const { s, clock, heard } = setup({ store: sqliteStore(database) });
    const errors = heard("error");
    const arm = (round) => s.after(0).seconds.retry(1).named("job").enqueue("task", round);
    s.task("task", (round) => {
      database.exec("BEGIN");
      void arm(round + 1);
      database.exec("ROLLBACK");
      fail();
    });
    await arm(1);
    s.start();
    await clock.advance("1m");
    expect([errors.map(({ willRetry }) => willRetry), (await s.findJob("job")).payload]).toEqual([[true, false], 1]);
  });

  test("gives a handle back its job when a cancel is rolled back", async () => {
    const database = connect(scratchFile());
    const { s } = setup({ store: sqliteStore(database) });
    const job = await s.after(1).day.named("job").enqueue("task");
    const statuses = ["ROLLBACK", "COMMIT"].map((end) => {
      database.exec("BEGIN");
      job.cancel();
      database.exec(end);
      return job.status;
    });
    expect([statuses, await s.findJob("job")]).toEqual([["scheduled", "done"], undefined]);
  });

  test.each([
    ["a spread", (store, update) => ({ ...store, update })],
    ["a child object", (store, update) => Object.assign(Object.create(store), { update })],
    ["a proxy", (store, update) => new Proxy(store, { get: (_, key) => (key === "update" ? update : store[key]) })],
  ])("is not written past %s that wraps it", async (_, wrap) => {
    const store = sqliteStore(":memory:");
    const written = [];
    const { s } = setup({ store: wrap(store, (name, change) => written.push(name) && store.update(name, change)) });
    await s.after(1).day.named("job").enqueue("task");
    expect(written).toEqual(["job"]);
  });

  test("shows each job of a burst to other processes at once, and keeps one job for each name", async () => {
    const file = scratchFile();
    const [web, other] = [1, 2].map(() => setup({ store: sqliteStore(file) }).s);
    for (let index = 0; index < 50; index++) void web.after(1).day.named(`job ${index}`).enqueue("task", "first");
    expect(other.getJob("job 49").payload).toBe("first");
    const third = setup({ store: sqliteStore(file) }).s;
    for (let index = 0; index < 60; index++)
      void third
        .after(1)
        .day.named(`job ${59 - index}`)
        .enqueue("task", "second");
    expect(web.getJobs().map(({ payload }) => payload)).toEqual(Array(60).fill("second"));
  });

  test("runs the jobs behind one whose schedule it cannot read", async () => {
    const store = sqliteStore(":memory:");
    const { s, clock, heard, runs, record } = setup({ store, concurrency: 1 });
    const warnings = heard("warning");
    for (const seconds of [1, 2]) await s.after(seconds).seconds.named(`job ${seconds}`).enqueue("task");
    store.update("job 1", (text) => text.replace("after 1 second", "at the next eclipse"));
    s.task("task", record);
    s.start();
    await clock.advance("1m");
    expect([runs, warnings.map(({ message }) => message), countRecords(store)]).toEqual([
      [2],
      [expect.stringMatching(/"job 1".*eclipse/)],
      1,
    ]);
  });

  test("leaves a job as it was when a control cannot be written", async () => {
    const { read, update, changesSince } = sqliteStore(":memory:");
    let isFull = false;
    const failing = (name, change) => update(name, (text) => [change(text), isFull && fail()][0]);
    const { s, clock, heard, runs, record } = setup({ store: { read, changesSince, update: failing } });
    const done = heard("done");
    const job = s.every(10).seconds.tag("a").named("job").do(record);
    isFull = true;
    for (const control of [
      () => job.cancel(),
      () => job.pause(),
      () => job.tag("b"),
      () => job.runNow(),
      () => job.reschedule(s.once(0)),
    ])
      expect(refusal(control).code).toBe("STORE_FAILED");
    isFull = false;
    s.start();
    await clock.advance("20s");
    expect([runs, job.tags, s.getJobs("b"), done]).toEqual([[10, 20], ["a"], [], []]);
  });

  const overwrite = (file, offset) => {
    writeFileSync(file, readFileSync(file).fill(0x5a, offset));
    return file;
  };

  test.each([
    ["newer", () => withSql(version1(), "UPDATE everydo_meta SET format = 2")],
    ["another application", () => withSql(scratchFile(), "CREATE TABLE users (name)")],
    ["not a SQLite database", () => overwrite(version1(), 0)],
    ["corrupt", () => overwrite(version1(), 8200)],
    ["locked", version1],
    ["read-only", version1, (file) => connect(file, true)],
  ])("refuses a file with the cause %j, and leaves it untouched", (cause, make, open = (file) => file) => {
    const file = make();
    const before = readFileSync(file);
    const holder = cause === "locked" ? connect(file) : undefined;
    holder?.exec("BEGIN EXCLUSIVE");
    const error = refusal(() => sqliteStore(open(file)));
    holder?.close();
    expect([error.code, error.message, readFileSync(file).equals(before)]).toEqual([
      "STORE_FAILED",
      expect.stringContaining(cause),
      true,
    ]);
  });

  test("shares an open database, and leaves it open", () => {
    const database = connect(withSql(scratchFile(), "CREATE TABLE users (name)"));
    const store = sqliteStore(database);
    setup({ store })
      .s.every()
      .day.named("job")
      .do(() => {});
    store.close();
    expect(database.prepare("SELECT name FROM everydo_jobs").all()).toMatchObject([{ name: "job" }]);
  });

  test("reports a corrupt record, and goes on with the others", async () => {
    const file = withSql(version1(), "UPDATE everydo_jobs SET record = '{' WHERE name = 'retrying'");
    const { s, heard } = setup({ store: sqliteStore(file) });
    const warnings = heard("warning");
    await Promise.resolve();
    expect([warnings.map(({ message }) => message), s.getJobs().length]).toEqual([
      [expect.stringMatching(/"retrying".*corrupt/)],
      1,
    ]);
  });

  test("drops finished tasks that were made at run time, and keeps one that is declared", async () => {
    const store = sqliteStore(":memory:");
    const { s, clock } = setup({ store });
    const task = s.task("task", () => {});
    s.start();
    s.after(1).second.named("declared").do(task);
    await clock.advance(0);
    for (let count = 0; count < 50; count++)
      (count % 2 ? s.after(1).second : s.after(1).second.named(`n${count}`)).do(task);
    expect(countRecords(store)).toBe(51);
    await clock.advance("1s");
    expect(store.changesSince(0).records.map(({ name }) => name)).toEqual(["declared"]);
  });

  test("while it is locked, starts nothing and loses nothing", async () => {
    const file = scratchFile();
    const [own, other] = [connect(file), connect(file)];
    own.exec("PRAGMA busy_timeout = 1");
    const { s, clock, heard, runs, record } = setup({ store: sqliteStore(own) });
    const warnings = heard("warning");
    const job = s
      .after(1)
      .second.named("job")
      .do(({ sleep }) => record() ?? sleep("2s"));
    s.start();
    other.exec("BEGIN IMMEDIATE");
    expect(refusal(() => s.every().day.named("other").do(record)).message).toContain("locked");
    expect([refusal(() => job.cancel()).code, s.getJobs()]).toEqual(["STORE_FAILED", [job]]);
    await clock.advance(3500);
    other.exec("ROLLBACK");
    await clock.advance("1s");
    other.exec("BEGIN IMMEDIATE");
    await clock.advance("5s");
    other.exec("ROLLBACK");
    await clock.advance("5s");
    expect([runs, job.status, warnings.map(({ code }) => code)]).toEqual([
      [4],
      "done",
      ["STORE_FAILED", "STORE_FAILED"],
    ]);
  });

  test("takes over a run whose holder stops renewing its lease, and not before", async () => {
    const file = scratchFile();
    const [silent, alive] = [1, 2].map(() => setup({ store: sqliteStore(file) }));
    silent.s.after(0).seconds.named("job").do(never);
    silent.s.runPending();
    await silent.clock.advance("1m", { wait: false });
    alive.s.after(0).seconds.named("job").do(alive.record);
    alive.s.start();
    await alive.clock.advance("5m");
    expect(alive.runs).toEqual([90]);
  });

  describe("in real processes", () => {
    const replica = (options, lines) => launch("fixtures/replica.mjs", [JSON.stringify(options)], { lines });

    test("20 SIGKILLs at random moments lose no saved job", async () => {
      const file = scratchFile();
      const lines = [];
      for (const moment of fc.sample(fc.integer({ min: 1, max: 200 }), { seed: 1, numRuns: 20 })) {
        const enough = lines.length + moment;
        const { kill } = replica({ file, scene: "saver" }, lines);
        await eventually(() => expect(lines.length).toBeGreaterThan(enough));
        await kill();
      }
      const ran = new Set(said(lines, "run").flat());
      const scheduler = new Scheduler({ store: sqliteStore(file) });
      scheduler.task("note", (id) => ran.add(id));
      scheduler.start();
      await eventually(() => expect(scheduler.getJobs()).toEqual([]));
      await scheduler.stop();
      const saved = said(lines, "saved").flat();
      expect([saved.length > 200, saved.filter((id) => !ran.has(id))]).toEqual([true, []]);
    });

    test("4 processes on one file run 200 slots once each", async () => {
      const options = { file: scratchFile(), scene: "ticks", slots: 200, period: 15 };
      const lines = [];
      const exits = await Promise.all([1, 2, 3, 4].map(() => replica(options, lines).exited));
      const slots = said(lines, "run")
        .map(([slot]) => Number(slot))
        .sort();
      expect(exits).toEqual([0, 0, 0, 0]);
      expect(slots.map((slot) => (slot - slots[0]) / 15)).toEqual([...Array(200).keys()]);
      expect(new Set(said(lines, "run").map(([, pid]) => pid)).size).toBeGreaterThan(1);
    });

    test.runIf(process.platform === "linux")("the run of a terminated worker thread is taken over", async () => {
      const [file, lines] = [scratchFile(), []];
      const thread = new Worker(new URL("fixtures/replica.mjs", import.meta.url), {
        argv: [JSON.stringify({ file, scene: "slow", period: "1h", isQuiet: true })],
      });
      const store = sqliteStore(file);
      await eventually(() => expect(store.read("slow")).toContain("holder"));
      await thread.terminate();
      await replica({ file, scene: "slow", period: 1 }, lines).exited;
      expect(said(lines, "end")).toHaveLength(1);
    });

    test("the example's worker runs what its web process adds, and not what that cancels", async () => {
      const [file, lines] = [scratchFile(), []];
      launch("../../../examples/sqlite-web.mjs", [file, "0"], { lines });
      await eventually(() => expect(said(lines, "listening")).toHaveLength(1));
      const send = (method, path) =>
        fetch(`http://127.0.0.1:${said(lines, "listening")[0][1]}/reminders/${path}`, { method });
      for (const user of [7, 8]) await send("PUT", `${user}?in=0s`);
      const answers = [await send("DELETE", 7), await send("GET", 7), await send("PUT", "9?in=soon")];
      const worker = launch("../../../examples/sqlite-worker.mjs", [file], { lines });
      await eventually(() => expect(said(lines, "reminding")).toEqual([["user", "8"]]));
      expect([answers.map(({ status }) => status), await worker.kill("SIGTERM")]).toEqual([[200, 404, 400], 0]);
    });

    test("a run cut off by a crash runs again with the same id", async () => {
      const [file, lines] = [scratchFile(), []];
      const first = replica({ file, scene: "slow", period: "1h" }, lines);
      await eventually(() => expect(said(lines, "begin")).toHaveLength(1));
      await first.kill();
      const second = replica({ file, scene: "slow", period: 1 }, lines);
      await second.exited;
      expect(said(lines, "end")).toEqual([[said(lines, "begin")[0][0], String(second.pid)]]);
    });
  });
});

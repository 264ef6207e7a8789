import { setImmediate as nextTurn } from "node:timers/promises";
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { Kysely, SqliteDialect } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { available } from "../support/available";
import { connect } from "../support/connect";
import { eventually, launch } from "../support/processes";
import { namesIn } from "../support/replicas";
import { fail, iso, refusal, setup } from "../support/setup";

// The transactions of an app that shares its SQLite connection with the scheduler.

const hasBetterSqlite = available.SQLite && "pragma" in connect(":memory:");
const { drizzle } = hasBetterSqlite ? await import("drizzle-orm/better-sqlite3") : {};

/** Each gives the function that runs `work` in a transaction, and rolls that back if `work` throws. */
const LIBRARIES = {
  "plain SQL": (database) => async (work) => {
    database.exec("BEGIN");
    try {
      await work();
    } catch (error) {
      database.exec("ROLLBACK");
      throw error;
    }
    database.exec("COMMIT");
  },
  Kysely(database) {
    const kysely = new Kysely({ dialect: new SqliteDialect({ database }) });
    return (work) => kysely.transaction().execute(async () => work());
  },
  // Its transactions on better-sqlite3 are synchronous.
  Drizzle: (database) => async (work) => drizzle(database).transaction(() => void work()),
};

function blockFor(milliseconds) {
  for (const end = performance.now() + milliseconds; performance.now() < end; );
}

for (const [library, wrap] of Object.entries(LIBRARIES)) {
  describe.runIf(library === "plain SQL" ? available.SQLite : hasBetterSqlite)(library, () => {
    function openApp(options) {
      const database = connect(":memory:");
      const app = setup({ store: sqliteStore(database), ...options });
      const commit = wrap(database);
      const undo = new Error("rolled back");
      const rollBack = (work) =>
        expect(
          commit(() => {
            work();
            throw undo;
          }),
        ).rejects.toBe(undo);
      onTestFinished(() => app.s.stop({ abort: true }));
      return { ...app, database, commit, rollBack, warnings: app.heard("warning") };
    }

    describe("a change", () => {
      const STATES = {
        waiting: (s) => s.after(1).hour,
        repeating: (s) => s.every().hour.times(2),
        running: (s) => s.every().hour.immediately().times(2),
        retrying: (s) => s.after(0).seconds.retry(1, { delay: "1h" }),
        paused: (s) => s.after(1).hour,
        failed: (s) => s.after(0).seconds,
      };
      const CHANGES = {
        "a new job": ({ s, add }) => add(s.after(5).minutes.named("new"), 2),
        "the same job again": ({ chain, add }) => add(chain, 2),
        "another job of that name": ({ s, add }) => add(s.after(5).minutes.named("job"), 2),
        cancel: ({ job }) => job.cancel(),
        "an aborting cancel": ({ job }) => job.cancel({ abort: true }),
        "a cancel and a new job": ({ job, chain, add }) => [job.cancel(), add(chain, 2)],
        clear: ({ s }) => s.clear("a"),
        pause: ({ job }) => job.pause(),
        resume: ({ job }) => job.resume(),
        tag: ({ job }) => job.tag("b"),
        "reschedule or requeue": ({ s, job }) =>
          job.status === "done" ? job.requeue() : job.reschedule(s.after(5).minutes),
      };

      /** All that can be seen of a job in three hours, if `around` makes the change to it. */
      async function observe(origin, state, change, around) {
        const app = openApp();
        const { s, clock } = app;
        const seen = [];
        const work = (payload, { id, attempt, sleep }) => {
          seen.push(`run ${id} ${attempt} with ${payload}`);
          return ["retrying", "failed"].includes(state) && payload === 1 ? fail() : sleep("10m");
        };
        s.task("work", work);
        const add = (chain, payload) =>
          origin === "enqueued" ? chain.enqueue("work", payload) : chain.do((run) => work(payload, run));
        const chain = STATES[state](s).tag("a").named("job");
        const job = await add(chain, 1);
        if (state === "paused") job.pause();
        for (const event of ["success", "error", "skip", "done", "warning"])
          s.on(event, ({ job, error, code }) =>
            seen.push(`${event} ${job?.name} ${error?.code ?? code} at ${iso(clock.now())}`),
          );
        job.on("done", () => seen.push("the handle hears that it is done"));
        s.start();
        await clock.advance("1m");
        await around(app, () => void change({ s, job, chain, add }));
        await nextTurn();
        const look = () => ({
          handle: JSON.stringify([job, job.payload]),
          isListed: s.getJob("job") === job,
          jobs: JSON.stringify([s.getJobs(), s.getJobs("b"), s.nextRun()]),
        });
        // One that is asked at once could be mended by the asking.
        const soon = state === "repeating" ? undefined : look();
        await clock.advance("3h");
        return { soon, later: look(), seen: seen.sort() };
      }

      for (const origin of ["enqueued", "declared"]) {
        test.each(Object.keys(CHANGES))(
          `to a job that is ${origin} leaves no trace if it is rolled back: %s`,
          async (name) => {
            for (const state of Object.keys(STATES)) {
              const play = (around) => observe(origin, state, CHANGES[name], around);
              expect(await play((app, change) => app.rollBack(change)), state).toEqual(await play(() => {}));
            }
          },
        );

        test.each(Object.keys(CHANGES))(
          `to a job that is ${origin} is as any other if it is committed: %s`,
          async (name) => {
            for (const state of Object.keys(STATES)) {
              const play = (around) => observe(origin, state, CHANGES[name], around);
              expect(await play((app, change) => app.commit(change)), state).toEqual(
                await play((_, change) => change()),
              );
            }
          },
        );
      }
    });

    test("handles read what the transaction has written, and nothing else follows until it commits", async () => {
      const { s, clock, commit, heard } = openApp();
      const [done, starts] = [heard("done"), heard("start"), heard("error")];
      s.task("work", (_, { sleep }) => sleep("1h"));
      const running = await s.after(0).seconds.enqueue("work");
      const waiting = await s.after(1).hour.named("waiting").enqueue("work", 1);
      s.start();
      await clock.advance(0);
      const { signal } = starts[0].run;
      await commit(() => {
        running.cancel({ abort: true });
        waiting.pause();
        void s.after(0).seconds.named("new").enqueue("work", 2);
        expect([running.status, waiting.status, s.getJob("new").payload]).toEqual(["done", "paused", 2]);
        expect([done.length, signal.aborted, starts.length]).toEqual([0, false, 1]);
      });
      await eventually(() => expect([done.map(({ job }) => job), signal.aborted]).toEqual([[running], true]));
      await clock.advance("1s");
      expect(starts).toHaveLength(2);
    });

    test("runNow() is refused, since a run could not be rolled back", async () => {
      const { s, clock, commit, runs, record } = openApp();
      const jobs = [s.every().day.named("function").do(record), await s.every().day.enqueue(s.task("work", record))];
      s.start();
      await commit(() => {
        for (const job of jobs) expect(refusal(() => job.runNow()).message).toContain("transaction");
      });
      await clock.advance("1h");
      expect(runs).toEqual([]);
    });

    test.each([
      ["cancel", (_, job) => job.cancel()],
      ["an aborting cancel", (_, job) => job.cancel({ abort: true })],
      ["clear", (s) => s.clear("user 7")],
      ["pause", (_, job) => job.pause()],
      ["a new job of its name", (s) => s.after(0).seconds.named("job").enqueue("close")],
    ])("a task whose transaction fails after %s keeps to its retries", async (_, change) => {
      const { s, clock, commit, seconds, heard } = openApp();
      const attempts = [];
      heard("error");
      s.task("close", (_, { job, attempt }) => {
        if (attempts.push([attempt, seconds()]) > 10) return s.stop() && undefined;
        return commit(() => [change(s, job), fail()]);
      });
      await s.after(0).seconds.tag("user 7").retry(2).named("job").enqueue("close");
      s.start();
      await clock.advance("1m");
      expect([attempts.join(" "), await namesIn(s.findJobs({ failed: true }))]).toEqual(["1,0 2,1 3,3", ["job"]]);
    });

    test("a rollback in a task does not undo the results of its batch", async () => {
      const { s, clock, rollBack } = openApp();
      const ran = [];
      s.task("mail", (index) => void ran.push(index));
      s.task("order", (index) => rollBack(() => s.after(1).hour.named(`mail ${index}`).enqueue("mail", -1)));
      for (let index = 0; index < 60; index++) {
        await s.after(1).second.named(`mail ${index}`).enqueue("mail", index);
        if (index % 20 === 19) for (const other of [index, index + 1]) await s.after(1).second.enqueue("order", other);
      }
      s.start();
      await clock.advance("2h");
      expect([ran.sort((a, b) => a - b), s.getJobs()]).toEqual([[...Array(60).keys()], []]);
    });

    if (library === "Drizzle") return;

    test("no call that is awaited in it lets the event loop turn", async () => {
      const { s, commit } = openApp();
      const job = await s.after(1).hour.named("job").enqueue("work");
      for (let index = 0; index < 250; index++) await s.after(1).hour.tag("a").enqueue("work");
      const CALLS = {
        enqueue: () => s.after(1).hour.enqueue("work"),
        findJob: () => s.findJob("job"),
        findJobs: () => namesIn(s.findJobs()),
        saved: () => job.tag("b").saved,
        cancelJobs: () => s.cancelJobs({ tag: "a" }),
      };
      for (const [name, call] of Object.entries(CALLS)) {
        let hasTurned = false;
        await s.after(1).hour.enqueue("work");
        await commit(async () => {
          setImmediate(() => {
            hasTurned = true;
          });
          for (const _ of [1, 2]) {
            // A slow query, after which the scheduler would otherwise give I/O its turn.
            blockFor(12);
            await call();
          }
          expect(hasTurned, name).toBe(false);
        });
      }
    });

    test("of many requests at once, just the acknowledged jobs are kept, and each runs once", async () => {
      const database = connect(":memory:");
      const [s, commit] = [new Scheduler({ store: sqliteStore(database) }), wrap(database)];
      const [ran, acknowledged, warnings] = [[], [], []];
      onTestFinished(() => s.stop());
      s.on("warning", ({ message }) => warnings.push(message));
      s.task("work", async (index) => void ran.push(await nextTurn(index)));
      s.start();
      async function request(index) {
        for (let turns = 0; turns <= index / 3; turns++) await nextTurn();
        const enqueue = () => s.after(0).seconds.enqueue("work", index);
        if (index % 3 === 0) return enqueue();
        return commit(async () => {
          blockFor(4);
          await enqueue();
          if (index % 3 === 1) fail();
        });
      }
      await Promise.allSettled(
        Array.from({ length: 60 }, (_, index) => request(index).then(() => acknowledged.push(index))),
      );
      await eventually(() => expect(s.getJobs()).toEqual([]));
      expect([ran.sort(), acknowledged.length, warnings]).toEqual([acknowledged.sort(), 40, []]);
    });

    test.each(["commits", "fails"])(
      "while one stays open and then %s, the scheduler waits and loses nothing",
      async (end) => {
        const { s, clock, commit, heard, warnings } = openApp();
        const [starts, successes] = [heard("start"), heard("success")];
        s.task("work", (_, { sleep }) => sleep(200));
        await s.after(0).seconds.named("ends meanwhile").enqueue("work");
        await s.after(300).milliseconds.named("falls due meanwhile").enqueue("work");
        s.after(400)
          .milliseconds.named("function")
          .do(() => {});
        s.start();
        await clock.advance(0);
        let meanwhile;
        await commit(async () => {
          await clock.advance(500, { wait: false });
          meanwhile = [starts.length, successes.length];
          if (end === "fails") fail();
        }).catch(() => {});
        await eventually(async () => {
          await clock.advance("1m");
          expect(s.getJobs()).toEqual([]);
        });
        expect([meanwhile, starts.length, successes.length, warnings]).toEqual([[1, 0], 3, 3, []]);
      },
    );
  });
}

describe.runIf(available.SQLite)("a transaction", () => {
  test("that stays open for long gives one warning", async () => {
    const database = connect(":memory:");
    const { s, clock, heard, runs, record } = setup({ store: sqliteStore(database) });
    const warnings = heard("warning");
    s.after(1).second.named("job").do(record);
    s.start();
    database.exec("BEGIN");
    await eventually(async () => {
      await clock.advance("10s");
      expect(warnings).toMatchObject([{ code: "STORE_FAILED", message: expect.stringContaining("transaction") }]);
    });
    database.exec("COMMIT");
    await eventually(() => clock.advance("10s").then(() => expect(runs).toHaveLength(1)));
    await s.stop();
  });

  test("keeps what came before a savepoint that it rolls back to", async () => {
    const database = connect(":memory:");
    const { s, clock, heard } = setup({ store: sqliteStore(database) });
    const [ran, done] = [[], heard("done")];
    s.task("work", (name) => void ran.push(name));
    const add = (name) => s.after(1).hour.named(name).enqueue("work", name);
    const [cancelled, spared] = [await add("cancelled"), await add("spared")];
    s.start();
    database.exec("BEGIN");
    cancelled.cancel();
    await add("kept");
    database.exec("SAVEPOINT inner");
    spared.cancel();
    const undone = await add("undone");
    database.exec("ROLLBACK TO inner; COMMIT");
    await clock.advance("1m");
    expect([cancelled, spared, undone].map(({ status }) => status)).toEqual(["done", "scheduled", "done"]);
    expect(done.map(({ job }) => job.name)).not.toContain("spared");
    await clock.advance("1h");
    expect(ran.sort()).toEqual(["kept", "spared"]);
    await s.stop();
  });

  test.each([
    ["cancel", "ROLLBACK", ["ran"]],
    ["cancel", "COMMIT", []],
    ["enqueue", "ROLLBACK", []],
    ["enqueue", "COMMIT", ["ran"]],
  ])("with %s and %s leaves the process up just for the jobs that are left", async (change, end, output) => {
    const { exited, lines } = launch("fixtures/transaction.mjs", [change, end]);
    expect([await exited, lines]).toEqual([0, output]);
  });
});

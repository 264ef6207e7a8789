import { CancelJob, Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { TestClock } from "@everydo/schedule-test-clock";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { available } from "./support/available";
import { iso, never } from "./support/setup";
import { mapStore } from "./support/worlds";

const STORES = { "a user's own store": mapStore, SQLite: () => sqliteStore(":memory:") };

for (const [kind, open] of Object.entries(STORES)) {
  describe.skipIf(available[kind] === false)(kind, () => {
    let clock;
    let store;
    let runs;
    let warnings;
    const record = ({ scheduledAt }) => void runs.push(iso(scheduledAt).slice(5, 16));
    beforeEach(() => {
      // A Monday.
      [clock, store, runs, warnings] = [new TestClock("2027-01-04"), open(), [], []];
    });

    /** Starts a process whose code is `declare`. */
    async function deploy(declare, options) {
      const s = new Scheduler({ clock, store, ...options });
      s.on("warning", (warning) => warnings.push(warning));
      onTestFinished(() => void s.stop({ abort: true }));
      const job = declare(s);
      s.start();
      await clock.advance(0, { wait: false });
      return { s, job };
    }

    const edit = (name, change) => store.update(name, (text) => JSON.stringify(change(JSON.parse(text))));

    describe("a changed chain", () => {
      const payday = (s) => s.every(2).weeks.on("fri").at("09:00").times(3);
      const holidays = Array.from({ length: 500 }, (_, day) => iso(Date.UTC(2030, 0, day + 1)).slice(0, 10));

      test.each([
        ["a holiday", (chain) => chain.except("12-25"), (chain) => chain.except("12-25", "12-24")],
        ["a window", (chain) => chain, (chain) => chain.between("08:00", "18:00")],
        ["jitter", (chain) => chain.jitter("1s"), (chain) => chain],
        ["a predicate", (chain) => chain.except("12-25"), (chain) => chain.except(() => false)],
        ["a list too long for text", (chain) => chain.except(holidays), (chain) => chain.except(holidays, "12-24")],
      ])("keeps its grid, its count and an owed run if it differs by %s", async (_, before, after) => {
        const { s } = await deploy((s) => before(payday(s)).named("pay").do(record));
        await clock.advanceTo("2027-02-05 08:59");
        await s.stop();
        await clock.advance("3d");
        await deploy((s) => after(payday(s)).named("pay").do(record));
        await clock.advance("60d");
        expect(runs).toEqual(["01-22T09:00", "02-05T09:00", "02-19T09:00"]);
      });

      test("loses the run on a new holiday, and gets back the one on a dropped holiday", async () => {
        const { s } = await deploy((s) => payday(s).except("01-22").named("pay").do(record));
        await s.stop();
        await deploy((s) => payday(s).except("02-05").named("pay").do(record));
        await clock.advance("70d");
        expect(runs).toEqual(["01-22T09:00", "02-19T09:00", "03-05T09:00"]);
      });

      test("keeps an owed run that its new grid has too", async () => {
        await (await deploy((s) => s.cron("0 9 * * *").named("job").do(record))).s.stop();
        await clock.advanceTo("2027-01-04 09:30");
        await deploy((s) => s.cron("0,20 9 * * *").missed("all").named("job").do(record));
        expect(runs).toEqual(["01-04T09:00"]);
      });

      test("is judged by what it says, and not by its words", async () => {
        const declare = (s) => s.every(2).weeks.on("mon", "fri").at(["09:00", "17:00"]).named("job").do(record);
        const first = await deploy(declare);
        const due = first.job.nextRun;
        await first.s.stop();
        edit("job", (stored) => ({ ...stored, schedule: "every other week on fri, mon at 5pm, 9am" }));
        await clock.advance("8d");
        expect((await deploy(declare)).job.nextRun).toEqual(due);
      });
    });

    test.each([-1, 1])(
      "a slot that was stored under other zone rules, %d hours off, runs once at the right time",
      async (hours) => {
        const declare = (s) => s.every().day.at("09:00", "Asia/Tokyo").named("job").do(record);
        await (await deploy(declare)).s.stop();
        edit("job", (stored) => ({
          ...stored,
          cursor: { ...stored.cursor, slot: stored.cursor.slot + hours * 3_600_000 },
        }));
        await deploy(declare);
        await clock.advance("30h");
        expect(runs).toEqual(["01-05T00:00"]);
      },
    );

    describe("when an old process restarts in the middle of a deploy", () => {
      const release = (minutes) => (s) => s.every(minutes).minutes.aligned().named("sync").do(record);

      test("there is no fight while both live, and the new code wins once it has gone", async () => {
        const fresh = await deploy(release(20));
        const old = await deploy(release(15));
        await clock.advance("1h");
        await old.s.stop();
        await clock.advance("1h");
        expect(runs.map((run) => run.slice(6)).join(" ")).toBe("00:15 00:30 00:45 01:00 01:20 01:40 02:00");
        expect([fresh.job.status, fresh.s.getJob("sync") === fresh.job, warnings]).toEqual(["scheduled", true, []]);
      });

      test("the new code also wins its policies and its payload back, and when the old process dies", async () => {
        const alive = new Set(["new", "old"]);
        const { read, update, changesSince } = store;
        const as = (process) => ({
          store: { read, update, changesSince, process, isAlive: (other) => alive.has(other) },
        });
        const withPayload = (payload) => (s) =>
          s
            .every()
            .hour.tag(payload)
            .named("job")
            .do(
              s.task("task", (given) => runs.push(given)),
              payload,
            );
        const fresh = new Scheduler({ clock, ...as("new") });
        const job = withPayload("new")(fresh);
        withPayload("old")(new Scheduler({ clock, ...as("old") }));
        for (const _ of [1, 2]) {
          clock.jump("1h");
          await fresh.runPending();
          alive.delete("old");
        }
        expect([runs, job.tags]).toEqual([["old", "new"], ["new"]]);
      });

      test("a job that the new code could not follow comes back", async () => {
        const fresh = await deploy(release(20));
        const old = await deploy((s) =>
          s
            .every(15)
            .minutes.except(() => false)
            .named("sync")
            .do(() => {}),
        );
        await clock.advance("1h");
        await old.s.stop();
        await fresh.s.runPending();
        await clock.advance("20m");
        expect([runs, warnings.map(({ code }) => code)]).toEqual([["01-04T01:20"], ["REPLACED"]]);
      });
    });

    test("a finished one-off stays finished, also if it is cancelled at each shutdown", async () => {
      for (const _ of [1, 2]) {
        const { s, job } = await deploy((s) => s.after(0).seconds.named("migrate").do(record));
        job.cancel();
        await s.stop();
      }
      expect(runs).toHaveLength(1);
    });

    test("a run that a stop has cut off runs again, also when its window has closed", async () => {
      const declare = (s) =>
        s
          .every()
          .hour.between("01:00", "01:30")
          .named("job")
          .do((run) => record(run) ?? run.sleep("10m"));
      const { s } = await deploy(declare);
      await clock.advance("61m");
      await s.stop({ abort: true });
      await clock.advance("5h");
      await deploy(declare);
      expect(runs).toEqual(["01-04T01:00", "01-04T01:00"]);
    });

    describe("a job that the code no longer declares", () => {
      const first = (s) => {
        s.every()
          .day.named("digest")
          .do(s.task("send", (_, run) => record(run)));
        s.every()
          .day.named("cleanup")
          .do(() => {});
        s.every()
          .day.named("kept")
          .do(() => {});
      };
      const second = (s) => {
        s.task("send", (_, run) => record(run));
        s.every()
          .day.named("kept")
          .do(() => {});
      };

      test("is named in a warning, and prune() removes it and nothing else", async () => {
        const old = await deploy(first);
        await old.s.after(9).days.named("reminder").enqueue("send");
        await old.s.stop();
        const { s } = await deploy(second);
        expect(warnings.map(({ code, job, message }) => [code, job.name, message.includes(job.name)]).sort()).toEqual([
          ["UNDECLARED", "cleanup", true],
          ["UNDECLARED", "digest", true],
        ]);
        expect([(await s.prune()).sort(), await s.prune()]).toEqual([["cleanup", "digest"], []]);
        await clock.advance("2d");
        expect([runs, s.getJobs().map(({ name }) => name)]).toEqual([[], ["kept", "reminder"]]);
      });

      test("gets no warning while another process declares it", async () => {
        await deploy(first);
        await (await deploy(first)).s.stop();
        await deploy(second);
        expect(warnings).toEqual([]);
      });
    });

    describe("a run that kills its process", () => {
      /** Boots until a process survives. A crash is a process that is never heard of again. */
      async function crashUntilCalm(declare, options) {
        const { read, update, changesSince } = store;
        const errors = [];
        for (let boots = 1; boots < 30; boots++) {
          let isDead = false;
          const process = `process ${boots}`;
          const guarded = { read, changesSince, process, isAlive: (other) => other === process };
          guarded.update = (name, change) => isDead || update(name, change);
          const s = new Scheduler({ clock, store: guarded, ...options });
          s.on("error", ({ job, error }) => isDead || errors.push([job.name, error.code]));
          s.on("warning", () => {});
          const die = () => {
            isDead = true;
            void s.stop();
            return never();
          };
          await declare(s, boots === 1, die);
          s.start();
          await clock.advance("1h", { wait: false });
          if (!isDead) return { s, boots, errors };
        }
        throw new Error("It crashes for ever.");
      }

      test.each([
        ["before", ["bystander", "poison"]],
        ["after", ["poison", "bystander"]],
      ])("is given up after 5 crashes, and not one that started %s it", async (_, order) => {
        const attempts = [];
        const { s, boots, errors } = await crashUntilCalm(async (s, isFirst, die) => {
          s.task("poison", (_, { attempt, sleep }) => attempts.push(attempt) && sleep(10).then(die));
          s.task("bystander", (_, { sleep }) => sleep("10m"));
          for (const name of isFirst ? order : [])
            await s.after(0).seconds.retry(1).named(name).enqueue(name, { name });
        });
        expect([boots, attempts, errors]).toEqual([6, [1, 2, 3, 4, 5], [["poison", "CRASHED"]]]);
        expect([(await s.findJob("poison")).payload, await s.findJob("bystander")]).toEqual([
          { name: "poison" },
          undefined,
        ]);
      });

      test("costs the jobs that were claimed with it nothing", async () => {
        const { boots, errors } = await crashUntilCalm(async (s, isFirst, die) => {
          s.task("task", (index) => (index === 2 ? die() : runs.push(index)));
          for (const index of isFirst ? [0, 1, 2, 3, 4] : [])
            await s.after(0).seconds.named(`job ${index}`).enqueue("task", index);
        });
        expect([boots, errors, [...new Set(runs)]]).toEqual([6, [["job 2", "CRASHED"]], [0, 1, 3, 4]]);
      });

      test("at each of its slots does not take a long run beside it along", async () => {
        let slots = 0;
        const { errors } = await crashUntilCalm((s, _, die) => {
          s.every()
            .minute.immediately()
            .named("poison")
            .do((run) => (run.attempt === 1 && ++slots > 2 ? CancelJob : die()));
          s.after(0)
            .seconds.priority(1)
            .named("bystander")
            .do(({ sleep }) => sleep("10m"));
        });
        expect(errors).toEqual(Array(2).fill(["poison", "CRASHED"]));
      });

      test("of a repeating job is given up, and the job goes on", async () => {
        const { errors } = await crashUntilCalm((s, _, die) =>
          s
            .every()
            .day.immediately()
            .named("job")
            .do((run) => (run.scheduledAt.getUTCDate() === 4 ? die() : record(run))),
        );
        await clock.advance("1d", { wait: false });
        expect([errors, runs]).toEqual([[["job", "CRASHED"]], ["01-05T00:00"]]);
      });
    });
  });
}

import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { fail, setup } from "./support/setup";
import { mapStore } from "./support/worlds";

// A store's tasks are not in memory, and must yet run in the order and under the limits of those that are.

const STORES = { memory: () => undefined, "a user's own store": mapStore, SQLite: () => sqliteStore(":memory:") };

for (const [kind, open] of Object.entries(STORES)) {
  describe.skipIf(available[kind] === false)(kind, () => {
    function withTask(work, options) {
      const world = setup({ store: open(), ...options });
      const order = [];
      world.s.task("task", (payload, run) => order.push(payload) && work?.(payload, run));
      return { ...world, order };
    }

    test("runPending takes tasks and functions by due time, then priority, before it returns", async () => {
      const { s, clock, order } = withTask();
      await s.after(3).seconds.enqueue("task", "third");
      await s.after(3).seconds.priority(2).enqueue("task", "urgent third");
      await s.after(1).second.priority(-1).enqueue("task", "first");
      s.after(2).seconds.do(() => order.push("second"));
      s.after(4)
        .seconds.named("function")
        .do(() => order.push("fourth"));
      await s.after(5).seconds.enqueue("task", "fifth");
      await s.after(6).seconds.enqueue("task", "not due");
      clock.jump("5s");
      const pump = s.runPending();
      expect(order).toEqual(["first", "second", "urgent third", "third", "fourth", "fifth"]);
      expect([await pump, s.idleSeconds(), s.getJobs().length]).toEqual([6, 1, 1]);
    });

    test.each([1, 7, Infinity])(
      "with concurrency %d, one pump runs a backlog of several batches, each job once",
      async (concurrency) => {
        let [running, most] = [0, 0];
        const work = async (index) => {
          most = Math.max(most, ++running);
          await s.after(0).seconds.enqueue("later", index);
          running--;
        };
        const { s, order } = withTask(work, { concurrency });
        s.task("later", () => {});
        for (let index = 0; index < 250; index++) await s.after(0).seconds.enqueue("task", index);
        expect([await s.runPending(), await s.runPending(), await s.runPending()]).toEqual([250, 250, 0]);
        expect([order, most <= concurrency]).toEqual([[...Array(250).keys()], true]);
      },
    );

    test("a free place goes to the highest priority, among tasks and functions", async () => {
      const { s, clock, order } = withTask((_, { sleep }) => sleep("10s"), { concurrency: 1 });
      for (const [index, priority] of [0, 0, 30, 500].entries())
        await s.after(index).seconds.priority(priority).enqueue("task", priority);
      s.after(5)
        .seconds.priority(40)
        .do(() => order.push(40));
      s.start();
      await clock.advance("1m");
      expect(order).toEqual([0, 500, 40, 30, 0]);
    });

    test("a repeating task that is not in memory skips the slots of its back-off, and keeps its count", async () => {
      const { s, clock, heard, seconds } = withTask((_, { attempt }) => attempt === 1 && fail());
      const [starts, skips] = [heard("start"), heard("skip"), heard("error")];
      await s.every(10).seconds.times(2).retry(1, { delay: "25s" }).enqueue("task");
      s.start();
      await clock.advance("5m");
      expect(starts.map(({ run }) => seconds(run.startedAt))).toEqual([10, 35, 40, 65]);
      expect([skips.map(({ scheduledAt }) => seconds(scheduledAt)), s.nextRun()]).toEqual([[20, 30], null]);
    });

    test("a task that an earlier one of its batch cancels does not run", async () => {
      const { s, order } = withTask((name) => name === "a" && s.getJob("b").cancel());
      for (const name of "abc") await s.after(0).seconds.named(name).enqueue("task", name);
      expect([await s.runPending(), order]).toEqual([2, ["a", "c"]]);
    });

    test("fractions and large priorities keep their order", async () => {
      const { s, order } = withTask();
      for (const priority of [0.1, 2000, 0.9, 3000])
        await s.after(0).seconds.priority(priority).enqueue("task", priority);
      await s.runPending();
      expect(order).toEqual([3000, 2000, 0.9, 0.1]);
    });

    test("a pump takes what has fallen due while an earlier one waits for room", async () => {
      const { s, clock, order } = withTask((_, { sleep }) => sleep("10s"), { concurrency: 1 });
      for (const seconds of [0, 0, 5]) await s.after(seconds).seconds.enqueue("task", seconds);
      const first = s.runPending();
      await clock.advance("6s");
      const [counts] = await Promise.all([Promise.all([first, s.runPending()]), clock.advance("1m")]);
      expect([order, counts[0] + counts[1]]).toEqual([[0, 0, 5], 3]);
    });

    test.skipIf(kind === "memory")(
      "two workers share tasks that block, and a third without them has nothing to wait for",
      async () => {
        const store = open();
        const { s, clock } = setup({ store });
        const [other, bystander] = [1, 2].map(() => new Scheduler({ clock, store }));
        const [counts, idle] = [[0, 0], []];
        for (let index = 0; index < 20; index++) await s.after(0).seconds.enqueue("task");
        for (const [index, worker] of [s, other].entries()) {
          worker.task("task", () => clock.jump(++counts[index] && idle.push(bystander.idleSeconds()) && "1s"));
          worker.start();
        }
        await clock.advance("1m");
        expect([counts, [...new Set(idle)]]).toEqual([[10, 10], [null]]);
      },
    );

    test("a stop in a batch frees the pump, and the rest runs later", async () => {
      const { s, order } = withTask((name) => name === "a" && void s.stop());
      for (const name of "abc") await s.after(0).seconds.enqueue("task", name);
      expect(await s.runPending()).toBe(1);
      await s.stop();
      expect([await s.runPending(), order]).toEqual([2, ["a", "b", "c"]]);
    });

    test("getJobs, nextRun and clear see enqueued jobs, and the last one takes the timer with it", async () => {
      const { s, clock, seconds } = withTask();
      s.start();
      await s.after(9).seconds.tag("a").named("late").enqueue("task");
      await s.after(5).seconds.tag("b").named("early").enqueue("task");
      expect([s.getJobs().map(({ name }) => name), seconds(s.nextRun()), seconds(s.nextRun("a"))]).toEqual([
        ["late", "early"],
        5,
        9,
      ]);
      s.getJob("late").tag("b");
      s.clear("b");
      await clock.next();
      expect([s.getJobs(), s.getJobs("a"), s.nextRun(), seconds()]).toEqual([[], [], null, 0]);
    });

    test.skipIf(kind === "memory")(
      "a backlog has at most 1,000 runs of its task under way, and holds up no other job",
      async () => {
        const { s, clock, order, runs, record } = withTask((_, { sleep }) => sleep("10s"));
        for (let index = 0; index < 2100; index++) await s.after(0).seconds.enqueue("task", index);
        await s.after(1).second.enqueue(s.task("other", record));
        s.every(4).seconds.times(3).named("pace").do(record);
        s.start();
        await clock.advance("9s");
        expect(order).toHaveLength(1000);
        await clock.advance("30s");
        expect([order.length, runs]).toEqual([2100, [1, 4, 8, 12]]);
      },
    );
  });
}

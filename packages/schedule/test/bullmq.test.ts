import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
import { TestClock } from "@everydo/schedule-test-clock";
import { createPostgresBackend } from "bullmq";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { available } from "./support/available";
import { eventually, launch, said } from "./support/processes";
import { useServer } from "./support/servers";
import { refusal } from "./support/setup";

test("bad options and steps that cannot hold across replicas are refused before anything connects", () => {
  const options = { queue: "jobs", connection: "redis://127.0.0.1:1" };
  const s = new Scheduler({ engine: bullmq(options) });
  for (const chain of [s.every().day.overlap(2), s.every().day.priority(1)]) {
    expect(refusal(() => chain.named("job").do(() => {})).message).toContain("cannot hold across replicas");
  }
  expect(s.getJobs()).toEqual([]);
  expect(refusal(() => bullmq({ ...options, connection: { keyPrefix: "app:" } })).message).toContain("keyPrefix");
  expect(refusal(() => bullmq({ ...options, queue: "a:b" })).message).toContain("colon");
  expect(refusal(() => bullmq({ ...options, connection: "mysql://me:secret@db" })).message).not.toContain("secret");
  expect(refusal(() => new Scheduler({ engine: bullmq(options), clock: new TestClock() })).message).toContain(
    "real time",
  );
});

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(`replicas on ${kind}`, () => {
    const server = useServer(kind);
    let queue;
    let lines;
    beforeEach(() => {
      queue = crypto.randomUUID();
      lines = [];
    });
    const replica = (options) =>
      launch("fixtures/replica.mjs", [JSON.stringify({ url: server.url, queue, ...options })], { lines });
    const heard = (word, count) => eventually(() => expect(said(lines, word).length).toBeGreaterThanOrEqual(count));

    /** The runs and skips must be the grid's first slots, each once. */
    function expectEachSlotOnce({ slots, period }) {
      const all = [...said(lines, "run"), ...said(lines, "skip")].map(([slot]) => Number(slot)).sort();
      expect(said(lines, "run")).toHaveLength(slots);
      expect(all.map((slot) => (slot - all[0]) / period)).toEqual([...all.keys()]);
    }

    test("3 that start at different times run 100 slots once each, and exit when stopped", async () => {
      const options = { scene: "ticks", slots: 100, period: 60 };
      const replicas = [];
      for (const count of [1, 2, 3]) {
        replicas.push(replica(options));
        await heard("ready", count);
      }
      await heard("run", 60);
      expect(await replicas[0].kill("SIGTERM")).toBe(0);
      await heard("run", 100);
      expect(await Promise.all(replicas.map(({ kill }) => kill("SIGTERM")))).toEqual([0, 0, 0]);
      expectEachSlotOnce(options);
      expect(new Set(said(lines, "run").map(([, pid]) => pid)).size).toBeGreaterThan(1);
    });

    test("a stop sends all jobs that are on their way", async () => {
      const scheduler = new Scheduler({ engine: bullmq({ queue, connection: server.url }) });
      const task = scheduler.task("task", () => {});
      const jobs = Array.from({ length: 1500 }, () => scheduler.after(1).hour.do(task));
      await scheduler.stop();
      await expect(Promise.all(jobs.map(({ saved }) => saved))).resolves.toHaveLength(1500);
    });

    test.runIf(kind === "PostgreSQL")("a worker whose first connection fails is replaced", async () => {
      let workers = 0;
      const backend = (name, options, flags) => {
        const fails = flags?.withBlockingConnection && workers++ === 0;
        return createPostgresBackend(name, fails ? { ...options, connection: `${server.url}_absent` } : options, flags);
      };
      const scheduler = new Scheduler({ engine: bullmq({ queue, backend, connection: server.url }) });
      onTestFinished(() => scheduler.stop());
      scheduler.on("warning", ({ code }) => lines.push(code));
      scheduler
        .after(0)
        .seconds.named("job")
        .do(() => lines.push("ran"));
      scheduler.start();
      await eventually(() => expect([lines[0], lines.at(-1)]).toEqual(["STORE_FAILED", "ran"]));
    });

    test("the example runs", async () => {
      expect(await launch("../../../examples/replicas.mjs", [server.url, "3s"], { lines }).exited).toBe(0);
      expect(lines[0]).toMatch(/runs tick@/);
    });

    test("a replica that is killed in a run has it finished by another", async () => {
      const first = replica({ scene: "slow", period: "1h" });
      await heard("begin", 1);
      const second = replica({ scene: "slow", period: 1 });
      await heard("ready", 2);
      await first.kill();
      await heard("end", 1);
      expect(said(lines, "end")).toEqual([[said(lines, "begin")[0][0], String(second.pid)]]);
    });

    test("a server restart is reported and survived", async () => {
      const options = { scene: "ticks", slots: 60, period: 60 };
      const replicas = [replica(options), replica(options)];
      await heard("ready", 2);
      await heard("run", said(lines, "run").length + 5);
      await server.stop();
      await heard("warning", 2);
      await server.start();
      await heard("run", 60);
      await Promise.all(replicas.map(({ kill }) => kill("SIGTERM")));
      expectEachSlotOnce(options);
    });

    test("a run that ends during an outage longer than its lock does not run twice", async () => {
      const options = { scene: "slow", period: "4s" };
      const replicas = [replica(options), replica(options)];
      await heard("ready", 2);
      await heard("begin", 1);
      await server.stop();
      await heard("end", 1);
      await server.start();
      const observer = new Scheduler({ engine: bullmq({ queue, connection: server.url }) });
      const job = observer
        .after(0)
        .seconds.named("slow")
        .do(() => {});
      await eventually(() => expect(job.status).toBe("done"));
      await Promise.all([observer.stop(), ...replicas.map(({ kill }) => kill("SIGTERM"))]);
      expect([said(lines, "begin").length, job.stats.runs]).toEqual([1, 1]);
    });

    test("a replica that starts without its server works once it is there, and can stop without it", async () => {
      await server.stop();
      onTestFinished(() => server.stop().then(server.start));
      const { kill } = replica({ scene: "ticks", slots: 1000, period: 60 });
      await heard("warning", 1);
      await server.start();
      await heard("run", 1);
      await server.stop();
      expect(await kill("SIGTERM")).toBe(0);
    });
  });
}

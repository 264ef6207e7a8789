import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { useRelay } from "./support/relay";
import { namesIn, plainQueueOn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

const upTo = (count) => Array.from({ length: count }, (_, number) => number);
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(`batches on ${kind}`, () => {
    const server = useServer(kind);
    let queue;
    let web;
    beforeEach(() => {
      queue = crypto.randomUUID();
      web = replicaOn(server.url, { queue }).scheduler;
    });
    const enqueueDue = (count) => Promise.all(upTo(count).map((n) => web.after(0).seconds.enqueue("work", n)));
    const allGone = () => eventually(async () => expect(await namesIn(web.findJobs())).toEqual([]));

    function workerOn(url, options, work = () => {}) {
      const { scheduler, warnings } = replicaOn(url, { queue, ...options });
      const seen = [];
      scheduler.task("work", (number) => seen.push(number) && work(number));
      scheduler.start();
      return { seen, warnings };
    }

    async function ownSession() {
      const client = new pg.Client({ connectionString: server.url, options: "-c search_path=bullmq" });
      await client.connect();
      onTestFinished(() => client.end());
      return client;
    }

    test("a backlog behind a slow link runs once, in few requests", async () => {
      await enqueueDue(400);
      const relay = await useRelay(server.url);
      let requests = 0;
      relay.delay = 25;
      relay.passes = () => ++requests;
      const { seen, warnings } = workerOn(relay.url, { lockDuration: "3s" });
      await allGone();
      expect([sorted(seen), warnings]).toEqual([upTo(400), []]);
      expect(requests).toBeLessThan(200);
    });

    test("large jobs are stored through a link that cannot carry them all within one deadline", async () => {
      const relay = await useRelay(server.url);
      const { scheduler, warnings } = replicaOn(relay.url, { queue, lockDuration: "3s" });
      await scheduler.findJob("none");
      // A megabyte a second.
      relay.passes = (data, client) => client.pause() && setTimeout(() => client.resume(), data.length / 1000);
      await Promise.all(upTo(16).map(() => scheduler.after(1).day.enqueue("work", "x".repeat(400_000))));
      expect([(await namesIn(web.findJobs())).length, warnings]).toEqual([16, []]);
    });

    test("large jobs run through a link that cannot carry a full take within lockDuration", async () => {
      await Promise.all(upTo(50).map((n) => web.after(0).seconds.enqueue("work", [n, "x".repeat(80_000)])));
      const relay = await useRelay(server.url);
      const slowed = new Set();
      // A megabyte a second.
      relay.passes = (_data, _client, { server: far }) =>
        slowed.has(far) ||
        slowed.add(far.on("data", (data) => far.pause() && setTimeout(() => far.resume(), data.length / 1000)));
      const { seen } = workerOn(relay.url, { lockDuration: "3s" });
      await vi.waitFor(() => expect(new Set(seen.map(([n]) => n)).size).toBe(50), { timeout: 50_000, interval: 200 });
    });

    test("a batch of runs that together block for longer than lockDuration keeps its locks", async () => {
      await enqueueDue(50);
      const relay = await useRelay(server.url);
      const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
      const { seen, warnings } = workerOn(relay.url, { lockDuration: "2s" }, block);
      const seenAtRequests = new Set();
      relay.passes = () => seenAtRequests.add(seen.length);
      await allGone();
      expect([sorted(seen), warnings]).toEqual([upTo(50), []]);
      expect(seenAtRequests.size).toBeGreaterThan(10);
    });

    test("a replica whose round trips outlast its locks says so, and runs its jobs once they are shorter", async () => {
      const relay = await useRelay(server.url);
      const { seen, warnings } = workerOn(relay.url, { lockDuration: 200 });
      await enqueueDue(1);
      await allGone();
      relay.delay = 120;
      await enqueueDue(1);
      const messages = () => warnings.map(({ message }) => message);
      await eventually(() => expect(messages()).toContainEqual(expect.stringMatching(/^No job.*raise lockDuration/)));
      const before = seen.length;
      relay.delay = 0;
      await eventually(() => expect(seen.length).toBeGreaterThan(before));
    });

    test("jobs start in the order in which they fell due, also across takes", async () => {
      const now = Date.now();
      const enqueue = (n) =>
        web
          .once(new Date(now - 1000 + n))
          .missed("once")
          .enqueue("work", n);
      await Promise.all(upTo(120).reverse().map(enqueue));
      const { seen } = workerOn(server.url);
      await allGone();
      expect(seen).toEqual(upTo(120));
    });

    test("a global concurrency that is set through BullMQ holds", async () => {
      await enqueueDue(12);
      await plainQueueOn(server.url, queue).setGlobalConcurrency(2);
      let [running, most] = [0, 0];
      const { seen } = workerOn(server.url, {}, async () => {
        most = Math.max(most, ++running);
        await sleep(10);
        running--;
      });
      await allGone();
      expect(sorted(seen)).toEqual(upTo(12));
      expect(most).toBeLessThanOrEqual(2);
    });

    describe.runIf(kind === "PostgreSQL")("beside other sessions", () => {
      test("a locked row holds up only its own job, and its batch keeps no other row locked", async () => {
        const jobs = await Promise.all(upTo(20).map((n) => web.after(1).day.named(`job ${n}`).enqueue("work")));
        const session = await ownSession();
        const lock = "SELECT FROM job WHERE queue = $1 AND data #>> '{}' LIKE $2 FOR UPDATE NOWAIT";
        await session.query("BEGIN");
        await session.query(lock, [`${queue}-everydo-2`, '%"job 10"%']);
        const saved = new Set();
        for (const job of jobs) job.pause();
        for (const job of jobs) job.saved.then(() => saved.add(job));
        await eventually(() => expect(jobs.filter((job) => !saved.has(job))).toEqual([jobs[10]]));
        expect((await session.query(lock, [`${queue}-everydo-2`, "%"])).rowCount).toBe(20);
        await session.query("COMMIT");
        await jobs[10].saved;
        expect((await replicaOn(server.url, { queue }).scheduler.findJob("job 10")).status).toBe("paused");
      });

      test("nothing deadlocks with BullMQ's check for stalled jobs", async () => {
        await enqueueDue(600);
        const session = await ownSession();
        const work = (number) => sleep(number % 7 === 0 ? 400 : 5);
        const workers = [1, 2].map(() => workerOn(server.url, { lockDuration: "4s" }, work));
        const seen = () => workers.flatMap((worker) => worker.seen);
        const check = "SELECT move_stalled_jobs_to_wait($1, 1000, $2, 0)";
        while (seen().length < 600) await session.query(check, [`${queue}-everydo-2`, Date.now()]);
        await allGone();
        expect([sorted(seen()), workers.flatMap(({ warnings }) => warnings)]).toEqual([upTo(600), []]);
      });

      test("two processes that enqueue the same names in opposite orders do not deadlock", async () => {
        const replicas = [1, 2].map(() => replicaOn(server.url, { queue }));
        await Promise.all(replicas.map(({ scheduler }) => scheduler.findJob("none")));
        for (const round of upTo(5)) {
          const enqueues = replicas.flatMap(({ scheduler }, index) =>
            upTo(40).map((n) =>
              scheduler
                .after(1)
                .day.named(`${round} ${index ? n : 39 - n}`)
                .enqueue("work"),
            ),
          );
          await Promise.all(enqueues);
        }
        expect(await namesIn(web.findJobs())).toHaveLength(200);
        expect(replicas.flatMap(({ warnings }) => warnings)).toEqual([]);
      });
    });
  });
}

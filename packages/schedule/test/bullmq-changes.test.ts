import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout } from "node:timers/promises";
import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
import { createPostgresBackend, Queue } from "bullmq";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { useRelay } from "./support/relay";
import { namesIn, replicaOn, tickingOn } from "./support/replicas";
import { useServer } from "./support/servers";
import { fail } from "./support/setup";

const idle = () => {};

/** A promise with the function that resolves it. */
function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(kind, () => {
    const server = useServer(kind);
    let queue;
    beforeEach(() => {
      queue = crypto.randomUUID();
    });
    const boot = (options) => replicaOn(server.url, { queue, ...options }).scheduler;

    /** A started replica whose runs of "work" last until `open` is called. */
    function busyWorker() {
      const [scheduler, seen, { open, opened }] = [boot(), [], gate()];
      scheduler.task("work", async (payload, run) => {
        seen.push(payload);
        await opened;
        run.state?.push("ran");
      });
      scheduler.start();
      return { scheduler, seen, open, hasBegun: () => eventually(() => expect(seen).not.toEqual([])) };
    }

    function plainQueue() {
      const args =
        kind === "Redis" ? [{ connection: { url: server.url } }] : [{ connection: server.url }, createPostgresBackend];
      const plain = new Queue(`${queue}-everydo-2`, ...args);
      onTestFinished(() => plain.close());
      return plain;
    }

    test("each job is one BullMQ job, in the state that BullMQ would give it", async () => {
      const web = boot();
      const later = await web.after(1).day.enqueue("work");
      await web.after(0).seconds.enqueue("work");
      const plain = plainQueue();
      const counts = () => plain.getJobCounts("delayed", "active", "waiting", "completed");
      expect(await counts()).toMatchObject({ delayed: 2, active: 0 });
      const { scheduler, open, hasBegun } = busyWorker();
      await hasBegun();
      expect(await counts()).toMatchObject({ delayed: 1, active: 1 });
      open();
      later.cancel();
      await Promise.all([later.saved, scheduler.stop()]);
      expect(await counts()).toMatchObject({ delayed: 0, active: 0, waiting: 0, completed: 0 });
      const left = await (kind === "Redis"
        ? server.send("KEYS", `bull:${queue}-everydo-2:ids*`)
        : server.send("SELECT id FROM bullmq.job WHERE queue = $1", `${queue}-everydo-2`));
      expect(left).toEqual([]);
    });

    test("a name that another replica sets again during its run runs again, afterwards", async () => {
      const web = boot();
      const { seen, open, hasBegun } = busyWorker();
      await web.after(10).milliseconds.named("job").enqueue("work", 1);
      await hasBegun();
      await web.after(10).milliseconds.named("job").enqueue("work", 2);
      expect(seen).toEqual([1]);
      open();
      await eventually(() => expect(seen).toEqual([1, 2]));
    });

    test("changes from several replicas during a run all hold, and so does the run's own", async () => {
      const { scheduler, open, hasBegun } = busyWorker();
      await boot().every().hour.immediately().state([]).named("job").enqueue("work");
      await hasBegun();
      const webs = [boot(), boot(), boot()];
      const jobs = await Promise.all(webs.map((web) => web.findJob("job")));
      jobs[0].pause();
      jobs[1].reschedule(webs[1].every(2).hours);
      jobs[2].tag("tagged");
      await Promise.all(jobs.map(({ saved }) => saved));
      open();
      await scheduler.stop();
      const expected = { status: "paused", schedule: "every 2 hours", tags: ["tagged"], runs: 1 };
      await eventually(() =>
        expect(jobs.map((job) => ({ ...job.toJSON(), ...job.stats }))).toMatchObject(Array(3).fill(expected)),
      );
    });

    test("a cancel during a run stops its retries, and a job that takes the name is a new one", async () => {
      const [web, worker, { open, opened }, attempts] = [boot(), boot(), gate(), []];
      worker.on("error", idle);
      worker.task("work", (payload) => attempts.push(payload) && opened.then(fail));
      worker.start();
      const old = await web.after(0).seconds.retry(5, { delay: 1 }).named("job").enqueue("work", "old");
      await eventually(() => expect(attempts).toEqual(["old"]));
      old.cancel();
      await web.after(1).day.named("job").enqueue("work", "new");
      open();
      await worker.stop();
      const job = await boot().findJob("job");
      expect([attempts, job.payload, job.stats.runs]).toEqual([["old"], "new", 0]);
    });

    test("an old handle cannot touch a later job with its name", async () => {
      const old = await boot().after(1).day.named("job").enqueue("work", "old");
      const web = boot();
      (await web.findJob("job")).cancel();
      await web.after(1).day.named("job").enqueue("work", "new");
      old.cancel();
      await old.saved;
      expect((await web.findJob("job")).payload).toBe("new");
    });

    test.each(["its own", "another"])("controls from %s replica, back to back, do not starve a job", async (whose) => {
      const { job: own, runs } = tickingOn(server.url, { queue, period: 20 });
      await own.saved;
      const job = whose === "another" ? await boot().findJob("tick") : own;
      while (runs.length < 10) await job.tag("busy").saved;
      expect(job.tags).toEqual(["busy"]);
    });

    test("job.on hears of an end on another replica", async () => {
      const heard = [];
      (await boot().after(0).seconds.enqueue("work")).on("done", ({ job }) => heard.push(job.status));
      busyWorker().open();
      await eventually(() => expect(heard).toEqual(["done"]));
    });

    test("a run has the async context of start(), and of nobody else", async () => {
      const [scheduler, storage, seen] = [boot(), new AsyncLocalStorage(), []];
      scheduler.task("work", () => {
        seen.push(storage.getStore());
        storage.enterWith("a run");
      });
      await storage.run("a request", () =>
        Promise.all([0, 0, 50].map((delay) => scheduler.after(delay).milliseconds.enqueue("work"))),
      );
      storage.run("start", () => scheduler.start());
      await eventually(() => expect(seen).toEqual(["start", "start", "start"]));
    });

    test("a manual run counts, and leaves its state", async () => {
      const declare = (s) =>
        s
          .every()
          .day.state({ count: 0 })
          .named("job")
          .do(({ state }) => void counts.push(++state.count));
      const counts = [];
      for (const _ of [1, 2]) {
        const job = declare(boot());
        await job.saved;
        await job.runNow();
        await job.saved;
        expect(job.stats.runs).toBe(counts.length);
      }
      expect(counts).toEqual([1, 2]);
    });

    test("findJobs reads large payloads a few at a time, and misses none", async () => {
      const web = boot();
      const names = ["a", "b", "c", "d", "e"];
      for (const name of names) await web.after(1).day.named(name).enqueue("work", name.repeat(3_000_000));
      expect(await namesIn(boot().findJobs())).toEqual(names);
    });

    test("a process that only enqueues makes one request for each job", async () => {
      const relay = await useRelay(server.url);
      const { scheduler } = replicaOn(relay.url, { queue });
      await scheduler.after(1).day.enqueue("work");
      const requests = [];
      relay.passes = (data) =>
        requests.push(...(String(data).match(/evalsha|xread|bzpopmin|LISTEN|SELECT FROM written|move_to/gi) ?? [])) + 1;
      for (const _ of [1, 2, 3]) await scheduler.after(1).day.enqueue("work");
      expect([requests.length, scheduler.getJobs()]).toEqual([3, []]);
    });

    test("a write whose answer is lost counts once", async () => {
      const relay = await useRelay(server.url);
      const { scheduler } = replicaOn(relay.url, { queue });
      const job = await scheduler.every().day.named("job").enqueue("work");
      scheduler.task("work", idle);
      let isCut = false;
      relay.passes = (data, client) => {
        if (isCut || !data.includes('"runs":1')) return true;
        isCut = true;
        client.write = () => client.destroy();
        return true;
      };
      await job.runNow();
      await job.saved;
      expect([isCut, (await boot().findJob("job")).stats.runs]).toEqual([true, 1]);
    });

    test("a replica that is stopped before it has connected takes no parked job", async () => {
      const { scheduler: other, warnings } = replicaOn(server.url, { queue });
      await other.after(0).seconds.enqueue("work");
      other.start();
      await eventually(() => expect(warnings).toHaveLength(1));
      await other.stop();
      const plain = plainQueue();
      const stored = async () => (await plain.getJobs(["delayed"])).map(({ data }) => data);
      const parked = await stored();

      const scheduler = boot();
      scheduler.task("work", idle);
      // These changes keep the stop open.
      const job = scheduler.every().day.named("declared").do(idle);
      for (let count = 0; count < 10; count++) job.tag(`tag ${count}`);
      scheduler.start();
      await scheduler.stop();
      expect(await stored()).toContainEqual(parked[0]);
    });

    test("a job of a later format is reported, and holds up no other", async () => {
      const { scheduler, warnings } = replicaOn(server.url, { queue });
      await scheduler.after(1).day.named("later").enqueue("work");
      const [job] = await plainQueue().getDelayed();
      await job.updateData([3, "revision", "later"]);
      await scheduler.after(1).day.named("current").enqueue("work");
      expect(await namesIn(scheduler.findJobs())).toEqual(["current"]);
      expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("it has format 3")]);
      await expect(scheduler.findJob("later")).rejects.toThrow("upgrade everydo");
    });

    test.runIf(kind === "PostgreSQL")("BullMQ's 32-bit count of deliveries starts afresh with each run", async () => {
      await tickingOn(server.url, { queue, period: 10 }).runsAgain(5);
      const [{ count }] = await server.send(
        "SELECT attempts_started AS count FROM bullmq.job WHERE queue = $1",
        `${queue}-everydo-2`,
      );
      expect(count).toBeLessThan(2);
    });

    test("a pause of the BullMQ queue holds a backlog back, and each job of it runs once", async () => {
      const { scheduler, seen, open } = busyWorker();
      const numbers = Array.from({ length: 250 }, (_, number) => number);
      await Promise.all(numbers.map((number) => scheduler.after(0).seconds.enqueue("work", number)));
      await eventually(() => expect(seen).toHaveLength(100));
      const plain = plainQueue();
      await plain.pause();
      open();
      await eventually(async () => expect(await plain.getActiveCount()).toBe(0));
      expect(seen).toHaveLength(100);
      await plain.resume();
      await eventually(async () => expect(await namesIn(scheduler.findJobs())).toEqual([]));
      expect(seen.sort((a, b) => a - b)).toEqual(numbers);
    });

    test("a declared job goes on running through a backlog of one-offs", async () => {
      const scheduler = new Scheduler({ engine: bullmq({ queue, connection: server.url }), concurrency: 2 });
      onTestFinished(() => scheduler.stop());
      const slots = [];
      let done = 0;
      // The backlog lasts until the declared job has got through it, or else for some seconds.
      scheduler.task("work", async () => {
        if (slots.length < 4) await setTimeout(40);
        done++;
      });
      await Promise.all(Array.from({ length: 300 }, () => scheduler.after(0).seconds.enqueue("work")));
      scheduler
        .every(100)
        .milliseconds.named("tick")
        .do((run) => void slots.push([run.id, done]));
      scheduler.start();
      await eventually(() => expect(done).toBe(300));
      expect(slots[3][1]).toBeLessThan(290);
      expect(new Set(slots.map(([id]) => id)).size).toBe(slots.length);
    });

    test("a start() right after stop() does not let the worker that is leaving run what it was fetching", async () => {
      const relay = await useRelay(server.url);
      const { scheduler } = replicaOn(relay.url, { queue });
      const [seen, held, early, late] = [[], [], gate(), gate()];
      scheduler.task("work", (number) => (seen.push(number) <= 100 ? early : late).opened);
      const numbers = Array.from({ length: 105 }, (_, number) => number);
      await Promise.all(numbers.map((number) => scheduler.after(0).seconds.enqueue("work", number)));
      scheduler.start();
      await eventually(() => expect(seen).toHaveLength(100));
      relay.passes = (data, client) => !held.push([data, client]);
      early.open();
      await eventually(() => expect(held).not.toEqual([]));
      const stopped = scheduler.stop();
      scheduler.start();
      relay.passes = () => true;
      for (const [data, client] of held) client.emit("data", data);
      await stopped;
      late.open();
      await eventually(async () => expect(await namesIn(scheduler.findJobs())).toEqual([]));
      expect(seen.sort((a, b) => a - b)).toEqual(numbers);
    });

    test.runIf(kind === "Redis")(
      "a block shorter than lockDuration repeats no run, and a longer one is reported",
      async () => {
        const { scheduler, warnings } = replicaOn(server.url, { queue, lockDuration: 1000 });
        const { open, opened } = gate();
        const block = (time) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time);
        const short = scheduler
          .after(0)
          .seconds.named("short")
          .do(() => block(600));
        scheduler.start();
        await eventually(() => expect([short.status, short.stats.runs, warnings]).toEqual(["done", 1, []]));
        scheduler
          .after(0)
          .seconds.named("long")
          .do(() => block(1200) && opened);
        await eventually(() =>
          expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/"long".*lost its lock/)]),
        );
        open();
      },
    );
  });
}

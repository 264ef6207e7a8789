import { createHash } from "node:crypto";
import { createPostgresBackend, Queue, Worker } from "bullmq";
import { describe, expect, onTestFinished, test } from "vitest";
import { available } from "./support/available";
import { loadFixture } from "./support/earlier-releases";
import { eventually } from "./support/processes";
import { namesIn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

// The fixtures hold what the first release stored on 10 January 2024: Redis commands, and PostgreSQL tables with a row.
// It had declared the jobs below. Then it paused, cancelled and rescheduled (to 7 hours) the ones so named, and
// made three reminders. "declared" and "finished" had run once, and "retrying" had failed once.

const HOUR = 3_600_000;
const idle = () => {};

const FIXTURES = {
  Redis: {
    slots: { grid: "2024-01-10T23:00:00.505Z", rescheduled: "2024-01-10T19:00:02.012Z" },
  },
  PostgreSQL: {
    slots: { grid: "2024-01-10T23:00:01.605Z", rescheduled: "2024-01-10T19:00:03.108Z" },
  },
};

for (const [kind, { slots }] of Object.entries(FIXTURES)) {
  describe.skipIf(!available[kind])(`format 1 on ${kind}`, () => {
    const server = useServer(kind);

    test("carries on", async () => {
      await loadFixture(server, 1);
      const { scheduler: s, warnings } = replicaOn(server.url, { queue: "jobs" });
      const runs = [];
      const note = (name) => (run) => void runs.push(`${name}, attempt ${run.attempt}`);
      s.task("remind", ({ user }) => void runs.push(`remind ${user}`));
      const jobs = {
        declared: s
          .every(5)
          .hours.immediately()
          .named("declared")
          .tag("reports")
          .state({ count: 0 })
          .do(({ state }) => void runs.push(`declared, count ${++state.count}`)),
        grid: s.every(11).hours.named("grid").do(note("grid")),
        paused: s.every().hour.named("paused").do(note("paused")),
        finished: s.after(0).seconds.named("finished").do(note("finished")),
        rescheduled: s.every().hour.named("rescheduled").do(note("rescheduled")),
        retrying: s.after(0).seconds.named("retrying").retry(3, { delay: "1h" }).do(note("retrying")),
      };
      s.start();

      await eventually(() => {
        expect([...runs].sort()).toEqual([
          "declared, count 2",
          "grid, attempt 1",
          "remind 1",
          "remind 2",
          "rescheduled, attempt 1",
          "retrying, attempt 2",
        ]);
        expect(
          s
            .getJobs()
            .map(({ name, status }) => `${name} ${status}`)
            .sort(),
        ).toEqual([
          "declared scheduled",
          "grid scheduled",
          "paused paused",
          "rescheduled scheduled",
          "trial:3 scheduled",
        ]);
      });
      expect((jobs.grid.nextRun - Date.parse(slots.grid)) % (11 * HOUR)).toBe(0);
      expect((jobs.rescheduled.nextRun - Date.parse(slots.rescheduled)) % (7 * HOUR)).toBe(0);
      expect(String(jobs.rescheduled)).toContain("every 7 hours");
      expect(s.getJob("trial:3").nextRun).toEqual(new Date("2099-06-01T09:00Z"));
      expect([jobs.declared.stats.runs, jobs.finished.stats.runs, jobs.retrying.stats.failures]).toEqual([2, 1, 1]);
      expect(warnings.map(({ code, job }) => [code, job?.name])).toEqual([["NOTHING_TO_RUN", "finished"]]);

      jobs.paused.resume();
      await jobs.paused.saved;
      expect(jobs.paused.status).toBe("scheduled");
      await s.stop();
      expect(runs).toHaveLength(6);
    });

    const args = () =>
      kind === "Redis" ? [{ connection: { url: server.url } }] : [{ connection: server.url }, createPostgresBackend];

    test("a queue whose name only adds a version to another's is not mixed up with that one", async () => {
      await loadFixture(server, 1);
      const [first, second] = ["mail", "mail-v2"].map((queue) => replicaOn(server.url, { queue }).scheduler);
      const plain = new Queue("mail-v2", ...args());
      onTestFinished(() => plain.close());
      await first.after(1).day.named("job").enqueue("remind");
      expect([await namesIn(second.findJobs()), await namesIn(first.findJobs())]).toEqual([[], ["job"]]);
      expect(await plain.getJobCountByTypes()).toBe(0);
    });

    test("the jobs of a plain BullMQ queue with the same name are left alone", async () => {
      await loadFixture(server, 1);
      const plain = new Queue("mail", ...args());
      onTestFinished(() => plain.close());
      await plain.add("welcome", { user: 1 });
      expect(await namesIn(replicaOn(server.url, { queue: "mail" }).scheduler.findJobs())).toEqual([]);
      expect([await plain.getJobCountByTypes(), await plain.isPaused()]).toEqual([1, false]);
    });

    // Plain BullMQ plays the old replicas, with the calls that they make.
    describe("beside old replicas", () => {
      const idOf = (name) => `job-${createHash("sha256").update(name).digest("hex").slice(0, 32)}`;
      const recordOf = (job) => JSON.parse(job.data.record);

      async function oldReplica() {
        await loadFixture(server, 1);
        const [definitions, progress] = ["jobs-definitions", "jobs"].map((name) => new Queue(name, ...args()));
        const worker = new Worker("jobs", null, ...args());
        const all = [worker, definitions, progress];
        // One that is closed before it is ready leaves its connection open.
        await Promise.all(all.map((each) => each.waitUntilReady()));
        onTestFinished(() => Promise.all(all.map((each) => each.close())));
        return {
          definitions,
          progress,
          worker,
          /** What follows each of their changes. */
          askForDelivery: (name) => progress.add(name, { record: '{"format":1}' }, { jobId: idOf(name) }),
        };
      }
      const boot = () => replicaOn(server.url, { queue: "jobs", lockDuration: "1s" }).scheduler;

      test("they get no more jobs and are told to upgrade, and replicas that start together run each job once", async () => {
        const { definitions, progress } = await oldReplica();
        const runs = [];
        const replicas = [boot(), boot(), boot()];
        for (const s of replicas) {
          s.task("remind", ({ user }) => void runs.push(user));
          s.start();
        }
        await eventually(async () =>
          expect(await namesIn(replicas[0].findJobs({ task: "remind" }))).toEqual(["trial:3"]),
        );
        await Promise.all(replicas.map((s) => s.stop()));
        expect([runs.sort(), await progress.isPaused(), await progress.getJobCountByTypes()]).toEqual([
          [1, 2],
          true,
          0,
        ]);
        expect(recordOf(await definitions.getJob(idOf("grid")))).toEqual({ format: 2 });
      });

      test("a process that enqueues other names leaves them at work", async () => {
        const { progress } = await oldReplica();
        await boot().after(1).day.enqueue("remind");
        expect(await progress.isPaused()).toBe(false);
      });

      test("a job that one of them is running moves when the run has ended", async () => {
        const { worker, progress } = await oldReplica();
        let running = await worker.getNextJob("token");
        for (; running.name !== "grid"; running = await worker.getNextJob("token"))
          await running.moveToDelayed(Date.now() + HOUR, "token");
        const s = boot();
        expect(await namesIn(s.findJobs())).not.toContain(running.name);
        const found = s.findJob(running.name);
        await running.moveToDelayed(Date.now(), "token");
        expect([(await found).name, await progress.getJobCountByTypes()]).toEqual([running.name, 0]);
      });

      test("one that comes back after the old queues were deleted does not reset a declared job", async () => {
        const { definitions, progress, askForDelivery } = await oldReplica();
        const grid = recordOf(await definitions.getJob(idOf("grid")));
        const s = boot();
        const job = s.every(11).hours.named("grid").do(idle);
        job.pause();
        await Promise.all([job.saved, namesIn(s.findJobs())]);
        for (const queue of [progress, definitions]) await queue.obliterate({ force: true });

        const now = Date.now();
        const again = { ...grid, birth: now, generation: now, cursor: { ...grid.cursor, origin: now } };
        await definitions.add("grid", { record: JSON.stringify(again) }, { jobId: idOf("grid"), delay: 1 });
        await askForDelivery("grid");
        await namesIn(s.findJobs());
        expect([(await boot().findJob("grid")).status, await progress.getJobCountByTypes()]).toEqual(["paused", 0]);
        expect(await progress.isPaused()).toBe(true);
      });

      test("what they still add, change or cancel takes effect", async () => {
        const { definitions, askForDelivery } = await oldReplica();
        const [reminder, grid] = await Promise.all(["trial:3", "grid"].map((name) => definitions.getJob(idOf(name))));
        const s = boot();
        s.start();
        const jobs = await Promise.all(["trial:3", "grid"].map((name) => s.findJob(name)));

        await definitions.remove(idOf("trial:3"));
        // This one had read the definition just before it was converted.
        await grid.updateData({ record: JSON.stringify({ ...recordOf(grid), paused: true }) });
        const added = { record: JSON.stringify({ ...recordOf(reminder), policy: { name: "trial:4" } }) };
        await definitions.add("trial:4", added, { jobId: idOf("trial:4"), delay: 1 });
        for (const name of ["trial:3", "grid", "trial:4"]) await askForDelivery(name);
        await eventually(() =>
          expect([...jobs, s.getJob("trial:4")].map((job) => job?.status)).toEqual(["done", "paused", "scheduled"]),
        );
      });
    });
  });
}

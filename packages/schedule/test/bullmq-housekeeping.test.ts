import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, describe, expect, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { namesIn, plainQueueOn, replicaOn, tickingOn } from "./support/replicas";
import { useServer } from "./support/servers";

const WEEK = 7 * 86_400_000;

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(`BullMQ's housekeeping on ${kind}`, () => {
    const server = useServer(kind);
    let queue;
    beforeEach(() => {
      queue = crypto.randomUUID();
    });

    test("clean goes by the age of a one-off, and leaves schedules and declared jobs", async () => {
      const { scheduler } = replicaOn(server.url, { queue });
      await scheduler.after(1).day.named("one-off").enqueue("work");
      await scheduler.every().month.named("repeating").enqueue("work");
      const paused = await scheduler.every().second.named("paused").enqueue("work");
      paused.pause();
      const declared = scheduler
        .after(1)
        .day.named("declared")
        .do(() => {});
      await Promise.all([paused.saved, declared.saved]);
      const plain = plainQueueOn(server.url, queue);
      expect(await plain.clean(WEEK, 0, "delayed")).toEqual([]);
      await sleep(5);
      expect(await plain.clean(1, 0, "delayed")).toHaveLength(1);
      expect(await namesIn(scheduler.findJobs())).toEqual(["declared", "paused", "repeating"]);
    });

    test.each([
      ["drain", (plain) => plain.drain(true)],
      ["obliterate", (plain) => plain.obliterate({ force: true })],
      ["remove", async (plain) => Promise.all((await plain.getDelayed()).map((job) => job.remove()))],
    ])("declared jobs are registered again after %s, and the others are gone", async (_, empty) => {
      const { scheduler, runsAgain } = tickingOn(server.url, { queue, period: 400, lockDuration: "2s" });
      const paused = scheduler
        .every()
        .day.named("paused")
        .do(() => {});
      paused.pause();
      const enqueued = await scheduler.after(1).day.named("enqueued").enqueue("work");
      await runsAgain(1);
      const plain = plainQueueOn(server.url, queue);
      await eventually(async () => expect(await plain.getDelayedCount()).toBe(3));
      await empty(plain);
      await runsAgain();
      const { scheduler: web } = replicaOn(server.url, { queue });
      await eventually(async () => expect(await namesIn(web.findJobs())).toEqual(["paused", "tick"]));
      expect((await web.findJob("paused")).status).toBe("paused");
      await eventually(() => expect(enqueued.status).toBe("done"));
    });
  });
}

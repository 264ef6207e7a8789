import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { loadFixture } from "./support/earlier-releases";
import { eventually } from "./support/processes";
import { namesIn, plainQueueOn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

// The fixtures hold what the first release with format 2 stored on 10 January 2024. "declared" and "finished" had run once, "retrying" and
// "failed" had failed once, and no replica had the task of "parked". "first", "second" and "third" are due in 2099.

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(`format 2 without a catalog, on ${kind}`, () => {
    const server = useServer(kind);

    test("is found by task and by tag", async () => {
      await loadFixture(server, 2);
      const { scheduler, warnings } = replicaOn(server.url, { queue: "jobs" });
      const find = (filter) => namesIn(scheduler.findJobs(filter));
      expect(await find({ task: "remind" })).toEqual(["first", "paused", "second", "third"]);
      expect(await find({ task: "charge" })).toEqual(["retrying"]);
      expect(await find({ task: "export" })).toEqual(["parked"]);
      expect(await find({ tag: "user:1" })).toEqual(["first", "retrying", "third"]);
      expect(await find({ tag: "reports" })).toEqual(["declared"]);
      expect(await find({ tag: "trial", task: "remind" })).toEqual(["first"]);
      expect(warnings).toEqual([]);
    });

    test("carries on, and gets the timestamps that clean goes by", async () => {
      await loadFixture(server, 2);
      const { scheduler: s } = replicaOn(server.url, { queue: "jobs" });
      const runs = [];
      s.task("remind", ({ user }) => void runs.push(`remind ${user}`));
      s.task("export", ({ user }) => void runs.push(`export ${user}`));
      s.task("charge", (_, run) => void runs.push(`charge, attempt ${run.attempt}`));
      s.every(5)
        .hours.immediately()
        .named("declared")
        .tag("reports")
        .state({ count: 0 })
        .do(({ state }) => void runs.push(`declared, count ${++state.count}`));
      s.after(0)
        .seconds.named("finished")
        .tag("reports")
        .do(() => void runs.push("finished"));
      s.start();
      await eventually(() => expect(runs.toSorted()).toEqual(["charge, attempt 2", "declared, count 2", "export 5"]));
      const plain = plainQueueOn(server.url, "jobs");
      await eventually(async () => {
        for (const { timestamp } of await plain.getDelayed()) expect(timestamp).toBeGreaterThan(Date.now() - 60_000);
      });
      expect(await namesIn(s.findJobs())).toEqual(["declared", "first", "paused", "second", "third"]);
      expect((await s.findJob("paused")).status).toBe("paused");
    });
  });
}

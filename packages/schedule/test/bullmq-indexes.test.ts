import { runMigrations } from "bullmq";
import fc from "fast-check";
import pg from "pg";
import { beforeEach, describe, expect, test } from "vitest";
import { available } from "./support/available";
import { earlierRelease } from "./support/earlier-releases";
import { eventually } from "./support/processes";
import { useRelay } from "./support/relay";
import { namesIn, plainQueueOn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";
import { fail } from "./support/setup";

const LATER = Date.UTC(2099, 0, 1);
const upTo = (count) => Array.from({ length: count }, (_, number) => number);

async function namesInOrder(jobs) {
  const names = [];
  for await (const { name } of jobs) names.push(name);
  return names;
}

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(`indexes on ${kind}`, () => {
    const server = useServer(kind);
    let queue;
    let web;
    beforeEach(() => {
      queue = crypto.randomUUID();
      web = replicaOn(server.url, { queue }).scheduler;
    });
    const find = (filter) => namesIn(web.findJobs(filter));
    function add(name, { task = "work", tags = [], at = LATER } = {}, scheduler = web) {
      const chain = scheduler.once(new Date(at)).named(name);
      return (tags.length > 0 ? chain.tag(...tags) : chain).enqueue(task);
    }

    test("a search reads about as much as it gives, also with two filters", async () => {
      await Promise.all(upTo(3000).map((n) => add(`other ${n}`, { task: "common", tags: ["common"] })));
      await add("rare tag", { task: "common", tags: ["rare"] });
      await add("rare task", { task: "rare", tags: ["common"] });
      const relay = await useRelay(server.url);
      const { scheduler } = replicaOn(relay.url, { queue });
      const received = () => [...relay.links].reduce((sum, link) => sum + link.server.bytesRead, 0);
      const search = async (filter) => {
        const before = received();
        return { names: await namesIn(scheduler.findJobs(filter)), bytes: received() - before };
      };
      const all = (await search()).bytes;
      for (const [filter, name, share] of [
        [{ tag: "rare" }, "rare tag", 0.01],
        [{ task: "rare" }, "rare task", 0.01],
        [{ tag: "rare", task: "common" }, "rare tag", 0.2],
        [{ tag: "common", task: "rare" }, "rare task", 0.2],
      ]) {
        const { names, bytes } = await search(filter);
        expect(names).toEqual([name]);
        expect(bytes).toBeLessThan(share * all);
      }
    });

    test("a task's jobs come soonest first, across pages of equal times, and the paused ones last", async () => {
      const timeOf = (n) => LATER + (n < 450 ? 0 : 500 - n);
      const jobs = await Promise.all(upTo(500).map((n) => add(`${n}`, { at: timeOf(n) })));
      jobs[0].pause();
      const order = (await namesInOrder(web.findJobs({ task: "work" }))).map(Number);
      expect(order.slice(449)).toEqual([...upTo(50).map((n) => 499 - n), 0]);
      expect(new Set(order).size).toBe(500);
    });

    test("jobs are found while they run, are parked or have failed, and leave nothing when they go", async () => {
      const { scheduler, warnings } = replicaOn(server.url, { queue });
      const ends = [];
      scheduler.on("error", () => {});
      scheduler.task("running", () => new Promise((resolve) => ends.push(resolve)));
      scheduler.task("failing", fail);
      const tasks = ["failing", "running", "unknown"];
      for (const task of tasks) await web.after(0).seconds.named(task).tag("all").enqueue(task);
      scheduler.start();
      await eventually(async () => expect(await find({ task: "failing", failed: true })).toEqual(["failing"]));
      await eventually(() => expect([ends.length, warnings.length]).toEqual([1, 1]));
      expect(await Promise.all(tasks.map((task) => find({ task })))).toEqual([[], ["running"], ["unknown"]]);
      expect(await find({ tag: "all" })).toEqual(["running", "unknown"]);
      expect(await find({ tag: "all", failed: true })).toEqual(["failing"]);

      ends[0]();
      for (const name of ["failing", "unknown"]) (await web.findJob(name)).cancel();
      await eventually(async () => {
        const left = await (kind === "Redis"
          ? server.send("KEYS", `bull:${queue}-everydo-2:[ic][da][st]*`)
          : server.send("SELECT queue FROM bullmq.meta WHERE queue LIKE $1", `${queue}-everydo-2:ids%`));
        expect(left.filter((key) => !String(key).endsWith(":state"))).toEqual([]);
      });
    });

    test("a failed job whose run has been asked for is found by its task as it is without a filter", async () => {
      const { scheduler } = replicaOn(server.url, { queue });
      scheduler.on("error", () => {});
      scheduler.task("failing", fail);
      await web.after(0).seconds.named("job").enqueue("failing");
      scheduler.start();
      await eventually(async () => expect(await find({ failed: true })).toEqual(["job"]));
      await scheduler.stop();
      await (await web.findJob("job")).runNow();
      for (const failed of [true, false])
        expect(await find({ task: "failing", failed })).toEqual(await find({ failed }));
    });

    test("cancelJobs takes the jobs of both releases that fit", async () => {
      const earlier = await earlierRelease(server.url, queue);
      await Promise.all(
        upTo(250).flatMap((n) => [earlier.add(`old ${n}`, { tags: ["a"] }), add(`${n}`, { tags: ["a"] })]),
      );
      await Promise.all([add("other task", { task: "other", tags: ["a"] }), add("other tag", { tags: ["b"] })]);
      expect(await web.cancelJobs({ tag: "a", task: "work" })).toBe(500);
      expect(await find()).toEqual(["other tag", "other task"]);
    });

    test("any text is a tag or a task, and a job may have very many tags", async () => {
      const odd = ["a b", "100%", "é\n☃", "x".repeat(5000), "@~"];
      for (const text of odd) await add(JSON.stringify(text), { task: text, tags: [text] });
      for (const text of odd)
        for (const filter of [{ tag: text }, { task: text }])
          expect(await find(filter)).toEqual([JSON.stringify(text)]);
      const job = await add("many", { tags: upTo(600).map(String) });
      job.tag("last");
      expect([await find({ tag: "599" }), await find({ tag: "last" })]).toEqual([["many"], ["many"]]);
    });

    test("whatever this release, an earlier one and BullMQ write in turn is found rightly", async () => {
      const earlier = await earlierRelease(server.url, queue);
      const plain = plainQueueOn(server.url, queue);
      const [tasks, tags] = [
        ["a", "b"],
        ["x", "y", "z"],
      ];
      const step = fc.record({
        kind: fc.constantFrom(..."add add earlier earlier earlier cancel removed removed drain find find".split(" ")),
        name: fc.constantFrom(..."12345"),
        job: fc.record({ task: fc.constantFrom(...tasks), tags: fc.subarray(tags) }),
      });
      const model = new Map();
      const having = (fits) => [...model].flatMap(([name, job]) => (fits(job) ? name : [])).sort();
      for (const { kind, name, job } of fc.sample(step, { numRuns: 400, seed: 1 })) {
        if (kind === "add") await add(name, job);
        if (kind === "earlier") await earlier[model.has(name) ? "change" : "add"](name, job);
        if (kind === "add" || kind === "earlier") model.set(name, job);
        if (kind === "removed" && model.delete(name)) await earlier.remove(name);
        if (kind === "cancel" && model.delete(name)) {
          const found = await web.findJob(name);
          found.cancel();
          await found.saved;
        }
        if (kind === "drain" && name === "1") await plain.drain(true).then(() => model.clear());
        if (kind !== "find" && kind !== "drain") continue;
        for (const task of tasks) expect(await find({ task })).toEqual(having((job) => job.task === task));
        for (const tag of tags) expect(await find({ tag })).toEqual(having((job) => job.tags.includes(tag)));
      }
    });

    test("many jobs of an earlier release are all found, also after more of its changes than notices are kept", async () => {
      const earlier = await earlierRelease(server.url, queue);
      await Promise.all(upTo(700).map((n) => earlier.add(`${n}`, { tags: ["old"] })));
      expect(await find({ tag: "old" })).toHaveLength(700);
      await earlier.change("1", { task: "moved", tags: ["new"] });
      await earlier.remove("2");
      await earlier.add("added", { task: "moved" });
      if (kind === "Redis") await Promise.all(upTo(5300).map(() => earlier.change("3")));
      expect([await find({ task: "moved" }), await find({ tag: "new" })]).toEqual([["1", "added"], ["1"]]);
      expect(await find({ task: "work" })).toHaveLength(698);
    });

    test.runIf(kind === "PostgreSQL")("with migrate: false no index is made, and all is found", async () => {
      const client = new pg.Client(server.url);
      await client.connect();
      await runMigrations(client, "given").finally(() => client.end());
      const connection = { connectionString: server.url, schema: "given" };
      const indexes = () => server.send("SELECT FROM pg_indexes WHERE schemaname = 'given' AND indexname ~ '^everydo'");
      const { scheduler } = replicaOn({ ...connection, migrate: false }, { queue });
      await Promise.all(upTo(450).map((n) => add(`${n}`, { at: LATER + n }, scheduler)));
      expect(await namesInOrder(scheduler.findJobs({ task: "work" }))).toEqual(upTo(450).map(String));
      expect(await indexes()).toHaveLength(0);
      await replicaOn(connection, { queue }).scheduler.findJob("1");
      expect(await indexes()).toHaveLength(2);
    });
  });
}

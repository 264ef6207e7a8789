import { setTimeout as sleep } from "node:timers/promises";
import { Cluster, Redis } from "ioredis";
import pg from "pg";
import { describe, expect, test, vi } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { useRelay } from "./support/relay";
import { namesIn, replicaOn, tickingOn } from "./support/replicas";
import { useServer } from "./support/servers";

// Each test waits out a deadline in real time, so they all run at once.

const REQUESTS = {
  Redis: {
    write: /everydo-2:\r\n/,
    fetch: /everydo-2:\r\n\$2\r\n50\r\n/,
    wait: /bzpopmin/,
    renewal: /everydo-2:stalled\r\n\$\d+\r\n[^\r]*everydo-2:\r\n/,
  },
  PostgreSQL: {
    write: /FROM written/,
    fetch: /WITH limits/,
    wait: /LISTEN bullmq_jobs/,
    renewal: /SET locked_until_ms/,
  },
};

async function setUp(server, onFinished) {
  const relay = await useRelay(server.url, onFinished);
  const options = { queue: crypto.randomUUID(), lockDuration: "3s", onFinished };
  const direct = replicaOn(server.url, options).scheduler;
  await direct.findJob("none");
  const isCut = (link) => eventually(() => expect(relay.links.has(link)).toBe(false));
  return { relay, options, direct, isCut };
}

function ownClient(kind, url, onFinished) {
  const client =
    kind === "Redis"
      ? new Redis(url, { maxRetriesPerRequest: null })
      : new pg.Pool({ connectionString: url, options: "-c search_path=bullmq", max: 1 });
  onFinished(() => void (kind === "Redis" ? client.disconnect() : client.end()));
  return client;
}

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind]).concurrent(`one silent connection to ${kind}`, () => {
    const server = useServer(kind);
    const requests = REQUESTS[kind];

    test.for([
      ["a write", "a URL"],
      ["a write", "the user's client"],
      ["its handshake", "a URL"],
      ["its handshake", "the user's client"],
    ])("is cut in %s, with %s", async ([moment, given], { onTestFinished }) => {
      const { relay, options, direct, isCut } = await setUp(server, onTestFinished);
      const frozen = relay.freezeAt(moment === "a write" ? requests.write : /./);
      const connection = given === "a URL" ? relay.url : ownClient(kind, relay.url, onTestFinished);
      const { scheduler, warnings } = replicaOn(connection, options);
      await scheduler.after(1).day.named("job").enqueue("work");
      await isCut(await frozen);
      expect(await direct.findJob("job")).toBeDefined();
      expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("no answer for 5 seconds")]);
    });

    test.for(["fetch", "wait"])("is cut in the worker's %s, while others answer", async (step, { onTestFinished }) => {
      const { relay, options, isCut } = await setUp(server, onTestFinished);
      const frozen = relay.freezeAt(requests[step]);
      const { runsAgain } = tickingOn(relay.url, { ...options, period: 200 });
      await isCut(await frozen);
      await runsAgain();
    });

    test("is cut while it listens, and the handles catch up", async ({ onTestFinished }) => {
      const { relay, options, direct, isCut } = await setUp(server, onTestFinished);
      const original = await direct.after(1).day.named("job").enqueue("work");
      let listener;
      relay.passes = (data, _client, link) => {
        if (/xread|LISTEN everydo/.test(data)) listener ??= link;
        return true;
      };
      const job = await replicaOn(relay.url, options).scheduler.findJob("job");
      await eventually(() => expect(listener).toBeDefined());
      original.tag("heard");
      await eventually(() => expect(job.tags).toEqual(["heard"]));
      listener.isFrozen = true;
      original.pause();
      await isCut(listener);
      await eventually(() => expect(job.status).toBe("paused"));
    });

    test("is cut in a renewal before the lock lapses, so the run stays on one replica", async ({ onTestFinished }) => {
      const { relay, options, direct, isCut } = await setUp(server, onTestFinished);
      const { scheduler } = replicaOn(relay.url, { ...options, lockDuration: "4s" });
      const frozen = relay.freezeAt(requests.renewal);
      const runs = [];
      direct.task("work", () => void runs.push("again"));
      scheduler.task("work", async () => {
        direct.start();
        await frozen;
        await sleep(7000);
        runs.push("first");
      });
      await direct.after(0).seconds.named("job").enqueue("work");
      scheduler.start();
      await isCut(await frozen);
      await eventually(() => expect(runs).toContain("first"));
      await eventually(async () => expect(await direct.findJob("job")).toBeUndefined());
      expect(runs).toEqual(["first"]);
    });

    test("is cut in a renewal on the user's own client, before that is an outage", async ({ onTestFinished }) => {
      const { relay, options, direct, isCut } = await setUp(server, onTestFinished);
      const client = ownClient(kind, relay.url, onTestFinished);
      const { scheduler, warnings } = replicaOn(client, { ...options, lockDuration: "9s" });
      const cut = new Promise((resolve) => {
        scheduler.task("work", async () => {
          // A replica's first two heartbeats are a second apart. After them, only the renewal waits for an answer.
          await sleep(1200);
          await isCut(await relay.freezeAt(requests.renewal)).finally(resolve);
        });
      });
      await direct.after(0).seconds.named("job").enqueue("work");
      scheduler.start();
      await cut;
      await eventually(async () => expect(await direct.findJob("job")).toBeUndefined());
      expect(warnings).toEqual([]);
    });

    test("is none that is idle or blocks on purpose", async ({ onTestFinished }) => {
      const { relay, options } = await setUp(server, onTestFinished);
      const { warnings } = tickingOn(relay.url, { ...options, period: 3_600_000 });
      const blocking = new Set();
      relay.passes = (data, _client, link) => !/xread|bzpopmin|LISTEN/.test(data) || blocking.add(link);
      await sleep(11_000);
      expect([[...blocking].map((link) => relay.links.has(link)), warnings]).toEqual([[true, true], []]);
    });

    test.runIf(kind === "PostgreSQL")("is cut in a migration, whose locks go with it", async ({ onTestFinished }) => {
      const { relay, options } = await setUp(server, onTestFinished);
      const frozen = relay.freezeAt(/CREATE TABLE IF NOT EXISTS migration/);
      await tickingOn({ connectionString: relay.url, schema: "cut" }, options).runsAgain();
      expect(relay.links.has(await frozen)).toBe(false);
    });

    test.runIf(kind === "PostgreSQL")(
      "leaves no statement behind that waits for a lock",
      async ({ onTestFinished }) => {
        const connection = { connectionString: server.url, schema: "locked", application_name: "locked" };
        const { scheduler } = replicaOn(connection, { lockDuration: "3s", onFinished: onTestFinished });
        await scheduler.after(1).day.enqueue("work");
        const locker = new pg.Client(server.url);
        await locker.connect();
        onTestFinished(() => locker.end());
        await locker.query("BEGIN; LOCK TABLE locked.job");
        const enqueued = scheduler.after(1).day.enqueue("work");
        const WAITING =
          "SELECT pid FROM pg_stat_activity WHERE application_name = 'locked' AND wait_event_type = 'Lock'";
        await eventually(async () => expect(await server.send(WAITING)).toHaveLength(1));
        const [first] = await server.send(WAITING);
        await vi.waitFor(async () => expect(await server.send(WAITING)).not.toContainEqual(first), {
          timeout: 40_000,
          interval: 500,
        });
        await locker.query("COMMIT");
        await enqueued;
      },
    );
  });
}

describe.skipIf(!available.Redis)("one silent connection to a node of a Redis Cluster", () => {
  const server = useServer("Redis Cluster");

  test("is cut, and a write that has timed out is not sent on the next one", async ({ onTestFinished }) => {
    await server.send("CLUSTER", "ADDSLOTS", ...Array(16_384).keys());
    await eventually(async () => expect(await server.send("CLUSTER", "INFO")).toContain("cluster_state:ok"));
    const relay = await useRelay(server.url);
    const natMap = { [new URL(server.url).host]: { host: "127.0.0.1", port: Number(new URL(relay.url).port) } };
    const cluster = new Cluster([relay.url], { natMap });
    onTestFinished(() => cluster.disconnect());
    const { scheduler } = replicaOn(cluster, { lockDuration: "3s", timeout: "2s" });
    const enqueue = (name) => scheduler.after(1).day.named(name).enqueue("work");
    await eventually(() => enqueue("before"));
    const frozen = relay.freezeAt(/unanswered/);
    await expect(enqueue("unanswered")).rejects.toThrow("may have been stored");
    await eventually(() => enqueue("after"));
    expect([relay.links.has(await frozen), await namesIn(scheduler.findJobs())]).toEqual([false, ["after", "before"]]);
  });
});

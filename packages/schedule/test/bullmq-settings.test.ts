import { inspect } from "node:util";
import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
import { createPostgresBackend, getDefaultBackendFactory } from "bullmq";
import { Cluster } from "ioredis";
import pg from "pg";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { useRelay } from "./support/relay";
import { replicaOn, tickingOn } from "./support/replicas";
import { useServer } from "./support/servers";
import { refusal } from "./support/setup";

const URL_WITH_SECRET = "redis://:hunter2@127.0.0.1:1";
const connecting = (connection) => () => bullmq({ queue: "jobs", connection });

test.each([
  ["is not one of them", () => bullmq({ queue: "jobs", connection: URL_WITH_SECRET, prefx: "app" })],
  ["is not one of them", () => bullmq({ queue: "jobs", host: "127.0.0.1", auth: "hunter2" })],
  ["not an object", () => bullmq(URL_WITH_SECRET)],
  ["a queue's name", () => bullmq({ queue: URL_WITH_SECRET, connection: "jobs" })],
  ["a queue's name", () => bullmq({ queue: { password: "hunter2" } })],
  ["a prefix", () => bullmq({ queue: "jobs", connection: URL_WITH_SECRET, prefix: new URL(URL_WITH_SECRET) })],
  ["a backend", () => bullmq({ queue: "jobs", backend: URL_WITH_SECRET })],
  ['begins with "mysql://"', connecting("mysql://127.0.0.1/app?password=hunter2")],
  ['begins with "http://"', connecting(new URL("http://me:hunter2@127.0.0.1"))],
  ["no URL", connecting("host=127.0.0.1 password=hunter2")],
  ["no URL", connecting(":hunter2/x@127.0.0.1")],
  ["malformed", connecting("redis://:hunter2#x@127.0.0.1")],
  ["malformed", connecting("postgres://me:1/hunter2@127.0.0.1/app")],
  ["malformed", connecting({ connectionString: "postgres://me:hunter2@127.0.0.1:port/app" })],
  ["goes in connectionString", connecting({ url: "postgres://me:hunter2@127.0.0.1/app" })],
  ["an array", connecting([URL_WITH_SECRET])],
  ["a promise", connecting(Promise.resolve(URL_WITH_SECRET))],
  ["its schema", connecting({ database: "app", password: "hunter2", schema: "a b" })],
  ["is not one of them", () => new Scheduler({ connection: { host: "127.0.0.1", auth: "hunter2" } })],
  ["engine", () => new Scheduler({ engine: URL_WITH_SECRET })],
])("bad settings %# are refused with %j and no password", (cause, work) => {
  const error = refusal(work);
  expect(error.message).toContain(cause);
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain("hunter2");
});

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(`settings on ${kind}`, () => {
    const server = useServer(kind);

    test("a URL object leads to its host, also inside options", async () => {
      const url = new URL(server.url);
      await tickingOn(url).runsAgain();
      await tickingOn(kind === "Redis" ? { url } : { connectionString: url }).runsAgain();
    });

    test("a backend that is not BullMQ's own is refused", async () => {
      const factory = kind === "Redis" ? getDefaultBackendFactory() : createPostgresBackend;
      const backend = (...args) => new Proxy(factory(...args), { getPrototypeOf: () => null });
      const { scheduler } = replicaOn(server.url, { backend });
      await expect(scheduler.after(1).day.enqueue("task")).rejects.toThrow("Cannot use this backend");
    });

    test("a prefix keeps two apps with one queue name apart", async () => {
      const ran = [];
      for (const prefix of ["shop", "blog", undefined]) {
        const { scheduler } = replicaOn(server.url, { queue: "jobs", prefix });
        const chain = scheduler.after(0).seconds.named("welcome");
        chain.do(() => ran.push(prefix));
        scheduler.start();
      }
      await eventually(() => expect(ran.sort()).toEqual(["blog", "shop", undefined]));
      if (kind === "Redis")
        expect(await server.send("EXISTS", "shop:jobs-everydo-2:meta", "bull:jobs-everydo-2:meta")).toBe(2);
    });

    test.runIf(kind === "Redis")("a password that the server quotes is left out of the warning", async () => {
      const relay = await useRelay(server.url);
      relay.passes = (data, client) => {
        for (const _command of String(data).matchAll(/^\*/gm))
          client.write("-WRONGPASS neither hun/ter2 nor hun%2Fter2\r\n");
      };
      const { warnings, warned } = tickingOn(relay.url.replace("//", "//:hun%2Fter2@"));
      await warned();
      expect(warnings[0].message).toContain("WRONGPASS neither … nor …");
      expect(inspect(warnings, { depth: 2 })).not.toContain("ter2");
    });
  });
}

describe.skipIf(!available.Redis)("a Redis Cluster", () => {
  const server = useServer("Redis Cluster");
  beforeAll(async () => {
    await server.send("CLUSTER", "ADDSLOTS", ...Array(16_384).keys());
    await eventually(async () => expect(await server.send("CLUSTER", "INFO")).toContain("cluster_state:ok"));
  });

  test.each([
    [{ queue: "jobs" }, "{bull:jobs}:jobs-everydo-2:meta"],
    [{ queue: "a{}b", prefix: "shop" }, "{shop:ab}:a{}b-everydo-2:meta"],
    [{ queue: "{jobs}" }, "bull:{jobs}-everydo-2:meta"],
    [{ queue: "jobs", prefix: "{shop}" }, "{shop}:jobs-everydo-2:meta"],
  ])("runs %j under the key %s", async (options, key) => {
    const cluster = new Cluster([server.url]);
    onTestFinished(() => cluster.disconnect());
    const { runsAgain, warnings } = tickingOn(cluster, options);
    await runsAgain();
    expect([warnings, await server.send("EXISTS", key)]).toEqual([[], 1]);
  });

  test("that is given as a URL gets advice", async () => {
    const { warnings, warned } = tickingOn(server.url);
    await warned();
    expect(warnings[0].message).toContain("pass a Cluster client");
  });
});

describe.skipIf(!available.PostgreSQL)("PostgreSQL", () => {
  const server = useServer("PostgreSQL");
  const COUNT = "SELECT count(*)::int AS count FROM pg_stat_activity WHERE backend_type = 'client backend'";

  test("works in another schema alone, with or without a factory", async () => {
    const connection = { connectionString: server.url, schema: "Jobs" };
    await tickingOn(connection).runsAgain();
    await tickingOn(connection, { backend: (...args) => createPostgresBackend(...args) }).runsAgain();
    expect(await server.send("SELECT nspname FROM pg_namespace WHERE nspname IN ('Jobs', 'bullmq')")).toEqual([
      { nspname: "Jobs" },
    ]);
  });

  test.each([{ migrate: false }, { skipMigrations: true }])("makes no tables with %j", async (options) => {
    const { warnings, warned } = tickingOn({ connectionString: server.url, schema: "absent", ...options });
    await warned();
    expect(warnings[0].message).toContain("is not initialized");
  });

  test("gets at most 5 connections from a busy replica, and has them back after a stop", async () => {
    const count = async () => (await server.send(COUNT))[0].count - 1;
    await eventually(async () => expect(await count()).toBe(0));
    const { scheduler, runsAgain } = tickingOn(server.url);
    const task = scheduler.task("task", () => {});
    await Promise.all(Array.from({ length: 200 }, () => scheduler.after(0).seconds.do(task).saved));
    await runsAgain();
    expect(await count()).toBeLessThanOrEqual(5);
    await scheduler.stop();
    await eventually(async () => expect(await count()).toBe(0));
  });

  test("gets the options in a URL", async () => {
    await tickingOn(`${server.url}?options=-c%20application_name%3Dshop&sslmode=disable`).runsAgain();
    expect(await server.send("SELECT 1 FROM pg_stat_activity WHERE application_name = 'shop'")).not.toEqual([]);
  });

  test("lets a replica start while the tables are locked as pg_dump locks them", async () => {
    await tickingOn(server.url).runsAgain();
    const dump = new pg.Client(server.url);
    await dump.connect();
    onTestFinished(() => dump.end());
    await dump.query("BEGIN; LOCK TABLE bullmq.migration, bullmq.job IN ACCESS SHARE MODE");
    await tickingOn(server.url).runsAgain();
  });

  test("shares the user's pool of 1, leaves it open, and adds one listener however often it connects", async () => {
    await tickingOn(server.url).runsAgain();
    const pool = new pg.Pool({ connectionString: server.url, options: "-c search_path=bullmq", max: 1 });
    onTestFinished(() => pool.end());
    for (const _ of [1, 2]) {
      const { scheduler, runsAgain } = tickingOn(pool);
      await runsAgain();
      expect((await pool.query("SELECT 1")).rowCount).toBe(1);
      await scheduler.stop();
    }
    expect([pool.listenerCount("error"), (await pool.query("SELECT 1")).rowCount]).toEqual([1, 1]);
  });
});

import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { available } from "./support/available";
import { eventually, launch, said } from "./support/processes";
import { useRelay } from "./support/relay";
import { tickingOn } from "./support/replicas";
import { useServer } from "./support/servers";

const inChild = (url) =>
  launch("fixtures/replica.mjs", [
    JSON.stringify({ url, queue: crypto.randomUUID(), scene: "ticks", slots: 10_000, period: 50 }),
  ]);

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(`a host of ${kind} that hangs`, () => {
    const server = useServer(kind);

    test("gives one warning, and work resumes on new connections", async () => {
      const relay = await useRelay(server.url);
      const { runsAgain, warned, warnings } = tickingOn(relay.url, { lockDuration: "2s" });
      await runsAgain();
      relay.freeze();
      await warned();
      await runsAgain();
      expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("no answer for 5 seconds")]);
    });

    test("does not keep a stopped process alive", async () => {
      const relay = await useRelay(server.url);
      const { lines, kill } = inChild(relay.url);
      await eventually(() => expect(said(lines, "run")).not.toEqual([]));
      relay.freeze();
      expect(await kill("SIGTERM")).toBe(0);
    });
  });
}

describe.skipIf(!available.Redis)("Redis", () => {
  const server = useServer("Redis");
  const standby = useServer("Redis");
  const refusals = async () => Number(/NOREPLICAS:count=(\d+)/.exec(await server.send("INFO", "errorstats"))?.[1] ?? 0);

  test("that answers reads and refuses writes gives one warning for each outage", async () => {
    const { runsAgain, warnings } = tickingOn(server.url);
    for (const outages of [1, 2]) {
      // These runs outlast the calm that ends an outage.
      await runsAgain(outages === 1 ? 2 : 60);
      const before = await refusals();
      await server.send("CONFIG", "SET", "min-replicas-to-write", 1);
      await eventually(async () => expect(await refusals()).toBeGreaterThan(before + 3));
      await server.send("CONFIG", "SET", "min-replicas-to-write", 0);
      await runsAgain();
      expect(warnings).toHaveLength(outages);
    }
  });

  test("wakes a replica when another, which knew the next due time, stops", async () => {
    const queue = crypto.randomUUID();
    const { scheduler, runsAgain } = tickingOn(server.url, { queue });
    await runsAgain();
    await scheduler.stop();
    expect(await server.send("ZSCORE", `bull:${queue}-everydo-2:marker`, "0")).not.toBeNull();
  });

  test.each(["a URL", "a client"])("is followed through a failover that demotes it, with %s", async (given) => {
    const relay = await useRelay(server.url);
    const client = given === "a client" && new Redis(relay.url, { maxRetriesPerRequest: null });
    onTestFinished(() => client?.disconnect?.());
    const { runsAgain, warnings } = tickingOn(client || relay.url, { lockDuration: "2s" });
    await runsAgain();
    relay.target = standby.url;
    onTestFinished(() => server.send("REPLICAOF", "NO", "ONE"));
    await server.send("REPLICAOF", "127.0.0.1", new URL(standby.url).port);
    await runsAgain(5);
    expect(warnings.map(({ code }) => code)).toEqual(["STORE_FAILED"]);
  });
});

describe.skipIf(!available.PostgreSQL)("PostgreSQL", () => {
  const server = useServer("PostgreSQL");

  test("that drops the connection in the first migration is reported and survived", async () => {
    const relay = await useRelay(server.url);
    relay.passes = (data, client) => {
      if (!data.includes("BEGIN")) return true;
      relay.passes = () => true;
      client.destroy();
    };
    const { lines } = inChild(relay.url);
    await eventually(() => expect(said(lines, "run")).not.toEqual([]));
    expect(said(lines, "warning")).toEqual([["STORE_FAILED"]]);
  });

  test("that fails the worker's look-ups after an outage does not put it to sleep", async () => {
    const relay = await useRelay(server.url);
    const { runsAgain } = tickingOn(relay.url, { period: 1000 });
    await runsAgain(1);
    // The worker fails to listen again, and then to learn when the next job is due.
    const dropped = new Set();
    relay.passes = (data, client) => {
      const step = /LISTEN|next_delay\(|move_to_active\(/.exec(data)?.[0];
      const isDropped = dropped.has("LISTEN") ? step && step !== "LISTEN" : step === "LISTEN";
      if (!isDropped) return true;
      dropped.add(step);
      client.destroy();
    };
    await server.send("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name <> ''");
    await eventually(() => expect(dropped.size).toBeGreaterThan(1));
    relay.passes = () => true;
    await runsAgain();
  });
});

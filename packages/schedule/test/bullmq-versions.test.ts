import { execFile } from "node:child_process";
import { cpSync, readdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { scratchFile } from "./support/processes";
import { replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const installed = (name) => realpathSync(join(PACKAGE, "node_modules", name));

const APP = `
import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
const scheduler = new Scheduler({ engine: bullmq({ queue: "jobs", connection: JSON.parse(process.argv[2]) }) });
scheduler.on("warning", ({ job, message }) => job || console.log("warning", message));
const ran = new Promise((resolve) => scheduler.task("work", resolve));
scheduler.start();
await scheduler.after(0).seconds.enqueue("work", "ran").then(() => ran, (error) => error.code + " " + error.message).then(console.log);
await scheduler.stop();`;

/** What an app says with a copy of BullMQ that has a later version, and in whose code `pattern` has been replaced. */
async function runWithLaterBullmq(connection, pattern, replacement) {
  const main = scratchFile("main.mjs");
  const modules = join(dirname(main), "node_modules");
  for (const part of ["dist", "package.json"])
    cpSync(join(PACKAGE, part), join(modules, "@everydo/schedule", part), { recursive: true });
  for (const name of ["luxon", "cron-parser", "ioredis", "pg"]) symlinkSync(installed(name), join(modules, name));

  const [original, copy] = [installed("bullmq"), join(modules, "bullmq")];
  const code = join(copy, "dist/cjs");
  cpSync(join(original, "dist/cjs"), code, { recursive: true, filter: (path) => !/\.(map|lua|ts)$/.test(path) });
  symlinkSync(dirname(original), join(copy, "node_modules"));
  const manifest = JSON.parse(readFileSync(join(original, "package.json")));
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, version: "6.99.0" }));
  for (const file of pattern ? readdirSync(code, { recursive: true }).filter((name) => name.endsWith(".js")) : [])
    writeFileSync(join(code, file), readFileSync(join(code, file), "utf8").replace(pattern, replacement));

  writeFileSync(main, APP);
  return (await promisify(execFile)(process.execPath, [main, JSON.stringify(connection)], { timeout: 50_000 })).stdout;
}

function expectRefusal(output, cause) {
  expect(output).toMatch(/^MISSING_PEER BullMQ 6\.99\.0.* npm install bullmq@6\.\d+\.\d+/m);
  expect(output).toMatch(/^warning No job of queue "jobs" is stored or run/m);
  expect(output).toContain(cause);
}

describe.skipIf(!available.Redis)("a later BullMQ on Redis", () => {
  const server = useServer("Redis");

  test("works if nothing has changed, and the check stays within the queue's keys and leaves none", async () => {
    await server.send("ACL", "SETUSER", "keys", "on", "nopass", "~bull:jobs-everydo-2:*", "+@all");
    expect(await runWithLaterBullmq(server.url.replace("//", "//keys:hunter2@"))).toBe("ran\n");
    expect(await server.send("KEYS", "*:check-*")).toEqual([]);
  });

  test.each([
    [/":lock"|':lock'/g, '":lease"', "a lock cannot be renewed"],
    [/"stc"/g, '"stalls"', "does not come back as stalled"],
    [/0x1000/g, "0x2000", "a job is delivered before its time"],
  ])("is refused if %s has changed", async (pattern, replacement, cause) => {
    expectRefusal(await runWithLaterBullmq(server.url, pattern, replacement), cause);
  });
});

describe.skipIf(!available.PostgreSQL)("a later BullMQ on PostgreSQL", () => {
  const server = useServer("PostgreSQL");
  const inSchema = (schema) => ({ connectionString: server.url, schema });

  test("works if nothing has changed, and the check leaves no rows", async () => {
    expect(await runWithLaterBullmq(inSchema("same"))).toBe("ran\n");
    const rows = "SELECT queue FROM same.job UNION SELECT queue FROM same.meta UNION SELECT queue FROM same.event";
    expect(await server.send(`SELECT * FROM (${rows}) rows WHERE queue LIKE '%check%'`)).toEqual([]);
  });

  test("is refused if a column has changed", async () => {
    expectRefusal(await runWithLaterBullmq(inSchema("renamed"), /locked_until_ms/g, "lease_end_ms"), "locked_until_ms");
  });

  test("is noticed when another program has upgraded the schema with it", async () => {
    const enqueue = () => replicaOn(inSchema("shared")).scheduler.after(1).day.enqueue("work");
    await enqueue();
    await server.send("INSERT INTO shared.migration VALUES (999, 'later', 6)");
    await enqueue();
    await server.send("ALTER TABLE shared.job ADD COLUMN tenant text NOT NULL DEFAULT ''");
    await server.send("ALTER TABLE shared.job ALTER COLUMN tenant DROP DEFAULT");
    await expect(enqueue()).rejects.toMatchObject({ code: "MISSING_PEER", message: expect.stringContaining("tenant") });
  });
});

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { eventually, serve, startRedis } from "./serve.mjs";

// Otherwise a newer Node would hide a better-sqlite3 that is not found.
const flags = process.getBuiltinModule("node:sqlite") ? ["--no-experimental-sqlite"] : [];

/** Runs a bundle from a working directory that leads to no packages. */
async function assertCounts(t, bundle, env) {
  const cwd = mkdtempSync(join(tmpdir(), "everydo-"));
  t.after(() => rmSync(cwd, { recursive: true, force: true }));
  const server = await serve(t, [process.execPath, ...flags, resolve(bundle)], { cwd, env });
  await eventually(() => assert.match(server.output, /count 1/));
  assert.equal(await server.stop(), 0);
}

for (const bundle of ["dist/server.cjs", "dist/server.mjs"]) {
  test(`${bundle} finds better-sqlite3`, (t) => assertCounts(t, bundle));
  test(`${bundle} runs BullMQ`, async (t) => assertCounts(t, bundle, { REDIS_URL: await startRedis(t) }));
}

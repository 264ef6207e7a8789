import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { eventually, serve, startRedis } from "./serve.mjs";

/** A folder that holds the bundle and nothing else. */
function bundleAlone(t) {
  const folder = mkdtempSync(join(tmpdir(), "everydo-"));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  copyFileSync("dist/server.cjs", join(folder, "server.cjs"));
  return folder;
}

async function assertCountSurvivesRestart(t, node, options) {
  const counts = [];
  for (const _start of [1, 2]) {
    const server = await serve(t, [node, "--no-warnings", "server.cjs"], options);
    await eventually(() => assert.match(server.output, /count/));
    assert.equal((await server.json("/"))[0].name, "count");
    assert.equal(await server.stop(), 0);
    counts.push(...server.output.match(/\d+/g).map(Number));
  }
  assert.deepEqual(
    counts,
    counts.map((_count, index) => index + 1),
  );
}

test("beside node_modules, it uses better-sqlite3", (t) =>
  assertCountSurvivesRestart(t, process.execPath, { cwd: "dist" }));

test("alone, it uses node:sqlite", (t) => assertCountSurvivesRestart(t, process.env.NODE_24, { cwd: bundleAlone(t) }));

test("alone and without node:sqlite, it says what to install", (t) => {
  const flags = process.getBuiltinModule("node:sqlite") ? ["--no-experimental-sqlite"] : [];
  const { stderr } = spawnSync(process.execPath, [...flags, "server.cjs"], { cwd: bundleAlone(t), timeout: 30_000 });
  assert.match(String(stderr), /does not work inside this bundle.*npm install better-sqlite3@12/);
});

test("alone, it uses the BullMQ inside it", async (t) => {
  await assertCountSurvivesRestart(t, process.execPath, {
    cwd: bundleAlone(t),
    env: { REDIS_URL: await startRedis(t) },
  });
});

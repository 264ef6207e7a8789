import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Miniflare } from "miniflare";

const config = JSON.parse(readFileSync("wrangler.json", "utf8"));

function load(t, scriptPath, flags) {
  const miniflare = new Miniflare({
    modules: [{ type: "ESModule", path: scriptPath }],
    compatibilityDate: config.compatibility_date,
    compatibilityFlags: [...flags, "service_binding_extra_handlers"],
    kvNamespaces: config.kv_namespaces.map(({ binding }) => binding),
    host: "127.0.0.1",
    // Else it downloads sample data for `request.cf`.
    cf: false,
    telemetry: { enabled: false },
  });
  t.after(() => miniflare.dispose());
  return miniflare;
}

const get = async (miniflare, path) => (await miniflare.dispatchFetch(new URL(path, await miniflare.ready))).json();

for (const flags of [[], ["nodejs_compat"]]) {
  test(`the example runs each slot once, with flags [${flags}]`, async (t) => {
    const miniflare = load(t, config.main, flags);
    const worker = await miniflare.getWorker();
    for (const time of ["16:59:00", "17:00:07", "17:00:00", "17:01:00", "17:15:00"]) {
      const { outcome } = await worker.scheduled({ scheduledTime: new Date(`2027-01-29T${time}Z`) });
      assert.equal(outcome, "ok");
    }
    const runs = await miniflare.getKVNamespace("RUNS");
    const records = await Promise.all((await runs.list()).keys.map(({ name }) => runs.get(name)));
    assert.deepEqual(records.sort(), [
      "2027-01-29T17:00:00.000Z invoices",
      "2027-01-29T17:00:00.000Z poll",
      "2027-01-29T17:15:00.000Z poll",
    ]);
    assert.equal((await get(miniflare, "/")).length, 2);
  });
}

for (const [file, flags] of [
  ["dist/global-scope.js", []],
  ["dist/global-scope.js", ["nodejs_compat"]],
  ["dist/zero-clock.js", []],
]) {
  test(`jobs that are registered at load wait for their time, and run in any request: ${file} with flags [${flags}]`, async (t) => {
    const miniflare = load(t, file, flags);
    for (const _round of [1, 2]) {
      assert.deepEqual(await get(miniflare, "/pump"), { result: 24, ran: [], errors: [] });
      assert.deepEqual(await get(miniflare, "/backfill"), { result: 1, ran: ["flaky"], errors: ["TIMEOUT"] });
      assert.deepEqual(await get(miniflare, "/now"), { result: true, ran: ["text"], errors: [] });
      assert.deepEqual(await get(miniflare, "/loop"), { result: true, ran: [], errors: [] });
    }
  });
}

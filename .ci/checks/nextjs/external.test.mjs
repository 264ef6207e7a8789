import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, serve } from "./serve.mjs";

test("with serverExternalPackages, a pool works, and so do the jobs", async (t) => {
  const app = await serve(t, [process.execPath, "node_modules/next/dist/bin/next", "start", "--hostname", "127.0.0.1"]);
  assert.equal(await app.json("/pool"), 42);
  await eventually(() => assert.match(app.output, /Heartbeat/));
});

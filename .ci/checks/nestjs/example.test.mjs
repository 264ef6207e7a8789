import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, launch } from "./serve.mjs";

test("the example runs its jobs, and finishes a run before it ends", async (t) => {
  const app = launch(t, [process.execPath, "dist/main.js"]);
  await eventually(() => assert.match(app.output, /next report is due at .*T0[78]:00:00/));
  await app.stop();
  assert.equal(app.output.match(/Refreshed/g)?.length, app.output.match(/Refreshing/g).length);
});

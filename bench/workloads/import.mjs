import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { noop, timed } from "../support.mjs";

export const title = "Load the package (everydo also adds an interval job)";
export const repeats = 21;
export const variants = ["import", "require"];
export const contenders = ["everydo", "croner", "cron", "node-cron", "node-schedule", "toad-scheduler"];

export async function measure(name, variant) {
  const load = variant === "import" ? (id) => import(id) : createRequire(import.meta.url);
  let module;
  const duration = await timed(async () => {
    module = await load(name === "everydo" ? "@everydo/schedule" : name);
    if (name === "everydo") module.every(10).minutes.do(noop);
  });
  assert.ok(name === "everydo" ? module.nextRun() : Object.keys(module).length > 0);
  return { ms: duration };
}

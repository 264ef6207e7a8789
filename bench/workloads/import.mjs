import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { noop, timed } from "../support.mjs";

export const title = "Load the package (everydo also adds an interval job)";
export const repeats = 21;
export const variants = ["import", "require"];
const LIBRARIES = "luxon and cron-parser alone";
export const contenders = ["everydo", LIBRARIES, "croner", "cron", "node-cron", "node-schedule", "toad-scheduler"];

const PACKAGES = { everydo: ["@everydo/schedule"], [LIBRARIES]: ["luxon", "cron-parser"] };

export async function measure(name, variant) {
  const load = variant === "import" ? (id) => import(id) : createRequire(import.meta.url);
  let module;
  const duration = await timed(async () => {
    for (const id of PACKAGES[name] ?? [name]) module = await load(id);
    if (name === "everydo") module.every(10).minutes.do(noop);
  });
  assert.ok(name === "everydo" ? module.nextRun() : Object.keys(module).length > 0);
  return { ms: duration };
}

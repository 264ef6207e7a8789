import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { timed } from "../support.mjs";

export const title = "Load the package";
export const repeats = 21;
export const variants = ["import", "require"];
export const contenders = [
  "everydo",
  "cron-parser + luxon",
  "croner",
  "cron",
  "node-cron",
  "node-schedule",
  "toad-scheduler",
];

export async function measure(name, variant) {
  const load = variant === "import" ? (id) => import(id) : createRequire(import.meta.url);
  const ids = name === "everydo" ? ["@everydo/schedule"] : name.split(" + ");
  const modules = [];
  const duration = await timed(async () => modules.push(...(await Promise.all(ids.map((id) => load(id))))));
  assert.ok(modules.every((module) => Object.keys(module).length > 0));
  return { ms: duration };
}

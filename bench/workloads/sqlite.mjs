import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { manualClock, noop, timed } from "../support.mjs";

export const title = "One-off tasks in a SQLite file";
export const contenders = ["10,000 jobs", "100,000 jobs"];
export const repeats = 3;

export async function measure(name) {
  const count = Number(name.replace(/\D/g, ""));
  const folder = mkdtempSync(join(tmpdir(), "everydo-bench-"));
  const clock = manualClock();
  const boot = () => {
    const store = sqliteStore(join(folder, "jobs.db"));
    const scheduler = new Scheduler({ clock, store });
    return { store, scheduler, task: scheduler.task("remind", noop) };
  };

  const first = boot();
  const saving = await timed(async () => {
    for (let userId = 1; userId <= count; userId++) await first.scheduler.once(userId).do(first.task, { userId }).saved;
  });
  first.store.close();

  let second;
  const startUp = await timed(() => {
    second = boot();
  });
  clock.time = count;
  const running = await timed(async () => assert.equal(await second.scheduler.runPending(), count));
  assert.equal(second.store.changesSince(0).records.length, 0);
  rmSync(folder, { recursive: true });
  return {
    "saved a second": (count * 1000) / saving,
    "run a second": (count * 1000) / running,
    "ms to start up": startUp,
  };
}

import assert from "node:assert/strict";
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { fill, scratchFile } from "../sqlite-support.mjs";
import { memory, sleep } from "../support.mjs";

export const title = "A stored 1-second job beside other work on its SQLite file";
export const contenders = ["1,000,000 due tasks", "200,000 calls of await enqueue()"];
export const repeats = 1;

export async function measure(name) {
  const count = Number(name.replace(/\D/g, ""));
  const isBacklog = name.includes("due");
  const file = scratchFile();
  if (isBacklog) await fill(file, count, (scheduler) => scheduler.after(0).seconds);
  const scheduler = new Scheduler({ store: sqliteStore(file) });
  const before = memory();
  let [done, heap] = [0, 0];
  const lateness = [];
  const remind = scheduler.task("remind", async () => done++);
  scheduler
    .every()
    .second.named("pace")
    .do(({ scheduledAt }) => {
      lateness.push(Date.now() - scheduledAt);
      heap = Math.max(heap, memory() - before);
    });
  const began = Date.now();
  scheduler.start();
  if (isBacklog) while (done < count) await sleep(20);
  else for (; done < count; done++) await scheduler.after(3).days.enqueue(remind, { userId: done });
  const seconds = (Date.now() - began) / 1000;
  await scheduler.stop();
  assert.equal(done, count);
  return {
    "seconds for the work": seconds,
    "runs of the 1-second job": lateness.length,
    "ms late, at most": Math.max(...lateness),
    "MB of heap gained, at most": heap / 1e6,
  };
}

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { fill, scratchFile } from "../sqlite-support.mjs";
import { memory, noop, quantile, sleep, timed } from "../support.mjs";

export const title = "A worker on a SQLite file in which reminders wait";
export const contenders = ["1,000 waiting", "1,000,000 waiting"];
export const repeats = 1;

const STARTS = 7;

/** One start-up, in a fresh process. */
export async function boot(file, count) {
  let scheduler;
  const startUp = await timed(async () => {
    scheduler = new Scheduler({ store: sqliteStore(file) });
    scheduler.task("remind", noop);
    scheduler.start();
    await Promise.resolve();
  });
  await sleep(1100);
  const heap = memory() / 1e6;
  const lookUps = await timed(async () => {
    for (let index = 0; index < 1000; index++) {
      const userId = (index * 7919) % count;
      assert.equal((await scheduler.findJob(`trial:${userId}`)).payload.userId, userId);
    }
  });
  await scheduler.stop();
  return { "ms to start up": startUp, "MB of heap": heap, "ms for a look-up by name": lookUps / 1000 };
}

export async function measure(name) {
  const count = Number(name.replace(/\D/g, ""));
  const file = scratchFile();
  await fill(file, count, (scheduler) => scheduler.after(3).days);
  const code = `const { boot } = await import(process.argv[1]); console.log(JSON.stringify(await boot(process.argv[2], ${count})))`;
  const args = ["--expose-gc", "--input-type=module", "--eval", code, import.meta.url, file];
  const starts = Array.from({ length: STARTS }, () => JSON.parse(execFileSync(process.execPath, args)));
  const median = (figure) =>
    quantile(
      starts.map((start) => start[figure]),
      0.5,
    );
  return Object.fromEntries(Object.keys(starts[0]).map((figure) => [figure, median(figure)]));
}

import assert from "node:assert/strict";
import { Scheduler } from "@everydo/schedule";
import { manualClock, memory } from "../support.mjs";

export const title = "Heap over ten million runs (interval, cron, async and one-off jobs)";
export const contenders = ["everydo"];
export const repeats = 3;

export async function measure() {
  const clock = manualClock();
  const scheduler = new Scheduler({ clock, zone: "Europe/Berlin" });
  let runs = 0;
  const work = () => runs++;
  const again = () => scheduler.after(1).second.tag(`tag ${runs++}`).do(again);
  for (let index = 0; index < 25; index++) {
    scheduler.every().second.do(work);
    scheduler.cron("* * * * * *").do(work);
    scheduler.every().second.do(async () => work());
    again();
  }
  const heapAfter = async (total) => {
    while (runs < total) {
      clock.time += 1000;
      assert.equal(await scheduler.runPending(), 100);
    }
    return memory() / 1e6;
  };
  return { "MB after 1 million": await heapAfter(1e6), "MB after 10 million": await heapAfter(1e7) };
}

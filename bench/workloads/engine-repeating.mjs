import assert from "node:assert/strict";
import { inFlight, open, redisCost, serverBytes } from "../queues.mjs";
import { withServer } from "../servers.mjs";
import { memory, timed } from "../support.mjs";

export const title = "Repeating schedules on a server, beside BullMQ's job schedulers";
export const contenders = ["everydo", "BullMQ"];
export const variants = ["100,000 on Redis", "20,000 on PostgreSQL"];
export const repeats = 1;

/** Short enough that all schedules are due, so that the worker runs as fast as it can. */
const PERIOD = 1000;

export function measure(contender, variant) {
  const [amount, , server] = variant.split(" ");
  const count = Number(amount.replace(",", ""));
  return withServer(server, async (url) => {
    const queue = await open(contender, url);
    await queue.add(count, 86_400_000);
    const empty = await serverBytes(url);
    const adding = await timed(() => inFlight(count, (userId) => queue.repeat(userId, PERIOD)));
    const bytes = (await serverBytes(url)) - empty;

    const hasRun = new Uint8Array(count);
    let runs = 0;
    const onRun = (resolve) => (userId) => {
      hasRun[userId] = 1;
      if (++runs === count) resolve();
    };
    let running;
    const cost = await redisCost(url, count, async () => {
      running = await timed(() => new Promise((resolve) => queue.work(onRun(resolve))));
    });
    await queue.close();
    assert.ok(hasRun.reduce((sum, one) => sum + one) > 0.9 * count, "nearly each schedule has run");
    return {
      "added a second": (count * 1000) / adding,
      "runs a second": (count * 1000) / running,
      ...cost,
      "server bytes a schedule": bytes / count,
      "MB of heap": memory() / 2 ** 20,
    };
  });
}

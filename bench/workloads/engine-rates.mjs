import assert from "node:assert/strict";
import { inFlight, open, redisCost } from "../queues.mjs";
import { withServer } from "../servers.mjs";
import { timed } from "../support.mjs";

export const title = "Enqueue and drain one-offs on a server (20,000 on Redis, 5,000 on PostgreSQL)";
export const contenders = ["everydo", "BullMQ"];
export const variants = ["Redis", "PostgreSQL"];
export const repeats = 3;

export function measure(contender, server) {
  const count = server === "Redis" ? 20_000 : 5000;
  return withServer(server, async (url) => {
    const queue = await open(contender, url);
    // This one opens the connections.
    await queue.add(count, 86_400_000);
    const enqueuing = await timed(() => inFlight(count, (userId) => queue.add(userId, 1)));

    const ran = new Set();
    let runs = 0;
    let draining;
    const drain = async () => {
      await new Promise((resolve) => queue.work((userId) => ran.add(userId) && ++runs === count && resolve()));
      await queue.close();
    };
    const cost = await redisCost(url, count, async () => {
      draining = await timed(drain);
    });
    assert.deepEqual([ran.size, runs], [count, count]);
    return { "enqueued a second": (count * 1000) / enqueuing, "drained a second": (count * 1000) / draining, ...cost };
  });
}

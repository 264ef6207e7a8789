import assert from "node:assert/strict";
import { commandRate, connections, inFlight, open, serverBytes } from "../queues.mjs";
import { withServer } from "../servers.mjs";
import { memory, sleep } from "../support.mjs";

export const title = "One-offs that wait on a server, and a replica that starts beside them";
export const contenders = ["everydo", "BullMQ"];
export const variants = ["20,000 on Redis", "200,000 on Redis", "20,000 on PostgreSQL"];
export const repeats = 1;

const THREE_DAYS = 259_200_000;

export function measure(contender, variant) {
  const [amount, , server] = variant.split(" ");
  const count = Number(amount.replace(",", ""));
  return withServer(server, async (url) => {
    const web = await open(contender, url);
    await web.add(count, THREE_DAYS);
    const empty = await serverBytes(url);
    await inFlight(count, (userId) => web.add(userId, THREE_DAYS));
    await web.close();
    const bytes = (await serverBytes(url)) - empty;

    // The handles that this process got from its enqueues are forgotten only after a collection.
    memory();

    const replica = await open(contender, url);
    replica.work(() => assert.fail("nothing is due"));
    await sleep(2000);
    const found = await Promise.all(Array.from({ length: 100 }, (_, index) => replica.has((index * count) / 100)));
    const figures = {
      "server bytes a job": bytes / count,
      "names found of 100, after 2 s": found.filter(Boolean).length,
      connections: await connections(url),
      "idle commands a second": await commandRate(url, 30_000),
      "MB of heap": memory() / 2 ** 20,
    };
    await replica.close();
    return figures;
  });
}

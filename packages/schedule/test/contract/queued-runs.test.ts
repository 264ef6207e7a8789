import { expect } from "vitest";
import { TICK } from "../support/worlds";
import { contract } from "./suite";

contract((test) => {
  /** Has the first run last for over five periods, and gives the slots of the first four runs, in periods. */
  async function slotsAfterSlowRun(world, options) {
    const chain = world.worker().every(TICK).milliseconds;
    await chain.missed("all", options).overlap("queue").enqueue("work");
    const first = await world.attempt(1);
    await world.pass(5.5 * TICK);
    for (const count of [1, 2, 3]) (await world.attempt(count)).succeed();
    await world.attempt(4);
    return world.attempts.map(({ run }) => (run.scheduledAt - first.run.scheduledAt) / TICK);
  }

  test('.missed("all").overlap("queue") runs each time that passes during a slow run', async (world) => {
    expect([await slotsAfterSlowRun(world), world.skips]).toEqual([[0, 1, 2, 3], []]);
  });

  test("beyond the limit, the oldest times are kept, and the others are skipped as missed", async (world) => {
    const slots = await slotsAfterSlowRun(world, { limit: 2 });
    expect([slots.slice(0, 3), [...new Set(world.skips)]]).toEqual([[0, 1, 2], ["missed"]]);
    expect(slots[3]).toBeGreaterThan(5);
  });
});

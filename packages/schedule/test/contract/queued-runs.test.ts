import { RetryAfterError } from "@everydo/schedule";
import { expect } from "vitest";
import { TICK } from "../support/worlds";
import { contract } from "./suite";

contract((test) => {
  test("a run that is tried again and again, with another queued behind it, goes on in any worker", async (world) => {
    const [first] = [world.worker(), world.worker()];
    const job = await first.after(0).seconds.overlap("queue").named("job").enqueue("work");
    await world.attempt(1);
    await world.pass(2);
    await job.reschedule(first.after(0).seconds).saved;
    for (let count = 1; count <= 12; count++) {
      const attempt = await world.attempt(count);
      expect(attempt.run.attempt).toBe(count);
      attempt.succeed(Promise.reject(new RetryAfterError(0)));
    }
    (await world.attempt(13)).succeed();
    expect((await world.attempt(14)).run.attempt).toBe(1);
  });

  /** Has the first run last for over five periods, and gives the slots of the first four runs, in periods. */
  async function slotsAfterSlowRun(world, options) {
    const scheduler = world.worker();
    // The first run must be on time, so the worker has to be up.
    await scheduler.after(0).seconds.enqueue("work");
    (await world.attempt(1)).succeed();
    world.attempts.length = 0;
    const chain = scheduler.every(TICK).milliseconds;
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

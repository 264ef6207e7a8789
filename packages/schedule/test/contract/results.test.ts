import { expect } from "vitest";
import { TICK } from "../support/worlds";
import { contract, STORES } from "./suite";

contract((test) => {
  test("the run of a job that is enqueued anew with another schedule gets no retry", async (world) => {
    const s = world.worker();
    const enqueue = (chain) => chain.retry(3, { delay: 0 }).named("job").enqueue("work");
    await enqueue(s.after(0).seconds);
    const old = await world.attempt(1);
    const job = await enqueue(s.after(1).hour);
    const { nextRun } = job;
    old.fail();
    await world.until(() => expect(world.errors).toMatchObject([{ willRetry: false }]));
    await world.until(() => expect([job.status, job.nextRun]).toEqual(["scheduled", nextRun]));
    await world.pass(TICK);
    expect(world.attempts).toHaveLength(1);
  });

  for (const outcome of ["success", "error"]) {
    test.on(STORES)(`each ${outcome} of a batch is stored before a listener hears of it`, async (world) => {
      const [worker, other] = [world.boot(), world.boot()];
      const stillThere = [];
      worker.task("quick", () => {
        if (outcome === "error") throw new Error("boom");
      });
      worker.on(outcome, ({ job }) => stillThere.push(other.getJob(job.name) !== undefined));
      for (let index = 0; index < 5; index++) await worker.after(0).seconds.enqueue("quick");
      await worker.runPending();
      expect(stillThere).toEqual(Array(5).fill(false));
    });
  }
});

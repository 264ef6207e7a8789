import { Scheduler } from "@everydo/schedule";
import { expect, test } from "vitest";

const work = () => {};

test.each([
  [5, "5"],
  [{ concurency: 2 }, "concurency"],
  [{ concurrency: 0 }, "concurrency"],
  [{ concurrency: 1.5 }, "1.5"],
  [{ concurrency: "2" }, '"2"'],
  [{ rate: 5 }, '{ max: 5, per: "1s" }'],
  [{ rate: null }, '{ max: 5, per: "1s" }'],
  [{ rate: { max: 5 } }, '{ max: 5, per: "1s" }'],
  [{ rate: { max: 5, duration: 1000 } }, "duration"],
  [{ rate: { max: 0, per: "1s" } }, "the max of a rate"],
  [{ rate: { max: 5, per: 0 } }, "the span of a rate"],
  [{ rate: { max: 5, per: "soon" } }, '"soon"'],
])("task() refuses the options %j, and defines nothing", (options, words) => {
  const scheduler = new Scheduler();
  expect(() => scheduler.task("sync", work, options)).toThrow(words);
  expect(scheduler.task("sync", () => {}).name).toBe("sync");
});

test.each(["pauseTask", "resumeTask"])("%s() rejects what is not a task's name", async (method) => {
  await expect(new Scheduler()[method](undefined)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  await expect(new Scheduler()[method]("")).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
});

import assert from "node:assert/strict";
import { Scheduler } from "@everydo/schedule";
import { manualClock, memory, noop, timed } from "../support.mjs";

export const title = "Cost by the number of jobs";
export const contenders = ["100,000 jobs", "1,000,000 jobs"];

export async function measure(name) {
  const count = Number(name.replace(/\D/g, ""));
  const clock = manualClock();
  const scheduler = new Scheduler({ clock });
  const jobs = Array(count).fill(null);
  // A stride that is prime to the count visits each index once, out of order.
  const shuffled = (index) => (index * 7919) % count;
  const each = async (times, work) => ((await timed(work)) * 1000) / times;

  const before = memory();
  const add = await each(count, () => {
    for (let index = 0; index < count; index++)
      jobs[index] = scheduler.every(count + shuffled(index)).milliseconds.do(noop);
  });
  const bytes = (memory() - before) / count;

  clock.time += 2 * count - 1;
  const run = await each(count, async () => assert.equal(await scheduler.runPending(), count));

  const tags = Array.from({ length: 1000 }, (_, index) => `tag ${index}`);
  for (let index = 0; index < 10_000; index++)
    scheduler
      .every()
      .hour.tag(tags[index % 1000])
      .do(noop);
  const get = await each(1000, () => assert.ok(tags.every((tag) => scheduler.getJobs(tag).length === 10)));
  const clear = await each(1000, () => {
    for (const tag of tags) scheduler.clear(tag);
  });

  const cancel = await each(count, () => {
    for (let index = 0; index < count; index++) jobs[shuffled(index)].cancel();
  });
  assert.equal(scheduler.nextRun(), null);
  return {
    "µs an add": add,
    "µs a run": run,
    "µs a cancel": cancel,
    "bytes a job": bytes,
    "µs for getJobs(tag), 10 matches": get,
    "µs for clear(tag), 10 matches": clear,
  };
}

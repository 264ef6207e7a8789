import { AsyncLocalStorage } from "node:async_hooks";
import { CancelJob } from "@everydo/schedule";
import { expect, test } from "vitest";
import { fail, refusal, setup } from "./support/setup";

test("the first added is outermost, a synchronous job stays synchronous, and each can be removed", async () => {
  const { s, heard } = setup();
  const successes = heard("success");
  const wrap = (mark) => (_, next) => `${mark}(${next()})`;
  const [, remove] = ["a", "b", "c"].map((mark) => s.use(wrap(mark)));
  const job = s.every().day.do((word) => word, "job");
  void job.runNow();
  remove();
  void job.runNow();
  expect(successes.map(({ result }) => result)).toEqual(["a(b(c(job)))", "a(c(job))"]);
});

test("it wraps each attempt of a task, and the job runs in the context that it sets", async () => {
  const { s, clock, heard } = setup();
  heard("error");
  const storage = new AsyncLocalStorage();
  const seen = [];
  s.use((run, next) => storage.run(`${run.job.task} ${run.attempt}`, next));
  const task = s.task("send", async (_, { sleep }) => {
    await sleep("1s");
    if (seen.push(storage.getStore()) === 1) fail();
  });
  await s.after(0).seconds.retry(1).enqueue(task);
  s.start();
  await clock.advance("1m");
  expect(seen).toEqual(["send 1", "send 2"]);
});

test("what it throws fails the attempt, it counts towards the timeout, and CancelJob passes through", async () => {
  const { s, clock, heard, runs, record } = setup();
  const errors = heard("error");
  const before = [fail, ({ sleep }) => sleep("1h"), () => {}];
  s.use(async (run, next) => {
    await before[run.attempt - 1](run);
    return next();
  });
  const job = s
    .every()
    .minute.timeout("5s")
    .retry(2)
    .do(() => record() ?? CancelJob);
  s.start();
  await clock.advance("5m");
  expect([errors.map(({ error }) => error.code ?? error.message), runs, job.status]).toEqual([
    ["boom", "TIMEOUT"],
    [68],
    "done",
  ]);
});

test("anything but a function is refused", () => {
  expect(refusal(() => setup().s.use(undefined)).message).toContain("(run, next)");
});

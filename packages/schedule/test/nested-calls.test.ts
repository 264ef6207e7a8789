import { expect, test } from "vitest";
import { fail, setup } from "./support/setup";

// Listeners, predicates and wrappers may call anything.

test("a stop from a listener waits for the other runs", async () => {
  const { s, clock, runs, record } = setup();
  s.on("error", () => s.stop().then(record));
  s.after(0).seconds.do(({ sleep }) => sleep("9s"));
  s.after(1).second.do(fail);
  s.start();
  await clock.advance("1m");
  expect(runs).toEqual([9]);
});

test("all listeners hear events in one order, also when one of them starts a run", async () => {
  const { s } = setup();
  const seen = [];
  const fallback = s
    .every()
    .day.named("fallback")
    .do(() => {});
  s.on("error", ({ job }) => job.on("done", () => seen.push("own done")) && fallback.runNow());
  for (const event of ["start", "error", "done"]) s.on(event, ({ job }) => seen.push(`${event} ${job.name}`));
  s.after(0).seconds.named("job").do(fail);
  await s.runPending();
  expect(seen).toEqual(["start job", "error job", "own done", "done job", "start fallback"]);
});

test("a listener that answers a skip with runNow() does not hear of that skip too", async () => {
  const { s, clock } = setup();
  const answers = [];
  s.on("skip", ({ job }) => answers.push(job.runNow()));
  s.every(10).seconds.do(({ sleep }) => sleep("15s"));
  s.start();
  await clock.advance("25s");
  expect(await Promise.all(answers)).toEqual([false]);
});

test.each(["cancel", "pause"])("no run starts after a predicate has called %s()", async (control) => {
  const { s, clock, runs, record } = setup();
  let isArmed = false;
  const job = s
    .every()
    .day.except(() => isArmed && job[control]())
    .do(record);
  isArmed = true;
  s.start();
  await clock.advance("2d");
  expect(runs).toEqual([]);
});

test("a middleware that outlasts the timeout does not start the job", async () => {
  const { s, clock, heard, runs, record } = setup();
  heard("error");
  s.use((run, next) => clock.sleep(run.attempt === 1 ? "10s" : 0).then(next));
  s.after(0).seconds.timeout("5s").retry(1).do(record);
  s.start();
  await clock.advance("1m");
  expect(runs).toEqual([6]);
});

test("idle() waits for runs that have only let I/O through", async () => {
  const { s, clock, runs } = setup({ concurrency: 1 });
  let calls = 0;
  for (let count = 0; count < 20; count++) s.after(0).seconds.do(async () => clock.jump(await (++calls && 4)));
  s.after(0)
    .seconds.priority(1)
    .do(({ sleep }) => void s.idle().then(() => runs.push(calls)) ?? sleep(1));
  s.start();
  await clock.advance("1s");
  expect(runs).toEqual([20]);
});

test("without the loop, runNow() does not wait behind a retry", async () => {
  const { s, heard } = setup();
  heard("error");
  const job = s.every().day.overlap("queue").retry(1).do(fail);
  expect([await job.runNow(), await job.runNow()]).toEqual([true, false]);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { contract, STORES } from "../suite";
import { forAll } from "./scripts";

const seconds = (most) => fc.integer({ min: 1, max: most }).map((count) => count * 1000);
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });

const scripts = fc.record({
  limits: fc.record({
    concurrency: optional(fc.integer({ min: 1, max: 3 })),
    rate: optional(fc.record({ max: fc.integer({ min: 1, max: 3 }), per: seconds(20) })),
  }),
  pause: optional(fc.tuple(seconds(40), seconds(30))),
  jobs: fc.uniqueArray(
    fc.record({ due: seconds(90), length: fc.oneof(fc.constant(0), seconds(15)), isDeclared: fc.boolean() }),
    { selector: ({ due }) => due, minLength: 3, maxLength: 15, size: "max" },
  ),
});

/** In the order of their due times, each job starts at the first time that the limits and the pause allow. */
function expectedStarts({ limits: { concurrency = Infinity, rate }, pause, jobs }) {
  const started = [];
  for (const { due, length } of jobs.toSorted((a, b) => a.due - b.due)) {
    const placeAt = started.map(({ end }) => end).sort((a, b) => b - a)[concurrency - 1] ?? 0;
    const rateAt = rate && started.length >= rate.max ? started.at(-rate.max).at + rate.per : 0;
    let at = Math.max(due, placeAt, rateAt, started.at(-1)?.at ?? 0);
    if (pause && at > pause[0] && at < pause[0] + pause[1] + 500) at = pause[0] + pause[1] + 500;
    started.push({ due, at, end: at + length });
  }
  return started.map(({ due, at }) => ({ due, at }));
}

async function play(world, { limits, pause, jobs }) {
  const scheduler = world.boot();
  const begin = world.now();
  const starts = [];
  function work({ due, length }, { sleep }) {
    starts.push({ due, at: world.now() - begin });
    return length > 0 ? sleep(length) : undefined;
  }
  const task = scheduler.task("work", work, limits);
  for (const job of jobs) {
    const chain = scheduler.after(job.due).milliseconds.named(`job ${job.due}`).missed("skip", { grace: 100 });
    await (job.isDeclared ? chain.do(task, job).saved : chain.enqueue(task, job));
  }
  scheduler.start();
  if (pause) {
    await world.pass(pause[0] + 1);
    await scheduler.pauseTask("work");
    await world.pass(pause[1] + 499);
    await scheduler.resumeTask("work");
  }
  await world.pass("10m");
  return starts;
}

contract(
  (_, { inWorld }) => {
    test("under any limits and pause, each job starts at the first time that they allow", () =>
      forAll(scripts, 30, async (script) => {
        expect(await inWorld((world) => play(world, script))).toEqual(expectedStarts(script));
      }));
  },
  ["memory", ...STORES],
);

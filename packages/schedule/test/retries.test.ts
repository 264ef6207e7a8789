import { NonRetryableError, RetryAfterError } from "@everydo/schedule";
import { describe, expect, test } from "vitest";
import { fail, refusal, START, setup } from "./support/setup";

/** Starts a job whose attempts throw these errors in turn, and then succeed. */
async function throwing(errors, chainOf = (s) => s.after(0).seconds) {
  const world = setup();
  const heard = world.heard("error");
  const job = chainOf(world.s).do(({ attempt }) => {
    world.record();
    if (attempt <= errors.length) throw errors[attempt - 1];
  });
  world.s.start();
  await world.clock.advance("1h");
  return { ...world, job, heard };
}

describe("RetryAfterError", () => {
  test.each([
    ["90s", 90],
    [{ seconds: 1.5 }, 1.5],
    [0.2, 0.001],
    [new Date(Date.parse(START) + 7000), 7],
    [new Date(0), 0],
    [-5, 0],
    [{ seconds: -5 }, 0],
  ])("%j waits %d seconds", async (wait, seconds) => {
    expect((await throwing([new RetryAfterError(wait)])).runs).toEqual([0, seconds]);
  });

  test("uses up no retry, does not grow the backoff, and is not cut by maxDelay", async () => {
    const [later, boom] = [new RetryAfterError("10s"), new Error("boom")];
    const chainOf = (s) => s.after(0).seconds.retry(2, { maxDelay: "5s" });
    const { runs, heard } = await throwing([later, boom, later, boom, later, boom], chainOf);
    expect(runs).toEqual([0, 10, 11, 21, 23, 33]);
    expect(heard.map(({ willRetry }) => willRetry)).toEqual([true, true, true, true, true, false]);
  });

  test("gives a run 1,000 more attempts, and then fails it for good", async () => {
    const errors = Array(2000).fill(new RetryAfterError("1s"));
    const { runs, heard, job } = await throwing(errors, (s) => s.after(0).seconds.retry(5));
    expect([runs.length, heard.at(-1).willRetry, job.status]).toEqual([1001, false, "done"]);
  });

  test.each([
    [{ seconds: Number.NaN }, "INVALID_DURATION", "NaN"],
    [Infinity, "INVALID_DURATION", "Infinity"],
    [null, "INVALID_DURATION", "null"],
    [undefined, "INVALID_DURATION", "undefined"],
    ["120", "INVALID_DURATION", '"120"'],
    [new Date("soon"), "INVALID_DATE", "Invalid Date"],
  ])("refuses %o, and keeps the cause", (wait, code, shown) => {
    const error = refusal(() => new RetryAfterError(wait, { cause: "429" }));
    expect(error).toMatchObject({ code, cause: "429", message: expect.stringContaining(shown) });
    expect(error.message).toContain("RetryAfterError");
  });

  test.each([Date.parse(START), 1e300, new Date("2100-01-01")])(
    "%j is too far off, and an ordinary failure",
    async (wait) => {
      const cause = new RetryAfterError(wait);
      const { runs, heard } = await throwing([cause], (s) => s.after(0).seconds.retry(1));
      expect([runs, heard[0].error.code, heard[0].error.cause]).toEqual([[0, 1], "LIMIT_EXCEEDED", cause]);
    },
  );
});

test("both errors work through middleware, and from it", async () => {
  const errors = [new RetryAfterError("5s")];
  const { runs, heard } = await throwing(errors, (s) => {
    s.use(async (run, next) => {
      await next();
      throw new NonRetryableError(`attempt ${run.attempt}`);
    });
    return s.after(0).seconds.retry(3);
  });
  expect([runs, heard.map(({ willRetry }) => willRetry)]).toEqual([
    [0, 5],
    [true, false],
  ]);
});

test("an error that only has one of them as its cause, or its name, is an ordinary failure", async () => {
  const wrapped = new Error("wrapped", { cause: new NonRetryableError("gone") });
  const namesake = Object.assign(new Error("other"), { name: "NonRetryableError" });
  expect((await throwing([wrapped, namesake], (s) => s.after(0).seconds.retry(2))).runs).toEqual([0, 1, 3]);
});

describe("the backoff", () => {
  test.each([
    ["a minutely job", (s) => s.every().minute, {}, 60],
    ["a faster job", (s) => s.every(5).seconds, {}, 60],
    ["a cron line", (s) => s.cron("*/5 * * * *"), {}, 300],
    ["afterCompletion", (s) => s.every(3).minutes.afterCompletion(), {}, 180],
    ["continuously", (s) => s.continuously(), {}, 60],
    ["a longer delay", (s) => s.every().minute, { delay: "2m" }, 120],
    ["a longer maxDelay", (s) => s.every().minute, { maxDelay: "10m" }, 600],
    ["a one-off", (s) => s.after(1).minute, {}, 2048],
  ])("of %s", async (_, chainOf, options, longest) => {
    const { s, clock, runs, record, heard } = setup();
    heard("error");
    const job = chainOf(s)
      .retry(12, options)
      .do(({ attempt }) => record() ?? (attempt > 12 ? job.cancel() : fail()));
    s.start();
    await clock.advance("2h");
    expect([runs.length, runs[12] - runs[11]]).toEqual([13, longest]);
  });
});

describe("jitter", () => {
  async function retryTimes(seed) {
    const { s, heard, seconds } = setup({ seed });
    heard("error");
    const chain = s.after(0).seconds.retry(1, { delay: "200s", maxDelay: "100s", jitter: 0.25 });
    const jobs = Array.from({ length: 200 }, () => chain.do(fail));
    await s.runPending();
    return jobs.map(({ nextRetry }) => seconds(nextRetry));
  }

  test("spreads the waits below their cap, with the clock's randomness", async () => {
    const times = await retryTimes(1);
    expect([Math.floor(Math.min(...times)), Math.ceil(Math.max(...times))]).toEqual([75, 100]);
    expect(await retryTimes(1)).toEqual(times);
    expect(await retryTimes(2)).not.toEqual(times);
  });

  test.each([-0.1, 1.1, Number.NaN, "5s", true, null])("refuses %o", (jitter) => {
    expect(refusal(() => setup().s.every().day.retry(1, { jitter })).message).toContain("from 0 to 1");
  });
});

test.each([
  [{ if: () => true }, /"if".*NonRetryableError.*RetryAfterError/],
  [{ backoff: () => 5 }, /"backoff".*NonRetryableError/],
  [{ retryOn: [429] }, /"retryOn".*NonRetryableError/],
  [{ dealy: undefined }, /"dealy".*write \{ delay, factor, maxDelay, jitter \}/],
])("an unknown option of .retry is named: %o", (options, message) => {
  expect(refusal(() => setup().s.every().day.retry(5, options)).message).toMatch(message);
});

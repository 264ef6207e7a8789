import { NonRetryableError, RetryAfterError } from "@everydo/schedule";
import { expect } from "vitest";
import { TICK } from "../support/worlds";
import { contract, DURABLE } from "./suite";

const HOUR = 3_600_000;

/** Ends an attempt with an error. */
const failWith = (attempt, error) => attempt.succeed(Promise.reject(error));
const outlooks = (world) => world.errors.map(({ willRetry }) => willRetry);

contract((test) => {
  test("NonRetryableError fails a one-off for good, and it is kept", async (world) => {
    const s = world.worker();
    await s.after(0).seconds.retry(3, { delay: 0 }).named("job").enqueue("work");
    failWith(await world.attempt(1), new NonRetryableError("gone"));
    const job = await world.finished(world.boot(), "job");
    expect(job.lastError).toMatchObject({ name: "NonRetryableError", message: "gone" });
    expect([outlooks(world), world.attempts.length]).toEqual([[false], 1]);
  });

  test("after NonRetryableError, a repeating job goes on with its next run", async (world) => {
    const s = world.worker();
    await s.every(TICK).milliseconds.retry(3, { delay: 0 }).enqueue("work");
    const first = await world.attempt(1);
    failWith(first, new NonRetryableError("gone"));
    const { run } = await world.attempt(2);
    expect([outlooks(world), run.attempt, run.id === first.run.id]).toEqual([[false], 1, false]);
  });

  test("RetryAfterError has the same run tried again then, without .retry", async (world) => {
    await world.worker().after(0).seconds.enqueue("work");
    const first = await world.attempt(1);
    const then = world.now() + 2 * TICK;
    failWith(first, new RetryAfterError(new Date(then)));
    const { run } = await world.attempt(2);
    expect([outlooks(world), run.id, run.attempt]).toEqual([[true], first.run.id, 2]);
    expect(+run.startedAt).toBeGreaterThanOrEqual(then);
  });

  test.on(DURABLE)("another process knows that RetryAfterError has used up no retry", async (world) => {
    const first = world.worker();
    await first.after(0).seconds.retry(1, { delay: 0 }).enqueue("work");
    const attempt = await world.attempt(1);
    const stopped = first.stop();
    failWith(attempt, new RetryAfterError(TICK));
    await stopped;
    world.worker();
    (await world.attempt(2)).fail();
    (await world.attempt(3)).fail();
    await world.until(() => expect(outlooks(world)).toEqual([true, true, false]));
  });

  test("a wait of years fails the run with a clear error, and the job is kept", async (world) => {
    const s = world.worker();
    await s.after(0).seconds.named("job").enqueue("work");
    failWith(await world.attempt(1), new RetryAfterError(100_000 * HOUR));
    const job = await world.finished(world.boot(), "job");
    expect(job.lastError).toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringContaining("4167 days") });
  });

  test("nextRetry shows a waiting retry in any process, but not in a pause", async (world) => {
    await world.worker().after(0).seconds.named("job").enqueue("work");
    const first = await world.attempt(1);
    const job = await world.boot().findJob("job");
    expect(job.nextRetry).toBe(null);
    const then = new Date(world.now() + HOUR);
    failWith(first, new RetryAfterError(then));
    await world.until(() => expect(job.nextRetry).toEqual(then));
    job.pause();
    expect(job.nextRetry).toBe(null);
    job.resume();
    expect(job.nextRetry).toEqual(then);
  });

  test("nextRetry is null once the retry has started", async (world) => {
    await world.worker().after(0).seconds.retry(1, { delay: 0 }).named("job").enqueue("work");
    (await world.attempt(1)).fail();
    const { run } = await world.attempt(2);
    const job = await world.boot().findJob("job");
    expect(run.job.nextRetry).toBe(null);
    await world.until(() => expect([job.status, job.nextRetry]).toEqual(["running", null]));
  });

  test("a repeating job's retry waits no longer than the time between its runs", async (world) => {
    const chain = world.worker().every().hour.immediately();
    const job = await chain.retry(5, { delay: 1, factor: 1e9 }).enqueue("work");
    (await world.attempt(1)).fail();
    const second = await world.attempt(2);
    const before = world.now();
    second.fail();
    await world.until(() => expect(job.nextRetry - HOUR).toBeGreaterThanOrEqual(before));
    expect(job.nextRetry - HOUR).toBeLessThanOrEqual(world.now());
  });

  test("jitter is stored, and spreads the retries of jobs that fail together", async (world) => {
    const chain = world.boot().after(0).seconds.retry(1, { delay: HOUR, jitter: 0.5 });
    const jobs = await Promise.all(Array.from({ length: 10 }, () => chain.enqueue("work")));
    world.worker();
    await world.attempt(10);
    const before = world.now();
    for (const { fail } of world.attempts) fail();
    await world.until(() => expect(jobs.filter(({ nextRetry }) => !nextRetry)).toHaveLength(0));
    const times = jobs.map(({ nextRetry }) => +nextRetry).sort((a, b) => a - b);
    expect(times[0]).toBeGreaterThanOrEqual(before + HOUR / 2);
    expect(times[9]).toBeLessThanOrEqual(world.now() + HOUR);
    expect(times[9] - times[0]).toBeGreaterThan(HOUR / 60);
  });
});

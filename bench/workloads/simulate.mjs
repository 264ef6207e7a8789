import assert from "node:assert/strict";
import { timed } from "../support.mjs";

export const title = "Simulate a minutely async job (everydo: a year; croner on fake-timers: a week)";

const START = Date.UTC(2027, 0, 1);
const DAY = 86_400_000;

// Each starts the job, and gives the number of days with the function that lets them pass.
const libraries = {
  async everydo(work) {
    const { Scheduler } = await import("@everydo/schedule");
    const { TestClock } = await import("@everydo/schedule-test-clock");
    const clock = new TestClock(START, { zone: "Europe/Berlin" });
    const scheduler = new Scheduler({ clock });
    scheduler.cron("* * * * *").do(work);
    scheduler.start();
    return [365, (duration) => clock.advance(duration)];
  },
  async croner(work) {
    const { Cron } = await import("croner");
    const { install } = (await import("@sinonjs/fake-timers")).default;
    const clock = install({ now: START, toFake: ["Date", "setTimeout", "clearTimeout"] });
    new Cron("* * * * *", { timezone: "Europe/Berlin" }, work);
    return [7, (duration) => clock.tickAsync(duration)];
  },
};

export const contenders = Object.keys(libraries);

export async function measure(name) {
  let runs = 0;
  const [days, advance] = await libraries[name](async () => {
    await Promise.resolve();
    runs++;
  });
  const duration = await timed(() => advance(days * DAY));
  assert.equal(runs, days * 1440);
  return { "µs a run": (duration * 1000) / runs };
}

import { ScheduleError, Scheduler } from "@everydo/schedule";
import { TestClock } from "@everydo/schedule-test-clock";
import { expect } from "vitest";

/** A Wednesday. */
export const START = "2027-03-10T12:00:00Z";

/** A scheduler on a test clock. `seconds()` is the wall time since the start; `heard` lists events by name. */
export function setup({ now = START, zone = "UTC", seed = 1, ...options } = {}) {
  const clock = new TestClock(now, { zone, seed });
  const scheduler = new Scheduler({ clock, ...options });
  const origin = clock.now();
  const seconds = (instant = clock.now()) => (Number(instant) - origin) / 1000;
  const runs = [];
  const record = () => void runs.push(seconds());
  const heard = (event) => {
    const payloads = [];
    scheduler.on(event, (payload) => payloads.push(payload));
    return payloads;
  };
  return { clock, scheduler, s: scheduler, seconds, runs, record, heard };
}

export const iso = (date) => new Date(date).toISOString().replace(".000Z", "Z");

/** The next runs of a chain, as ISO text. */
export const next = (chain, count = 3) => chain.preview(count).map(iso);

/** The `ScheduleError` that `work` throws. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(ScheduleError);
    return error;
  }
  throw new Error(`Nothing was thrown by ${work}`);
}

export const fail = () => {
  throw new Error("boom");
};

export const never = () => new Promise(() => {});

// A test with the fake clock: two days pass at once, across the night when Berlin skips 02:30.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Scheduler } from "@everydo/schedule";
import { TestClock } from "@everydo/schedule-test-clock";

test("the backup runs once each night", async () => {
  const clock = new TestClock("2027-03-27 12:00", { zone: "Europe/Berlin" });
  const scheduler = new Scheduler({ clock });
  const runs = [];
  scheduler
    .every()
    .day.at("02:30")
    .do((run) => runs.push(run.startedAt.toISOString()));

  scheduler.start();
  await clock.advance("2d");

  assert.deepEqual(runs, ["2027-03-28T01:30:00.000Z", "2027-03-29T00:30:00.000Z"]);
});

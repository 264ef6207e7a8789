import assert from "node:assert/strict";
import { test } from "node:test";
import { Scheduler } from "@everydo/schedule";

test("the system clock follows node:test's mock timers", ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout", "Date"] });
  const scheduler = new Scheduler();
  const work = mock.fn();
  scheduler.every().minute.do(work);
  scheduler.start();
  for (const minutes of [1, 2, 3]) {
    mock.timers.tick(60_000);
    assert.equal(work.mock.callCount(), minutes);
  }
});

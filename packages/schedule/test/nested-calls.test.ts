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

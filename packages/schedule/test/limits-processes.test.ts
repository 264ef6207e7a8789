import { Scheduler } from "@everydo/schedule";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { eventually, launch, said } from "./support/processes";
import { BACKENDS } from "./support/worlds";

test.each(["stop", "cancel", "clear"])("after %s(), a run that was held no longer keeps the process", async (call) => {
  const { exited, lines } = launch("fixtures/limited.mjs", [call]);
  expect([await exited, lines]).toEqual([0, ["false"]]);
});

for (const kind of ["SQLite", "Redis", "PostgreSQL"]) {
  describe.skipIf(available[kind] === false)(kind, () => {
    const makeBackend = BACKENDS[kind]();

    test("the place of a process that is killed comes back, and to one process only", async () => {
      const { file, server, options } = makeBackend();
      const lines = [];
      const work = () => launch("fixtures/limited.mjs", ["work", JSON.stringify({ file, server })], { lines });
      const web = new Scheduler({ ...options(), clock: undefined });
      await web.after(0).seconds.enqueue("sync", "first");
      const killed = work();
      await eventually(() => expect(lines).toEqual(["started first"]));
      await web.after(0).seconds.enqueue("sync", "second");
      await web.stop();
      const others = [work(), work()];
      await killed.kill();
      await eventually(() => expect(lines.length).toBeGreaterThan(1));
      // Both have had the time to take the other job.
      await new Promise((resolve) => setTimeout(resolve, 3000));
      await Promise.all(others.map(({ kill }) => kill()));
      expect(said(lines, "started")).toHaveLength(2);
    });
  });
}

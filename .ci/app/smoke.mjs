// The installed packages in any runtime: a zoned cron job on the test clock, then an interval on the real one.
import { clear, every, Scheduler, start } from "@everydo/schedule";
import { TestClock } from "@everydo/schedule/test-clock";

const clock = new TestClock("2027-03-27 12:00", { zone: "Europe/Berlin" });
const scheduler = new Scheduler({ clock });
const runs = [];
scheduler.cron("30 2 * * sun-mon").do(async () => {
  await new Promise((resolve) => setTimeout(resolve, 5));
  await clock.sleep("1m");
  runs.push(new Date(clock.now()).toISOString());
});
scheduler.start();
await clock.advance("3d");
if (String(runs) !== "2027-03-28T01:31:00.000Z,2027-03-29T00:31:00.000Z") throw new Error(`Wrong runs: ${runs}`);

// Runtimes differ in how they keep an async context. Browsers have none.
const hooks = globalThis.process?.getBuiltinModule?.("node:async_hooks");
if (hooks) {
  const [tenant, pumped, seen] = [new hooks.AsyncLocalStorage(), new Scheduler(), []];
  const work = () => [seen.push(tenant.getStore()), tenant.enterWith("a run")];
  for (let count = 0; count < 2; count++) tenant.run("a request", () => pumped.after(0).seconds.do(work));
  await tenant.run("the pump", () => pumped.runPending());
  if (String(seen) !== "the pump,the pump") throw new Error(`Wrong contexts: ${seen}`);
}

const began = Date.now();
start();
const { scheduledAt } = await new Promise((resolve) => every(2).seconds.do(resolve));
clear();
if (scheduledAt - began < 2000 || Date.now() < scheduledAt) throw new Error("The job ran early");
console.log(`ok, ${Date.now() - scheduledAt} ms after it was due`);

// The installed packages in any runtime: a zoned cron job on the test clock, then an interval on the real one.
import { clear, every, Scheduler, start } from "@everydo/schedule";
import { TestClock } from "@everydo/schedule-test-clock";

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

const began = Date.now();
start();
const { scheduledAt } = await new Promise((resolve) => every(2).seconds.do(resolve));
clear();
if (scheduledAt - began < 2000 || Date.now() < scheduledAt) throw new Error("The job ran early");
console.log(`ok, ${Date.now() - scheduledAt} ms after it was due`);

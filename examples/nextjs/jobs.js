import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";

/** The process's one scheduler. Next.js may load this module once for each route, and again after each edit. */
export function getScheduler() {
  globalThis.jobScheduler ??= new Scheduler({ store: sqliteStore(process.env.JOBS_DB ?? "jobs.db") });
  return globalThis.jobScheduler;
}

export function startJobs() {
  const scheduler = getScheduler();
  scheduler.task("remind", ({ text }) => console.log(`Reminder: ${text}`));
  scheduler
    .every()
    .second.named("heartbeat")
    .do(() => console.log("Heartbeat"));
  scheduler.start();
}

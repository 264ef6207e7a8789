// One Cron Trigger wakes this Worker each minute, and it runs the jobs that fell due in that minute.
import { env } from "cloudflare:workers";
import { Scheduler } from "@everydo/schedule";

const MINUTE = 60_000;

// A run has the same id wherever it is started, so a trigger that comes twice leaves one record.
const record = (run) => env.RUNS.put(run.id, `${run.scheduledAt.toISOString()} ${run.job.name}`);

function createScheduler() {
  const scheduler = new Scheduler({ zone: "Europe/Berlin" });
  scheduler.every(15).minutes.aligned().named("poll").timeout("30s").do(record);
  scheduler.every().month.on("last fri").at("18:00").named("invoices").retry(2).do(record);
  return scheduler;
}

export default {
  async scheduled({ scheduledTime }) {
    const minute = scheduledTime - (scheduledTime % MINUTE);
    await createScheduler().runBetween(minute - MINUTE, minute);
  },

  fetch: () => Response.json(createScheduler().getJobs()),
};

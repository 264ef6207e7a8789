// A worker that runs the reminders which sqlite-web.mjs adds to the same file. Start as many as you like.
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";

const scheduler = new Scheduler({ store: sqliteStore(process.argv[2] ?? "jobs.db"), concurrency: 10 });

scheduler.task("remind", ({ userId }) => console.log("reminding user", userId));

// A job that is declared in code.
scheduler
  .every()
  .hour.named("report failures")
  .do(async () => {
    for await (const job of scheduler.findJobs({ failed: true })) console.log(job.name, "failed:", job.lastError);
  });

scheduler.start({ keepAlive: true });
process.once("SIGTERM", () => scheduler.stop({ timeout: "20s" }));

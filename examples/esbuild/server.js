// A server that is bundled into one file. Its jobs are kept in Redis if REDIS_URL is set, and else in SQLite.
import { createServer } from "node:http";
import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
import { sqliteStore } from "@everydo/schedule/sqlite";

const { REDIS_URL, JOBS_DB = "jobs.db", PORT = 3000 } = process.env;
const scheduler = new Scheduler(
  REDIS_URL ? { engine: bullmq({ queue: "jobs", connection: REDIS_URL }) } : { store: sqliteStore(JOBS_DB) },
);

scheduler
  .every()
  .second.named("count")
  .state({ count: 0 })
  .do(({ state }) => console.log(`count ${++state.count}`));
scheduler.start();

const server = createServer((_request, response) => {
  response.setHeader("content-type", "application/json").end(JSON.stringify(scheduler.getJobs()));
}).listen(Number(PORT), "127.0.0.1");

process.once("SIGTERM", () => {
  server.close();
  void scheduler.stop({ timeout: "20s" });
});

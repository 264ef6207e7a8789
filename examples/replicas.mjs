// Once across replicas. Start it in several terminals, with a Redis or PostgreSQL URL: each tick appears in one.
import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";

const [connection, duration = "30s"] = process.argv.slice(2);
if (!connection) {
  console.error("Usage: node replicas.mjs redis://localhost:6379 [duration]");
  process.exit(1);
}

const scheduler = new Scheduler({ engine: bullmq({ queue: "everydo-example", connection }) });
scheduler
  .every()
  .second.named("tick")
  .do(({ id }) => console.log(`process ${process.pid} runs ${id}`));
await scheduler.runLoop({ for: duration });

import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";

export async function GET() {
  const scheduler = new Scheduler({ engine: bullmq({ queue: "jobs", connection: process.env.REDIS_URL }) });
  const ran = new Promise((resolve) => scheduler.after(0).seconds.do(scheduler.task("echo", resolve), "through Redis"));
  scheduler.start();
  return Response.json(await ran.finally(() => scheduler.stop()));
}

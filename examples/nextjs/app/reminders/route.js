import { ScheduleError } from "@everydo/schedule";
import { getScheduler } from "../../jobs.js";

/** Takes JSON such as { "text": "tea", "seconds": 180 }. */
export async function POST(request) {
  const { text, seconds } = await request.json();
  try {
    const job = await getScheduler().after(seconds).seconds.enqueue("remind", { text });
    return Response.json({ name: job.name }, { status: 201 });
  } catch (error) {
    if (!(error instanceof ScheduleError) || error.code === "STORE_FAILED") throw error;
    return Response.json({ error: error.message }, { status: 400 });
  }
}

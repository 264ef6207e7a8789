import { getScheduler } from "../../jobs.js";

export function GET() {
  const jobs = getScheduler().getJobs();
  return Response.json(jobs.map(({ name, nextRun, stats }) => ({ name, nextRun, runs: stats.runs })));
}

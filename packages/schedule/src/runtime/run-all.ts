import { sleep } from "../time/sleep.js";
import type { SchedulerContext } from "./context.js";
import { liftHalt, runNow } from "./control.js";
import type { JobEntry } from "./driver.js";
import { listJobs } from "./find.js";

/** Runs each job by hand, `delay` apart, until the scheduler stops. Gives the number of runs. */
export async function runEach(context: SchedulerContext, delay: number): Promise<number> {
  const runs: Promise<boolean>[] = [];
  const isLeftOut = (job: JobEntry) => job.phase !== "active" || !context.tasks.canRun(job);
  const stopping = new AbortController();
  const jobs = listJobs(context, undefined);
  const forget = context.loop.onStop(() => stopping.abort());
  liftHalt(context);
  for (const job of jobs) {
    if (delay > 0 && runs.length > 0 && !isLeftOut(job))
      await sleep(context.clock, delay, stopping.signal).catch(() => {});
    if (context.executor.isHalted || stopping.signal.aborted) break;
    if (!isLeftOut(job)) runs.push(runNow(context, job));
  }
  forget();
  return (await Promise.all(runs)).filter(Boolean).length;
}

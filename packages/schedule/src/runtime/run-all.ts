import { sleep } from "../time/sleep.js";
import type { Core } from "./core.js";

/** Runs each job by hand, `delay` apart, until the scheduler stops. Gives the number of runs. */
export async function runAll(core: Core, delay: number): Promise<number> {
  const runs: Promise<boolean>[] = [];
  const isLeftOut = ({ status }: { status: string }) => status === "paused" || status === "done";
  const stopping = new AbortController();
  const forget = core.loop.onStop(() => stopping.abort());
  core.wake();
  for (const job of core.jobs.list()) {
    if (delay > 0 && runs.length > 0 && !isLeftOut(job))
      await sleep(core.clock, delay, stopping.signal).catch(() => {});
    if (core.runner.halted || stopping.signal.aborted) break;
    if (!isLeftOut(job)) runs.push(job.runByHand());
  }
  forget();
  return (await Promise.all(runs)).filter(Boolean).length;
}

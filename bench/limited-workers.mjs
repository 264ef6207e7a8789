// Workers that drain the jobs of a task with limits, each in a process of its own.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { openScheduler, withBackend } from "./backends.mjs";
import { cpuTime, sleep, untilIdle } from "./support.mjs";

const SELF = fileURLToPath(import.meta.url);

/** The milliseconds that each of the two phases lasts. */
export const PHASE = 6000;

/** Gives the function that calls a worker in this process. */
function localWorker(scheduler) {
  const runs = [];
  const calls = {
    start({ limits, jobTime }) {
      const job = async () => {
        const start = Date.now();
        if (jobTime > 0) await sleep(jobTime);
        runs.push({ start, end: Date.now() });
      };
      scheduler.task("limited", job, limits);
      scheduler.start({ keepAlive: true });
    },
    untilIdle,
    cpuTime,
    stop: () => scheduler.stop().then(() => runs),
  };
  return async (name, options) => calls[name](options);
}

/** Gives the function that calls a worker in a new process. */
async function forkedWorker(address) {
  const child = fork(SELF, [JSON.stringify(address)]);
  await once(child, "message");
  return async (name, options) => {
    child.send({ name, options });
    const [{ result }] = await once(child, "message");
    return result;
  };
}

/**
 * Has `workers` drain a backlog with `perSecond` jobs for each second, in two phases: from their start, and again after
 * a pause in which they have come to rest. Gives all runs in the order of their starts, each phase's runs and end, and
 * the workers' CPU time for each run of the second. In memory there is only ever one worker.
 */
export function drain(backend, { workers, perSecond, ...options }) {
  return withBackend(backend, async (address) => {
    const scheduler = openScheduler(address);
    const length = perSecond * ((2 * PHASE) / 1000 + 4);
    await Promise.all(Array.from({ length }, () => scheduler.after(0).seconds.enqueue("limited", {})));
    const calls =
      backend === "memory"
        ? [localWorker(scheduler)]
        : await Promise.all(Array.from({ length: workers }, () => forkedWorker(address)));
    const callAll = (name) => Promise.all(calls.map((call) => call(name, options)));
    const totalCpu = async () => (await callAll("cpuTime")).reduce((total, each) => total + each);
    const phaseAfter = async (cause) => {
      const from = Date.now();
      await cause();
      await sleep(PHASE);
      return { from, until: Date.now() };
    };

    const first = await phaseAfter(() => callAll("start"));
    await scheduler.pauseTask("limited");
    await callAll("untilIdle");
    const cpuBefore = await totalCpu();
    const second = await phaseAfter(() => scheduler.resumeTask("limited"));
    const cpu = (await totalCpu()) - cpuBefore;
    const runs = (await callAll("stop")).flat().sort((a, b) => a.start - b.start);
    await scheduler.stop();

    const [started, resumed] = [first, second].map(({ from, until }) => ({
      runs: runs.filter(({ start }) => from <= start && start < until),
      until,
    }));
    return { runs, started, resumed, cpuPerRun: cpu / resumed.runs.length };
  });
}

if (process.argv[1] === SELF) {
  const call = localWorker(openScheduler(JSON.parse(process.argv[2])));
  process.on("message", async ({ name, options }) => process.send({ result: await call(name, options) }));
  process.once("disconnect", () => process.exit());
  process.send("ready");
}

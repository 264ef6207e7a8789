import assert from "node:assert/strict";
import { BACKENDS, openScheduler, withBackend } from "../backends.mjs";
import { commandRate, inFlight } from "../queues.mjs";
import { openDatabase } from "../sqlite-support.mjs";
import { cpuTime, memory, sleep, untilIdle } from "../support.mjs";

export const title =
  "A worker starts on due jobs of a task that is held at its limit, and one of another task behind them";
export const contenders = BACKENDS;
export const variants = ["100,000 held"];
export const repeats = 1;

const IDLE_SECONDS = 10;

/** Waits for `duration`, and gives the pages written to the file or the commands to the server in each second of it. */
async function trafficOf({ file, url }, duration) {
  if (url) return commandRate(url, duration);
  const database = file && openDatabase(file);
  database?.pragma("wal_checkpoint(TRUNCATE)");
  await sleep(duration);
  return database ? (database.pragma("wal_checkpoint(PASSIVE)")[0].log * 1000) / duration : 0;
}

export function measure(backend, variant) {
  const count = Number(variant.replace(/\D/g, ""));
  return withBackend(backend, async (address) => {
    const web = openScheduler(address);
    const worker = backend === "memory" ? web : openScheduler(address);
    const enqueue = (task) => web.after(0).seconds.enqueue(task, {});
    let [heldRuns, onOther] = [0, undefined];
    worker.task("held", () => heldRuns++, { rate: { max: 1, per: "1h" } });
    worker.task("other", () => onOther());

    /** The time from `cause` until the other task's job starts. */
    async function waitAfter(cause) {
      const began = performance.now();
      const started = new Promise((resolve) => {
        onOther = () => resolve(performance.now());
      });
      await cause();
      return (await started) - began;
    }

    await inFlight(count, () => enqueue("held"));
    await enqueue("other");
    memory();

    const [began, cpuAtStart] = [performance.now(), cpuTime()];
    const atStart = await waitAfter(() => worker.start({ keepAlive: true }));
    const soonAfter = [];
    for (let index = 0; index < 5; index++) soonAfter.push(await waitAfter(() => enqueue("other")));
    await untilIdle();
    const [settling, cpuWhenIdle] = [performance.now() - began - 1000, cpuTime()];
    const traffic = await trafficOf(address, IDLE_SECONDS * 1000);
    const idleCpu = cpuTime() - cpuWhenIdle;
    const later = await waitAfter(() => enqueue("other"));

    await Promise.all([web.stop(), worker.stop()]);
    assert.equal(heldRuns, 1);
    return {
      "ms until the other job starts": atStart,
      "ms for each of the next 5, at most": Math.max(...soonAfter),
      "ms for one when the worker is idle": later,
      "seconds until it is idle": settling / 1000,
      "seconds of CPU until then": (cpuWhenIdle - cpuAtStart) / 1000,
      "idle ms of CPU a second": idleCpu / IDLE_SECONDS,
      "idle pages written or commands sent a second": traffic,
    };
  });
}

import assert from "node:assert/strict";
import { openDatabase, scratchFile } from "../sqlite-support.mjs";
import { noop, timed } from "../support.mjs";

export const title = "Enqueue 50,000 one-off tasks in a SQLite file, each with a commit of its own, and run them";
export const repeats = 5;

const COUNT = 50_000;

async function everydo(database, { isNamed, concurrency }) {
  const { Scheduler } = await import("@everydo/schedule");
  const { sqliteStore } = await import("@everydo/schedule/sqlite");
  const scheduler = new Scheduler({ store: sqliteStore(database), concurrency });
  const now = scheduler.after(0).seconds;
  return {
    enqueue: (payload) => (isNamed ? now.named(`trial:${payload.userId}`) : now).enqueue("remind", payload),
    start(work) {
      scheduler.task("remind", work);
      scheduler.start();
    },
    stop: async () => (await scheduler.stop()) && scheduler.getJobs().length,
  };
}

// Each gives the functions that add a job, start a worker, and stop it and count the jobs that are left.
const libraries = {
  everydo: (database) => everydo(database, {}),
  "everydo, named, one at a time": (database) => everydo(database, { isNamed: true, concurrency: 1 }),
  async plainjob(database) {
    const { better, defineQueue, defineWorker, JobStatus } = await import("plainjob");
    const logger = { debug: noop, info: noop, warn: noop, error: console.error };
    const queue = defineQueue({ connection: better(database), logger });
    let worker;
    return {
      enqueue: (payload) => queue.add("remind", payload),
      start(work) {
        worker = defineWorker("remind", ({ data }) => work(JSON.parse(data)), { queue, logger });
        void worker.start();
      },
      stop: async () => (await worker.stop()) ?? queue.countJobs({ status: JobStatus.Pending }),
    };
  },
};

export const contenders = Object.keys(libraries);

export async function measure(name) {
  const { enqueue, start, stop } = await libraries[name](openDatabase(scratchFile()));
  const enqueuing = await timed(async () => {
    for (let userId = 1; userId <= COUNT; userId++) await enqueue({ userId });
  });
  let [runs, sum] = [0, 0];
  const running = await timed(
    () =>
      new Promise((resolve) =>
        start(async ({ userId }) => {
          sum += userId;
          if (++runs === COUNT) resolve();
        }),
      ),
  );
  assert.deepEqual([await stop(), sum], [0, (COUNT * (COUNT + 1)) / 2]);
  return { "enqueued a second": (COUNT * 1000) / enqueuing, "run a second": (COUNT * 1000) / running };
}

// Other job queues for PostgreSQL, behind the calls of queues.mjs. Each has 5 connections, and runs 100 jobs at a time.
import pg from "pg";
import { noop } from "./support.mjs";

const CONNECTIONS = 5;
const CONCURRENCY = 100;

/** graphile-worker. Its default takes and completes one job with each statement. */
async function graphile(url, batching) {
  const { Logger, makeWorkerUtils, run } = await import("graphile-worker");
  // A connection that is still closing when the server stops gives an error.
  const pgPool = new pg.Pool({ connectionString: url, max: CONNECTIONS }).on("error", noop);
  pgPool.on("connect", (client) => client.on("error", noop));
  const shared = { pgPool, logger: new Logger(() => noop) };
  const utils = await makeWorkerUtils(shared);
  await utils.migrate();
  let runner;
  return {
    add: (userId, delay) =>
      utils.addJob("remind", { userId }, { jobKey: `trial:${userId}`, runAt: new Date(Date.now() + delay) }),
    work(onRun) {
      const taskList = { remind: async ({ userId }) => void onRun(userId) };
      const options = { ...shared, concurrency: CONCURRENCY, noHandleSignals: true, preset: { worker: batching } };
      runner = run({ ...options, taskList });
    },
    async close() {
      await (await runner)?.stop();
      await utils.release();
      await pgPool.end();
    },
  };
}

/** pg-boss, which fetches and completes 100 jobs with one statement each, and does not rest after a full batch. */
async function pgBoss(url) {
  const { PgBoss } = await import("pg-boss");
  const boss = await new PgBoss({ connectionString: url, max: CONNECTIONS }).start();
  await boss.createQueue("remind");
  return {
    add: (userId, delay) => boss.send("remind", { userId }, { startAfter: new Date(Date.now() + delay) }),
    work(onRun) {
      const options = { batchSize: CONCURRENCY, burstWhenBatchFull: true, pollingIntervalSeconds: 0.5 };
      boss.work("remind", options, (jobs) => Promise.all(jobs.map(async ({ data }) => void onRun(data.userId))));
    },
    close: () => boss.stop(),
  };
}

export const POSTGRES_QUEUES = {
  "graphile-worker": (url) => graphile(url, {}),
  // It holds 500 jobs beside those that it runs.
  "graphile-worker, batched": (url) =>
    graphile(url, { localQueue: { size: 500 }, completeJobBatchDelay: 0, failJobBatchDelay: 0 }),
  "pg-boss": pgBoss,
};

// Other job queues for PostgreSQL, behind the calls of queues.mjs. Each has 5 connections, and runs 100 jobs at a time.

const CONNECTIONS = 5;
const CONCURRENCY = 100;

/** graphile-worker. Its default takes and completes one job with each statement. */
async function graphile(url, batching) {
  const { Logger, makeWorkerUtils, run } = await import("graphile-worker");
  const shared = { connectionString: url, maxPoolSize: CONNECTIONS, logger: new Logger(() => () => {}) };
  let utils = await makeWorkerUtils(shared);
  await utils.migrate();
  let runner;
  return {
    add: (userId, delay) =>
      utils.addJob("remind", { userId }, { jobKey: `trial:${userId}`, runAt: new Date(Date.now() + delay) }),
    work(onRun) {
      const taskList = { remind: async ({ userId }) => void onRun(userId) };
      const options = { ...shared, concurrency: CONCURRENCY, noHandleSignals: true, preset: { worker: batching } };
      runner = utils.release().then(() => run({ ...options, taskList }));
      utils = undefined;
    },
    async close() {
      await utils?.release();
      await (await runner)?.stop();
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

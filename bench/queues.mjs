// everydo's engine and plain BullMQ behind the same few calls, and what a server can tell about them.
import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
import { createPostgresBackend, Queue, runMigrations, Worker } from "bullmq";
import { Redis } from "ioredis";
import pg from "pg";
import { POSTGRES_QUEUES } from "./postgres-queues.mjs";
import { sleep } from "./support.mjs";

const CONCURRENCY = 100;

const isPostgres = (url) => url.startsWith("postgres");

function everydo(url) {
  const scheduler = new Scheduler({ engine: bullmq({ queue: "jobs", connection: url }), zone: "UTC" });
  return {
    add: (userId, delay) => scheduler.after(delay).milliseconds.named(`trial:${userId}`).enqueue("remind", { userId }),
    repeat: (userId, period) =>
      scheduler.every(period).milliseconds.named(`digest:${userId}`).enqueue("remind", { userId }),
    has: async (userId) => (await scheduler.findJob(`trial:${userId}`)) !== undefined,
    work(onRun) {
      scheduler.task("remind", async ({ userId }) => onRun(userId));
      scheduler.start();
    },
    close: () => scheduler.stop(),
  };
}

/** On PostgreSQL it gets one pool of 5, which is as many connections as everydo has. */
async function plain(url) {
  const pool = isPostgres(url) && new pg.Pool({ connectionString: url, options: "-c search_path=bullmq", max: 5 });
  if (pool) {
    const client = await pool.setMaxListeners(0).connect();
    await runMigrations(client).finally(() => client.release());
  }
  const connection = pool || { url };
  const backend = pool ? createPostgresBackend : undefined;
  const queue = new Queue("jobs", { connection }, backend);
  let worker;
  return {
    add: (userId, delay) => queue.add("remind", { userId }, { jobId: `trial-${userId}`, delay }),
    repeat: (userId, every) =>
      queue.upsertJobScheduler(`digest-${userId}`, { every }, { name: "remind", data: { userId } }),
    has: async (userId) => (await queue.getJob(`trial-${userId}`)) !== undefined,
    work(onRun) {
      const options = { connection, concurrency: CONCURRENCY, removeOnComplete: { count: 0 } };
      worker = new Worker("jobs", async ({ data }) => onRun(data.userId), options, backend);
    },
    async close() {
      await Promise.all([worker?.close(), queue.close()]);
      if (pool) await pool.end();
    },
  };
}

/** Opens a contender. Plain BullMQ is at its leanest: the worker removes finished jobs, so no job carries that option. */
export function open(contender, url) {
  return { everydo, BullMQ: plain, ...POSTGRES_QUEUES }[contender](url);
}

/** Calls `work` with each index below `count`, 100 at a time. */
export async function inFlight(count, work) {
  let next = 0;
  const lane = async () => {
    while (next < count) await work(next++);
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, lane));
}

async function ask(url, redisCommand, sql) {
  if (!isPostgres(url)) {
    const client = new Redis(url);
    return client.call(...redisCommand).finally(() => client.disconnect());
  }
  const client = new pg.Client(url);
  await client.connect();
  return Number((await client.query(sql).finally(() => client.end())).rows[0].value);
}

/** The bytes that the server uses: Redis's memory, or the database's size. */
export async function serverBytes(url) {
  // Redis frees the old table of a hash that has grown only in the background.
  await sleep(300);
  const answer = await ask(url, ["INFO", "memory"], "SELECT pg_database_size('postgres') AS value");
  return isPostgres(url) ? answer : Number(/used_memory:(\d+)/.exec(answer)[1]);
}

/** Calls `work`, and gives the µs of CPU that Redis has spent on each of `count` runs, as a figure. PostgreSQL does not tell. */
export async function redisCost(url, count, work) {
  const seconds = async () =>
    [...(await ask(url, ["INFO", "cpu"])).matchAll(/used_cpu_(?:sys|user):([\d.]+)/g)].reduce(
      (sum, [, each]) => sum + Number(each),
      0,
    );
  const before = isPostgres(url) ? undefined : await seconds();
  await work();
  return before === undefined ? {} : { "µs of server CPU a run": (((await seconds()) - before) * 1e6) / count };
}

/** How many connections the server has, beside the one that asks. */
export async function connections(url) {
  const sql = "SELECT count(*) AS value FROM pg_stat_activity WHERE backend_type = 'client backend'";
  const answer = await ask(url, ["INFO", "clients"], sql);
  return (isPostgres(url) ? answer : Number(/connected_clients:(\d+)/.exec(answer)[1])) - 1;
}

/** How many commands a second the server gets over `duration`: on Redis also those inside scripts, on PostgreSQL statements. */
export async function commandRate(url, duration) {
  let count = 0;
  if (isPostgres(url)) {
    const { query } = pg.Client.prototype;
    pg.Client.prototype.query = function (...args) {
      count++;
      return query.apply(this, args);
    };
    await sleep(duration);
    pg.Client.prototype.query = query;
  } else {
    const client = new Redis(url);
    const total = async () => Number(/total_commands_processed:(\d+)/.exec(await client.info("stats"))[1]);
    const before = await total();
    await sleep(duration);
    count = (await total()) - before - 1;
    client.disconnect();
  }
  return (count * 1000) / duration;
}

import { createHash, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { runMigrations } from "bullmq";
import { Redis } from "ioredis";
import pg from "pg";
import { onTestFinished } from "vitest";

const idOf = (name) => createHash("sha256").update(name).digest("base64url").slice(0, 16);

/** A waiting one-off, as format 2 packs it. */
function packed(revision, name, { task = "work", tags, at = Date.UTC(2099, 0, 1) }) {
  const schedule = `once ${new Date(at).toISOString()}`;
  const rest = tags ? { policy: { tags } } : {};
  return { at, text: JSON.stringify([2, revision, name, schedule, Date.now(), at, null, task, rest]) };
}

async function onRedis(url, queue) {
  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  const key = (name) => `bull:${queue}:${name}`;
  const put = (id, { at, text }) =>
    client
      .multi()
      .hset(key(id), "data", text)
      .zadd(key("delayed"), at * 4096, id)
      .sadd(key("ids"), id);
  const notify = (steps, notice) => steps.xadd(key("notices"), "MAXLEN", "~", 5000, "*", "text", notice).exec();
  return {
    add: (id, job) => put(id, job).exec(),
    change: (id, job, revision) => notify(put(id, job), `${id} ${revision}`),
    remove: (id) => notify(client.multi().del(key(id)).zrem(key("delayed"), id).srem(key("ids"), id), `${id} removed`),
  };
}

async function onPostgres(url, queue) {
  const pool = new pg.Pool({ connectionString: url, options: "-c search_path=bullmq", max: 1 });
  onTestFinished(() => pool.end());
  const client = await pool.connect();
  await runMigrations(client).finally(() => client.release());
  const insert = `INSERT INTO job (queue, id, seq, name, state, data, added_at_ms, process_at_ms)
    VALUES ($1, $2, nextval('job_seq'), 'everydo', 'delayed', to_jsonb($3::text), 0, $4)`;
  const update = "UPDATE job SET data = to_jsonb($3::text), process_at_ms = $4 WHERE queue = $1 AND id = $2";
  return {
    add: (id, { at, text }) => pool.query(insert, [queue, id, text, at]),
    change: (id, { at, text }) => pool.query(update, [queue, id, text, at]),
    remove: (id) => pool.query("DELETE FROM job WHERE queue = $1 AND id = $2", [queue, id]),
  };
}

/** Writes one-offs as the first release with format 2 does, which knows no catalog and no index of tags. */
export async function earlierRelease(url, queue) {
  const writes = await (url.startsWith("redis") ? onRedis : onPostgres)(url, `${queue}-everydo-2`);
  const write =
    (how) =>
    (name, job = {}) => {
      const revision = randomUUID().slice(0, 8);
      return how(idOf(name), packed(revision, name, job), revision);
    };
  return { add: write(writes.add), change: write(writes.change), remove: (name) => writes.remove(idOf(name)) };
}

/** Puts a fixture in the place of all that a server has. Its lines are Redis commands, or PostgreSQL tables with a row. */
export async function loadFixture(server, format) {
  const isRedis = server.url.startsWith("redis");
  const file = new URL(`../fixtures/bullmq-v${format}-${isRedis ? "redis" : "postgres"}.jsonl`, import.meta.url);
  const lines = readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  if (isRedis) {
    for (const command of [["FLUSHALL"], ...lines]) await server.send(...command);
    return;
  }
  const client = new pg.Client(server.url);
  await client.connect();
  await runMigrations(client);
  await client.query("TRUNCATE bullmq.job, bullmq.meta, bullmq.event CASCADE");
  for (const [name, row] of lines) {
    const table = `bullmq.${name}`;
    await client.query(`INSERT INTO ${table} SELECT * FROM jsonb_populate_record(NULL::${table}, $1)`, [row]);
  }
  await client.end();
}

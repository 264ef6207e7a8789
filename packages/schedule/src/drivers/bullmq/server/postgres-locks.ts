import { systemClock } from "../../../time/system-clock.js";
import { IS_LOCKED, type Query } from "./postgres-statement.js";
import type { Batch, LockKeeper } from "./table.js";

// Jobs that are "waiting" have stalled, or BullMQ has found them due. The last row of the answer is no job.
const TAKE = `WITH limits AS (
  SELECT FROM meta WHERE queue = $1 AND field IN ('paused', 'concurrency', 'max') AND (field <> 'paused' OR value = '1')
), locked AS (
  SELECT * FROM (SELECT ctid AS address FROM job WHERE queue = $1 AND state = 'waiting'
    ORDER BY priority, seq LIMIT $2 FOR UPDATE SKIP LOCKED) waiting WHERE NOT EXISTS (SELECT FROM limits)
  UNION ALL
  SELECT * FROM (SELECT ctid FROM job WHERE queue = $1 AND state = 'delayed' AND process_at_ms <= $4
    ORDER BY process_at_ms LIMIT $2 FOR UPDATE SKIP LOCKED) due WHERE NOT EXISTS (SELECT FROM limits)
  LIMIT $2
), taken AS (
  UPDATE job SET state = 'active', lock_token = $3, processed_at_ms = $4, locked_until_ms = $5
  WHERE ctid = ANY (ARRAY(SELECT address FROM locked)) RETURNING id, data, stalled_count, process_at_ms, seq
)
(SELECT id, data, stalled_count > 0 AS "isStalled", NULL::bigint AS "nextDue" FROM taken ORDER BY process_at_ms, seq)
UNION ALL
SELECT NULL, NULL, NULL, (SELECT process_at_ms FROM job WHERE queue = $1 AND state = 'delayed' AND process_at_ms > $4
  ORDER BY process_at_ms LIMIT 1) WHERE NOT EXISTS (SELECT FROM limits)`;

// It gives the locks that are lost. A row that it skips is left to the next renewal, and cannot be recovered while it is locked.
const RENEW = `WITH input AS (
  SELECT * FROM unnest($2::text[], $3::text[]) AS input (id, token)
), locked AS (
  SELECT address FROM input, LATERAL (SELECT ctid AS address FROM job
    WHERE queue = $1 AND id = input.id AND lock_token = input.token FOR UPDATE SKIP LOCKED) job
), renewed AS (
  UPDATE job SET locked_until_ms = $4 FROM locked WHERE ${IS_LOCKED}
)
SELECT id FROM input WHERE (SELECT lock_token FROM job WHERE queue = $1 AND id = input.id) IS DISTINCT FROM token`;

const RECOVER = `UPDATE job SET state = 'waiting', lock_token = NULL, locked_until_ms = NULL, stalled_marked = false,
  stalled_count = stalled_count + 1, seq = nextval('job_seq')
WHERE ctid = ANY (ARRAY(
  SELECT ctid FROM job WHERE queue = $1 AND state = 'active' AND locked_until_ms < $2 FOR UPDATE SKIP LOCKED
)) RETURNING id, pg_notify('bullmq_jobs', $1)`;

/** Takes jobs, renews their locks and frees those that have stalled, each in one statement for many. */
export class PostgresLocks implements LockKeeper {
  readonly #query: Query;
  readonly #queue: string;
  readonly #lockDuration: number;

  constructor(query: Query, queue: string, lockDuration: number) {
    this.#query = query;
    this.#queue = queue;
    this.#lockDuration = lockDuration;
  }

  async take(count: number, token: string): Promise<Batch | undefined> {
    const takenAt = systemClock.now();
    type Found = { id: string | null; data: unknown; isStalled: boolean; nextDue: string | null };
    const rows = await this.#query<Found>(TAKE, [this.#queue, count, token, takenAt, takenAt + this.#lockDuration]);
    const summary = rows.find(({ id }) => id === null);
    const jobs = rows.flatMap(({ id, data, isStalled }) =>
      id === null ? [] : { row: { id, data, takenAt }, isStalled },
    );
    return summary && { jobs, nextDue: Number(summary.nextDue ?? Infinity) };
  }

  async extendLocks(ids: string[], tokens: string[], duration: number): Promise<string[]> {
    const values = [this.#queue, ids, tokens, systemClock.now() + duration];
    return (await this.#query<{ id: string }>(RENEW, values)).map(({ id }) => id);
  }

  /** BullMQ's own check reads every row of the queue, and writes every active one twice. */
  async moveStalledJobsToWait(): Promise<string[]> {
    return (await this.#query<{ id: string }>(RECOVER, [this.#queue, systemClock.now()])).map(({ id }) => id);
  }
}

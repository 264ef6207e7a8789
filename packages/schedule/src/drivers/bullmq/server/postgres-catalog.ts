import { type Catalog, END, type Filing, keyOf, type Page, pageOf, type Seen } from "./catalog.js";
import { IS_LOCKED, type Query, untilUnlocked } from "./postgres-statement.js";
import { REVISION_LENGTH } from "./table.js";

// A job's entry and its revision are its BullMQ name, so they go with the row, whoever removes that. Two indexes of ours
// lie over the names. Without them the same statements give the same answers, but read the whole queue.

/** The revision in a job's data. */
export const REVISION: string = `substr(data #>> '{}', 5, ${REVISION_LENGTH})`;

/** The condition for an unfiled job. In this form the planner expects few, also without statistics. */
export const IS_UNFILED: string = `strpos(name, '@' || ${REVISION}) = 0`;

/** Other queues in the same table pay nothing for the indexes, and BullMQ's own statements never use them. */
const IS_OURS = "queue LIKE '%-everydo-2'";

/** The indexes on BullMQ's table of jobs, by name. */
export const INDEXES: Record<string, string> = {
  everydo_catalog_idx: `(queue, name COLLATE "C") WHERE ${IS_OURS}`,
  everydo_unfiled_idx: `(queue, id) WHERE ${IS_OURS} AND ${IS_UNFILED}`,
};

/** An index of ids is rows of BullMQ's `meta` table, under a queue name of its own. */
export function indexName(queue: string, index: string): string {
  return `${queue}:ids:${index}`;
}

/** The BullMQ name of a job. */
export function nameOf({ id, revision }: Seen, filing: Filing): string {
  return `${keyOf(filing)}${id}@${revision}`;
}

/** The part of a `WITH` that puts each `id` of a part in its `joins`. It writes a row that is there too, so that no drop takes it. */
export function joinPart(from: string): string {
  return `joined AS (INSERT INTO meta (queue, field, value)
    SELECT unnest(joins), id, '' FROM ${from} ON CONFLICT (queue, field) DO UPDATE SET value = '')`;
}

/** Without the index every page would read the whole queue, so then there is only one. */
const LIMIT = "LIMIT CASE WHEN to_regclass('everydo_catalog_idx') IS NOT NULL THEN $4::int END";

const PAGE = `SELECT entry FROM unnest($2::text[]) AS section, LATERAL (
  SELECT split_part(substr(name, length(section) + 1), '@', 1) COLLATE "C" AS entry FROM job
  WHERE queue = $1 AND ${IS_OURS} AND name COLLATE "C" > section || $3 AND name COLLATE "C" < section || '${END}'
  ORDER BY name COLLATE "C" ${LIMIT}
) job ORDER BY entry ${LIMIT}`;

const UNFILED = `SELECT id FROM job WHERE queue = $1 AND ${IS_OURS} AND ${IS_UNFILED} AND id > $2 ORDER BY id LIMIT $3`;

// It gives the jobs that it has skipped.
const FILE = `WITH input AS (
  SELECT * FROM json_to_recordset($2::json) AS input (id text, new_name text, stamp bigint, joins text[])
), locked AS (
  SELECT input.*, address FROM input, LATERAL (SELECT ctid AS address FROM job
    WHERE queue = $1 AND id = input.id AND ${IS_UNFILED} FOR UPDATE SKIP LOCKED) job
), filed AS (
  UPDATE job SET name = new_name, added_at_ms = stamp FROM locked WHERE ${IS_LOCKED} RETURNING locked.*
), ${joinPart("filed")}
SELECT id FROM input
WHERE CASE WHEN id NOT IN (SELECT id FROM filed) THEN (SELECT ${IS_UNFILED} FROM job WHERE queue = $1 AND id = input.id) END`;

const DROP = `DELETE FROM meta WHERE ctid = ANY (ARRAY(
  SELECT address FROM unnest($3::text[], $4::text[]) AS input (id, revision),
    LATERAL (SELECT ctid AS address FROM meta WHERE queue = $2 AND field = input.id FOR UPDATE SKIP LOCKED) meta
  WHERE coalesce((SELECT ${REVISION} FROM job WHERE queue = $1 AND id = input.id), '') = revision
))`;

/** A queue's catalog on PostgreSQL. */
export function postgresCatalog(query: Query, queue: string): Catalog {
  return {
    async page(sections, from, size): Promise<Page> {
      const rows = await query<{ entry: string }>(PAGE, [queue, sections, from ?? "", size]);
      return pageOf(
        rows.map(({ entry }) => entry),
        size,
      );
    },

    async unfiled(from, size): Promise<Page> {
      const rows = await query<{ id: string }>(UNFILED, [queue, from ?? "", size]);
      return { ids: rows.map(({ id }) => id), next: rows[size - 1]?.id };
    },

    file(jobs) {
      let left = jobs.map((job) => ({
        id: job.id,
        new_name: nameOf(job, job),
        stamp: job.timestamp,
        joins: job.indexes.map((index) => indexName(queue, index)),
      }));
      return untilUnlocked(async () => {
        const skipped = new Set((await query<{ id: string }>(FILE, [queue, JSON.stringify(left)])).map(({ id }) => id));
        left = left.filter(({ id }) => skipped.has(id));
        return left.length === 0;
      });
    },

    async drop(index, jobs) {
      await query(DROP, [
        queue,
        indexName(queue, index),
        jobs.map(({ id }) => id),
        jobs.map(({ revision }) => revision),
      ]);
    },
  };
}

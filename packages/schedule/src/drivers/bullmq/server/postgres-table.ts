import type { EventEmitter } from "node:events";
import { systemClock } from "../../../time/system-clock.js";
import type { Catalog, Page } from "./catalog.js";
import { indexName, postgresCatalog } from "./postgres-catalog.js";
import { PostgresLocks } from "./postgres-locks.js";
import { type Query, Values } from "./postgres-statement.js";
import { CHANNEL, writeParts, writer } from "./postgres-write.js";
import type { QueueNames } from "./server.js";
import { type Batch, type Leases, MOST_BYTES, type OldRows, type OldTable, type Row, type Table } from "./table.js";

/** A connection of its own. */
export interface Listener extends EventEmitter {
  query(text: string): Promise<unknown>;
  release(): void;
}

/** A queue's jobs on PostgreSQL. */
export class PostgresTable implements Table {
  readonly old: OldTable;
  readonly catalog: Catalog;
  readonly lockKeeper: PostgresLocks;
  readonly write: Table["write"];
  readonly #query: Query;
  readonly #queue: string;
  readonly #openListener: () => Promise<Listener>;

  constructor(query: Query, names: QueueNames, lockDuration: number, openListener: () => Promise<Listener>) {
    this.#query = query;
    this.#queue = names.current;
    this.#openListener = openListener;
    this.old = oldTable(query, names);
    this.catalog = postgresCatalog(query, names.current);
    this.lockKeeper = new PostgresLocks(query, names.current, lockDuration);
    this.write = writer(query, names.current);
  }

  async read(ids: readonly string[]): Promise<(Row | undefined)[]> {
    const rows = await this.#query<{ id: string; data: unknown; taken: string | null }>(
      `SELECT id, data, taken FROM (
         SELECT id, data, processed_at_ms AS taken, number,
           sum(octet_length(data #>> '{}')) OVER (ORDER BY number ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS before
         FROM unnest($2::text[]) WITH ORDINALITY AS wanted (id, number)
         LEFT JOIN LATERAL (SELECT data, processed_at_ms FROM job WHERE queue = $1 AND id = wanted.id LIMIT 1) job ON true
       ) found WHERE coalesce(before, 0) <= ${MOST_BYTES} ORDER BY number`,
      [this.#queue, ids],
    );
    return rows.map(({ id, data, taken }) =>
      data ? { id, data, takenAt: taken ? Number(taken) : undefined } : undefined,
    );
  }

  async page(index: string | undefined, from: string | undefined, size: number): Promise<Page> {
    const rows = await this.#query<{ id: string }>(
      index
        ? "SELECT field AS id FROM meta WHERE queue = $1 AND field > $2 ORDER BY field LIMIT $3"
        : "SELECT id FROM job WHERE queue = $1 AND id > $2 ORDER BY id LIMIT $3",
      [index ? indexName(this.#queue, index) : this.#queue, from ?? "", size],
    );
    return { ids: rows.map(({ id }) => id), next: rows[size - 1]?.id };
  }

  take(count: number, token: string): Promise<Batch | undefined> {
    return this.lockKeeper.take(count, token);
  }

  async lease(token: string, end: number, forgetBefore: number, notice?: string): Promise<Leases> {
    // The last part sees the leases as they were before this statement.
    const rows = await this.#query<{ field: string; value: string }>(
      `WITH renewed AS (
         INSERT INTO meta (queue, field, value) VALUES ($1, $2, $3) ON CONFLICT (queue, field) DO UPDATE SET value = $3
         RETURNING CASE WHEN $5::text IS NOT NULL THEN pg_notify('${CHANNEL}', $5) END
       ), forgotten AS (
         DELETE FROM meta WHERE queue = $1 AND field <> $2 AND CASE WHEN queue = $1 THEN value::bigint <= $4 END
       )
       SELECT field, value FROM renewed, meta WHERE queue = $1`,
      [`${this.#queue}:replicas`, token, String(end), forgetBefore, notice && `${this.#queue} ${notice}`],
    );
    const ends = new Map(rows.map(({ field, value }) => [field, Number(value)]));
    return { isNew: !ends.has(token), ends: ends.set(token, end) };
  }

  /** PostgreSQL notifies every worker of every job. */
  async wakeWorker(): Promise<void> {}

  async notify(notices: readonly string[]): Promise<void> {
    await this.#query(`SELECT pg_notify('${CHANNEL}', $1 || ' ' || notice) FROM unnest($2::text[]) notice`, [
      this.#queue,
      notices,
    ]);
  }

  async listen(hear: (notice: string | undefined) => void): Promise<never> {
    const start = `${this.#queue} `;
    const listener = await this.#openListener();
    return new Promise<never>((_, reject) => {
      listener.on("error", reject).on("notification", ({ payload }: { payload: string }) => {
        if (payload.startsWith(start)) hear(payload.slice(start.length));
      });
      listener.query(`LISTEN ${CHANNEL}`).then(() => hear(undefined), reject);
    }).finally(() => listener.release());
  }
}

function oldTable(query: Query, { current, oldDefinitions, oldProgress }: QueueNames): OldTable {
  return {
    async list(limit) {
      const rows = await query<{ id: string }>(
        `(SELECT id FROM job WHERE queue = $1 AND state = 'delayed' LIMIT $3)
         UNION (SELECT id FROM job WHERE queue = $2 LIMIT $3)`,
        [oldDefinitions, oldProgress, limit],
      );
      return rows.map(({ id }) => id);
    },

    async read(id): Promise<OldRows | undefined> {
      const rows = await query<{ queue: string; name: string; text: string; locked: boolean | null }>(
        "SELECT queue, name, data::text AS text, locked_until_ms > $4 AS locked FROM job WHERE queue IN ($1, $2) AND id = $3",
        [oldDefinitions, oldProgress, id, systemClock.now()],
      );
      if (!rows[0]) return undefined;
      const [definition, progress] = [oldDefinitions, oldProgress].map((name) =>
        rows.find(({ queue }) => queue === name),
      );
      return {
        id,
        name: rows[0].name,
        definition: definition?.text,
        progress: progress?.text,
        isLocked: !!progress?.locked,
      };
    },

    async pause() {
      await query("INSERT INTO meta (queue, field, value) VALUES ($1, 'paused', '1') ON CONFLICT DO NOTHING", [
        oldProgress,
      ]);
    },

    async retire({ id, definition, progress }, mark, write) {
      const values = new Values();
      const [definitions, progresses, ofId] = [oldDefinitions, oldProgress, id].map((text) => values.add(text));
      const isStill = (queue: string | undefined, text: string | undefined) =>
        `(SELECT data::text FROM old WHERE queue = ${queue}) IS NOT DISTINCT FROM ${values.add(text)}`;
      const isUnchanged = `${isStill(definitions, definition)} AND ${isStill(progresses, progress)}
        AND NOT EXISTS (SELECT FROM old WHERE locked_until_ms > ${values.add(systemClock.now(), "bigint")})`;
      const parts = [
        `old AS (SELECT * FROM job WHERE queue IN (${definitions}, ${progresses}) AND id = ${ofId} ORDER BY queue FOR UPDATE)`,
        ...(write ? writeParts(current, [write], isUnchanged, values) : [`written AS (SELECT WHERE ${isUnchanged})`]),
        `marked AS (UPDATE job SET data = ${values.add(mark)}::jsonb, state = 'completed', finished_at_ms = 0
          FROM written WHERE queue = ${definitions} AND job.id = ${ofId})`,
        `retired AS (DELETE FROM job USING written WHERE queue = ${progresses} AND job.id = ${ofId})`,
      ];
      return (await query(`WITH ${parts.join(", ")} SELECT FROM written`, values.list)).length > 0;
    },
  };
}

import { systemClock } from "../../../time/system-clock.js";
import { REVISION_LENGTH, type Write } from "./table.js";

// A write is one statement, whose condition is on the row that it changes. PostgreSQL checks that again after it has
// waited for another writer, so no transaction is needed. A conflict is "no rows", since an error costs a connection.

/** The channel of the notices. Each begins with its queue's name and a space. */
export const CHANNEL = "everydo";

/** The values of one statement. */
export class Values {
  readonly list: unknown[] = [];

  /** Gives the placeholder for a value. */
  add(value: unknown, type: "text" | "bigint" | "text[]" = "text"): string {
    return `$${this.list.push(value ?? null)}::${type}`;
  }
}

/** An index is rows of BullMQ's `meta` table, under a queue name of its own. */
export function indexName(queue: string, index: string): string {
  return `${queue}:ids:${index}`;
}

function changeOfJob(queue: string, { id, expected, text, place }: Write, condition: string, values: Values): string {
  const [ofQueue, ofId] = [values.add(queue), values.add(id)];
  // As a JSON string, since jsonb refuses some text and reorders keys.
  const data = () => `to_jsonb(${values.add(text)})`;
  const time = (value: number | undefined) => values.add(value, "bigint");
  if (!expected) {
    const until = place.state === "delayed" ? place.until : 0;
    return `INSERT INTO job (queue, id, seq, name, state, data, added_at_ms, process_at_ms)
      SELECT ${ofQueue}, ${ofId}, nextval('job_seq'), 'everydo', 'delayed', ${data()}, ${time(systemClock.now())}, ${time(until)}
      WHERE ${condition} ON CONFLICT DO NOTHING`;
  }
  const where = `WHERE queue = ${ofQueue} AND id = ${ofId} AND ${condition}
    AND substr(data #>> '{}', 5, ${REVISION_LENGTH}) = ${values.add(expected.revision)}
    AND processed_at_ms IS NOT DISTINCT FROM ${time(expected.takenAt)}`;
  switch (place.state) {
    case "removed":
      return `DELETE FROM job ${where}`;
    case "same":
      return `UPDATE job SET data = ${data()} ${where}`;
    case "active":
      return `UPDATE job SET data = ${data()}, state = 'active', processed_at_ms = ${time(place.takenAt)},
        lock_token = ${values.add(place.token)}, locked_until_ms = ${time(place.takenAt + place.lockDuration)} ${where}`;
    case "delayed":
      // BullMQ delivers due jobs by seq, and counts deliveries in 32 bits.
      return `UPDATE job SET data = ${data()}, state = 'delayed', process_at_ms = ${time(place.until)},
        seq = nextval('job_seq'), processed_at_ms = NULL, lock_token = NULL, locked_until_ms = NULL,
        attempts_started = 0, stalled_count = 0, stalled_marked = false ${where}`;
  }
}

/** The parts of a `WITH` that make a write if `condition` holds. The part `written` then has a row. */
export function writeParts(queue: string, write: Write, condition: string, values: Values): string[] {
  const { id, joins, leaves, notice, place } = write;
  const names = (indexes: readonly string[]) =>
    values.add(
      indexes.map((index) => indexName(queue, index)),
      "text[]",
    );
  const notices: string[] = [];
  if (place.state === "delayed") notices.push(`pg_notify('bullmq_jobs', ${values.add(queue)})`);
  if (notice) notices.push(`pg_notify('${CHANNEL}', ${values.add(`${queue} ${notice}`)})`);
  const parts = [`written AS (${changeOfJob(queue, write, condition, values)} RETURNING ${notices.join(", ") || 1})`];
  if (joins.length > 0) {
    parts.push(`joined AS (INSERT INTO meta (queue, field, value)
      SELECT unnest(${names(joins)}), ${values.add(id)}, '' FROM written ON CONFLICT DO NOTHING)`);
  }
  if (leaves.length > 0) {
    parts.push(
      `gone AS (DELETE FROM meta USING written WHERE queue = ANY (${names(leaves)}) AND field = ${values.add(id)})`,
    );
  }
  return parts;
}

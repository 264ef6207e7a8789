import { batched } from "./batch.js";
import { IS_UNFILED, indexName, joinPart, nameOf, REVISION } from "./postgres-catalog.js";
import { IS_LOCKED, type Outcome, type Query, untilUnlocked, Values } from "./postgres-statement.js";
import { revisionIn, type Table, type Write } from "./table.js";

// A batch of writes is one statement, and each write holds or fails by itself. A conflict is no error, since an error
// costs a connection. Only an insert waits for another writer, so inserts go in batches of their own, in the order of their ids.

/** The channel of the notices. Each begins with its queue's name and a space. */
export const CHANNEL = "everydo";

/** Two at once leave a connection of the pool for takes and renewals. */
const BATCHES = { size: 50, atOnce: 2 };

/** The part `input`, with a row for each write. The texts are apart, so that they need no escapes: JSON has no line breaks. */
function inputPart(queue: string, writes: readonly Write[], values: Values): string {
  const names = (indexes: readonly string[]) =>
    indexes.length > 0 ? indexes.map((index) => indexName(queue, index)) : undefined;
  const fields = writes.map(({ id, expected, text, move, filing, joins, leaves, notice }) => ({
    id,
    revision: expected?.revision,
    was_taken_at: expected?.takenAt,
    move: move.state,
    until: move.state === "delayed" ? move.until : move.state === "active" ? move.takenAt + move.lockDuration : 0,
    taken_at: move.state === "active" ? move.takenAt : undefined,
    token: move.state === "active" ? move.token : undefined,
    new_name: nameOf({ id, revision: revisionIn(text) }, filing),
    stamp: filing.timestamp,
    indexes: names(filing.indexes),
    new_indexes: names(joins),
    leaves: names(leaves),
    notice: notice && `${queue} ${notice}`,
  }));
  const columns = `id text, revision text, was_taken_at bigint, move text, until bigint, taken_at bigint, token text,
    new_name text, stamp bigint, indexes text[], new_indexes text[], leaves text[], notice text`;
  return `input AS (SELECT * FROM ROWS FROM (
    json_to_recordset(${values.add(JSON.stringify(fields), "json")}) AS (${columns}),
    unnest(string_to_array(${values.add(writes.map(({ text }) => text).join("\n"))}, chr(10)))
  ) WITH ORDINALITY AS input (${columns.replace(/ (text|bigint)(\[])?/g, "")}, text, number))`;
}

/** The condition for the job that a row of `input` expects. */
const isExpected = (ofQueue: string): string => `job.queue = ${ofQueue} AND job.id = input.id
  AND ${REVISION} = input.revision AND job.processed_at_ms IS NOT DISTINCT FROM input.was_taken_at`;

// The data is a JSON string, since jsonb refuses some text and reorders keys.

function insertParts(ofQueue: string, condition: string): string[] {
  return [
    `inserted AS (INSERT INTO job (queue, id, seq, name, state, data, added_at_ms, process_at_ms)
      SELECT ${ofQueue}, id, seq, new_name, 'delayed', to_jsonb(text), stamp, until
      FROM (SELECT *, nextval('job_seq') AS seq FROM input) input WHERE ${condition} ORDER BY id COLLATE "C"
      ON CONFLICT DO NOTHING RETURNING id, data)`,
    "changed AS (SELECT input.*, indexes AS joins FROM inserted JOIN input ON input.id = inserted.id AND to_jsonb(text) = data)",
  ];
}

const UPDATE = "UPDATE job SET data = to_jsonb(text), name = new_name, added_at_ms = stamp";

const CHANGES: Record<Write["move"]["state"], string> = {
  removed: "DELETE FROM job USING locked",
  same: `${UPDATE} FROM locked`,
  active: `${UPDATE}, state = 'active', processed_at_ms = taken_at, lock_token = token,
    locked_until_ms = until FROM locked`,
  // BullMQ delivers due jobs by seq, and counts deliveries in 32 bits.
  delayed: `${UPDATE}, state = 'delayed', process_at_ms = until, seq = nextval('job_seq'),
    processed_at_ms = NULL, lock_token = NULL, locked_until_ms = NULL, attempts_started = 0, stalled_count = 0,
    stalled_marked = false FROM locked`,
};

function changeParts(ofQueue: string, writes: readonly Write[], condition: string): string[] {
  const moves = [...new Set(writes.map(({ move }) => move.state))];
  return [
    `locked AS (SELECT input.*, address, joins FROM input, LATERAL (
      SELECT ctid AS address, CASE WHEN ${IS_UNFILED} THEN indexes ELSE new_indexes END AS joins
      FROM job WHERE ${isExpected(ofQueue)} FOR UPDATE SKIP LOCKED) job WHERE ${condition})`,
    ...moves.map((move) => `${move} AS (${CHANGES[move]} WHERE ${IS_LOCKED} AND move = '${move}' RETURNING locked.*)`),
    `changed AS (${moves.map((move) => `TABLE ${move}`).join(" UNION ALL ")})`,
  ];
}

/**
 * The parts of a `WITH` that make writes if `condition` holds: all of them inserts, or none. The part `written` has a
 * row for each that has held, and must be read.
 */
export function writeParts(queue: string, writes: readonly Write[], condition: string, values: Values): string[] {
  const ofQueue = values.add(queue);
  const parts = [inputPart(queue, writes, values)];
  parts.push(...(writes[0]?.expected ? changeParts(ofQueue, writes, condition) : insertParts(ofQueue, condition)));
  parts.push(`written AS (SELECT number, id, joins, leaves,
    CASE WHEN move = 'delayed' THEN pg_notify('bullmq_jobs', ${ofQueue}) END AS workers,
    CASE WHEN notice IS NOT NULL THEN pg_notify('${CHANNEL}', notice) END AS replicas FROM changed)`);
  if (writes.some(({ filing }) => filing.indexes.length > 0)) parts.push(joinPart("written"));
  if (writes.some(({ leaves }) => leaves.length > 0)) {
    parts.push(`gone AS (DELETE FROM meta WHERE ctid = ANY (ARRAY(
      SELECT (SELECT ctid FROM meta WHERE queue = name AND field = id) FROM written, unnest(leaves) AS name)))`);
  }
  return parts;
}

const isWithdrawn = ({ call }: Write): boolean => call?.error !== undefined;

/** Sends the writes that have not been withdrawn. */
async function sendWanted(query: Query, queue: string, writes: Write[]): Promise<Outcome[]> {
  const wanted = writes.filter((write) => !isWithdrawn(write));
  const outcomes = wanted.length > 0 ? await sendWrites(query, queue, wanted) : [];
  return writes.map((write) => outcomes[wanted.indexOf(write)] ?? "conflict");
}

async function sendWrites(query: Query, queue: string, writes: Write[]): Promise<Outcome[]> {
  if (writes.some(isWithdrawn)) return sendWanted(query, queue, writes);
  let isDropped = false;
  const values = new Values();
  const parts = writeParts(queue, writes, "true", values);
  const isLocked = `(SELECT ${isExpected(values.add(queue))} FROM job WHERE queue = ${values.add(queue)} AND id = input.id)`;
  const rows = await query<{ number: string; isLocked: boolean | null }>(
    `WITH ${parts.join(", ")} SELECT number, ${isLocked} AS "isLocked" FROM input
     WHERE NOT EXISTS (SELECT FROM written WHERE written.number = input.number)`,
    values.list,
    () => (isDropped = writes.some(isWithdrawn)),
  );
  if (isDropped) return sendWanted(query, queue, writes);
  const outcomes = writes.map((): Outcome => "done");
  for (const { number, isLocked } of rows) outcomes[Number(number) - 1] = isLocked ? "locked" : "conflict";
  return outcomes;
}

/** Gives a queue's compare-and-set. */
export function writer(query: Query, queue: string): Table["write"] {
  const send = (writes: Write[]) => sendWrites(query, queue, writes);
  const [insert, change] = [batched(send, BATCHES), batched(send, BATCHES)];
  return async (write) => {
    let outcome: Outcome | undefined;
    await untilUnlocked(async () => {
      outcome = await (write.expected ? change : insert)(write);
      return outcome !== "locked";
    });
    return outcome === "done";
  };
}

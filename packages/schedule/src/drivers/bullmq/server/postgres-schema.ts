import type { PgQueryable } from "bullmq";
import { TESTED_SCHEMA } from "./peers.js";
import type { PgClient } from "./pg-client.js";
import { INDEXES } from "./postgres-catalog.js";
import type { PostgresClients } from "./postgres-clients.js";
import type { Library, Server } from "./server.js";

/** The role does not own the table, the table is busy, or the server limits the time of a statement. */
const CANNOT_INDEX = ["42501", "55P03", "57014"];

/** Where BullMQ's tables are, and whether to make them. */
export interface Schema {
  readonly name: string;
  readonly migrate: boolean;
  readonly skipVersionCheck?: boolean | undefined;
}

/** Gives the function that checks BullMQ's tables, and makes or upgrades them if it may. */
export function schemaPreparer(
  library: Library,
  clients: PostgresClients,
  schema: Schema,
  deadline: number,
): Server["prepare"] {
  let allowance = 0;
  return async () => {
    const version = await clients.borrow((client) => readVersion(library, client, schema));
    const result = { isTested: version <= TESTED_SCHEMA };
    if (!schema.migrate) return result;
    const isOld = version < library.LATEST_SCHEMA_VERSION;
    const startedAt = performance.now();
    try {
      if (isOld) await clients.borrow((client) => migrate(library, client, schema, deadline), allowance);
      await clients.borrow((client) => addIndexes(client, library.quoteSchemaName(schema.name)), allowance);
      return result;
    } finally {
      // Nobody knows how long a migration needs, so one that was cut gets twice the time at its next try.
      allowance = Math.max(allowance, 2 * (performance.now() - startedAt) - deadline);
    }
  };
}

/** Only reads, since a migration takes a lock that waits for any `pg_dump`, even when it has nothing to do. */
async function readVersion(library: Library, client: PgClient, schema: Schema): Promise<number> {
  try {
    return await library.assertSchemaCompatibility(client as PgQueryable, schema.name, schema);
  } catch (error) {
    if (schema.migrate && error instanceof library.SchemaMigrationRequiredError) return 0;
    throw error;
  }
}

async function migrate(library: Library, client: PgClient, schema: Schema, deadline: number): Promise<void> {
  const { rows } = await client.query("SELECT FROM pg_namespace WHERE nspname = $1", [schema.name]);
  const query = async (text: string, values?: unknown[]) => {
    // Even with IF NOT EXISTS, this takes a right on the database that the owner of a schema need not have.
    if (rows.length > 0 && text.startsWith("CREATE SCHEMA")) return { rows: [] };
    // The server may never learn that a connection has died, and its locks would keep out every other migration.
    const limit = `SET LOCAL idle_in_transaction_session_timeout = ${Math.ceil(deadline)}`;
    return client.query(text === "BEGIN" ? `BEGIN; ${limit}` : text, values);
  };
  await library.runMigrations({ query } as PgQueryable, schema.name, schema);
}

/** Makes those of the catalog's indexes that are missing, in one transaction. Without them the catalog is only slower. */
async function addIndexes(client: PgClient, path: string): Promise<void> {
  const isMissing = "SELECT FROM unnest($2::text[]) AS name WHERE to_regclass($1 || '.' || name) IS NULL";
  if ((await client.query(isMissing, [path, Object.keys(INDEXES)])).rows.length === 0) return;
  const statements = [
    // All writes to the table would wait behind this one's wait for a lock.
    "SET LOCAL lock_timeout = '2s'",
    "SELECT pg_advisory_xact_lock(hashtext('everydo:indexes'))",
    ...Object.entries(INDEXES).map(([name, on]) => `CREATE INDEX IF NOT EXISTS ${name} ON ${path}.job ${on}`),
  ];
  await client.query(statements.join("; ")).catch((error) => {
    if (!CANNOT_INDEX.includes(error?.code)) throw error;
  });
}

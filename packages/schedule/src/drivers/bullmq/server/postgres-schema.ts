import type { PgQueryable } from "bullmq";
import { TESTED_SCHEMA } from "./peers.js";
import type { PgClient } from "./pg-client.js";
import type { PostgresClients } from "./postgres-clients.js";
import type { Library, Server } from "./server.js";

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
    if (!schema.migrate || version >= library.LATEST_SCHEMA_VERSION) return result;
    const startedAt = performance.now();
    try {
      await clients.borrow((client) => migrate(library, client, schema, deadline), allowance);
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

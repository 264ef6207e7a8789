import type { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import type { BackendFactory, ConnectionOptions, PgPool, PgPoolConfig, PostgresPoolConfig } from "bullmq";
import { SECOND } from "../../../time/units.js";
import { loadPg } from "./peers.js";
import { PostgresTable, type Query } from "./postgres-table.js";
import { isPlain, optionsOf, refuseConnection } from "./read-connection.js";
import {
  type Address,
  DEFAULT_PREFIX,
  ignore,
  type Library,
  type OpenServer,
  queueNamesOf,
  refuseBackend,
  type Server,
  type WhileOpen,
} from "./server.js";

// Left to itself, BullMQ opens a pool for each queue and worker, and migrates with each. Here they share one pool.

/** With the two connections that listen, for due jobs and for notices, that makes 5. */
const POOL_SIZE = 3;
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 10 * SECOND };

/** The part of pg's client that is used here. */
interface PgClient extends EventEmitter {
  readonly connection?: EventEmitter & { readonly stream?: Socket };
  connect(): Promise<void>;
  query(text: string): Promise<unknown>;
  end(): Promise<void>;
}

type ClientClass = new (config: PgPoolConfig) => PgClient;
type Pool = PgPool & Pick<EventEmitter, "listeners"> & { readonly Client?: ClientClass };

interface Schema {
  readonly name: string;
  readonly migrate: boolean;
  readonly skipVersionCheck?: boolean | undefined;
}

/** The user's pool or the options for one, and the schema that it leads to. */
interface Database {
  readonly pool?: Pool;
  readonly config: PgPoolConfig;
  readonly schema: Schema;
}

/** Checks a PostgreSQL connection. */
export function postgresServer(address: Address): OpenServer {
  loadPg();
  const { library, connection } = address;
  const options = typeof connection === "string" ? { connectionString: connection } : connection;
  const database = isPlain(options) ? readConfig(library, options as PgPoolConfig) : readPool(library, options as Pool);
  return (whileOpen) => open(address, database, whileOpen);
}

function readPool(library: Library, pool: Pool): Database {
  // pg hides the password from a spread.
  const config: PgPoolConfig = { ...optionsOf(pool), password: optionsOf(pool).password as string };
  if (`${config.options} ${takeOptions(config.connectionString).options}`.includes("search_path")) {
    return { pool, config, schema: { name: library.DEFAULT_SCHEMA, migrate: false } };
  }
  throw refuseConnection('a pool must be made with { options: "-c search_path=bullmq" }; or pass its URL instead');
}

function readConfig(library: Library, given: PostgresPoolConfig): Database {
  const { schema: name = library.DEFAULT_SCHEMA, migrate, skipMigrations, skipVersionCheck, ...config } = given;
  // pg lets the options in a URL replace all others, the search path among them.
  const url = takeOptions(config.connectionString);
  const options = [config.options, url.options, `-c search_path=${quoteSchema(library, name)}`];
  return {
    config: { max: POOL_SIZE, ...config, connectionString: url.rest, options: options.filter(Boolean).join(" ") },
    schema: { name, migrate: migrate ?? !skipMigrations, skipVersionCheck },
  };
}

function quoteSchema(library: Library, name: string): string {
  try {
    return library.quoteSchemaName(name);
  } catch {
    throw refuseConnection("its schema must be a name of up to 63 letters, digits and underscores");
  }
}

/** Parts a URL's `options` from the rest, which stays as it was written. */
function takeOptions(url = ""): { rest: string; options: string | undefined } {
  const start = url.includes("?") ? url.indexOf("?") + 1 : url.length;
  const query = url.slice(start);
  const others = query.split("&").filter((pair) => !pair.startsWith("options="));
  return { rest: url.slice(0, start) + others.join("&"), options: new URLSearchParams(query).getAll("options").at(-1) };
}

function open({ library, queue, prefix, backend }: Address, database: Database, whileOpen: WhileOpen): Server {
  const pg = loadPg();
  const config: PgPoolConfig = { ...KEEP_ALIVE, ...database.config };
  const clients = new Set<PgClient>();
  const Client = tracked((database.pool?.Client ?? config.Client ?? pg.Client) as ClientClass, clients);
  const pool: Pool = database.pool ?? new pg.Pool({ ...config, Client });
  // The pool replaces an idle connection that drops, but ends the process if nobody listens.
  if (!pool.listeners("error").includes(ignore)) pool.on("error", ignore);

  /** The pool as BullMQ sees it. BullMQ checks out only the client that it listens with, and never gives it back. */
  const shared = {
    query: (text: string, values?: unknown[]) => whileOpen(pool.query(text, values)),
    async connect() {
      const client = new Client(config);
      await client.connect();
      // BullMQ takes all listeners off a client before it releases it.
      return Object.assign(client, { release: () => void client.on("error", ignore).end().catch(ignore) });
    },
    end: async () => {},
    on: ignore,
  };

  // BullMQ ignores a prefix here, so apps that differ only in theirs would take each other's jobs.
  const fullNameOf = (name: string): string => (prefix === DEFAULT_PREFIX ? name : `${prefix}:${name}`);
  let isMigrating = false;
  const cut = (): void => {
    for (const client of clients) client.connection?.stream?.destroy();
  };
  return {
    options: { connection: shared as unknown as ConnectionOptions },
    backend(name, ...rest) {
      const made = (backend ?? (library.createPostgresBackend as unknown as BackendFactory))(fullNameOf(name), ...rest);
      if (made instanceof library.PostgresQueueBackend && made.connection.pool.query === shared.query) {
        // `prepare` has checked the schema. BullMQ would look for the default one.
        made.connection.waitUntilReady = async () => {};
      }
      return made;
    },
    async prepare() {
      if (!(await needsMigration(library, pool, database.schema))) return;
      const client = await pool.connect();
      isMigrating = true;
      try {
        await library.runMigrations(client, database.schema.name, database.schema);
      } finally {
        isMigrating = false;
        client.release();
      }
    },
    // A connection carries one statement at a time.
    gather: ignore,
    reconnect() {
      if (!isMigrating) cut();
    },
    async openTable(opened) {
      if (!(opened.getBackend() instanceof library.PostgresQueueBackend)) throw refuseBackend();
      const query: Query = async (text, values) => (await shared.query(text, values)).rows as never[];
      return new PostgresTable(query, queueNamesOf(fullNameOf(queue)), shared.connect);
    },
    close() {
      if (!database.pool) pool.end().catch(ignore);
      cut();
    },
  };
}

/** A client class whose open clients are in `clients`, and whose errors only fail their queries. */
function tracked(Client: ClientClass, clients: Set<PgClient>): ClientClass {
  return class extends Client {
    constructor(config: PgPoolConfig) {
      super(config);
      clients.add(this);
      this.on("error", ignore);
      this.connection?.once("end", () => clients.delete(this));
    }
  };
}

/** Only reads, since a migration takes a lock that waits for any `pg_dump`, even when it has nothing to do. */
async function needsMigration(library: Library, pool: Pool, schema: Schema): Promise<boolean> {
  try {
    const version = await library.assertSchemaCompatibility(pool, schema.name, schema);
    return schema.migrate && version < library.LATEST_SCHEMA_VERSION;
  } catch (error) {
    if (schema.migrate && error instanceof library.SchemaMigrationRequiredError) return true;
    throw error;
  }
}

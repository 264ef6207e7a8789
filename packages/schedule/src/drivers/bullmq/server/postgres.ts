import type { BackendFactory, ConnectionOptions, PgPoolConfig, PostgresPoolConfig } from "bullmq";
import { loadPg } from "./peers.js";
import type { Pool, Statement } from "./pg-client.js";
import { PostgresClients } from "./postgres-clients.js";
import { PostgresListeners } from "./postgres-listeners.js";
import { type Schema, schemaPreparer } from "./postgres-schema.js";
import type { Query } from "./postgres-statement.js";
import { PostgresTable } from "./postgres-table.js";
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
  type ServerHost,
} from "./server.js";

// Left to itself, BullMQ opens a pool for each queue and worker, and migrates with each. Here they share one pool.

/** With the two connections that listen, for due jobs and for notices, that makes 5. */
const POOL_SIZE = 3;

/** The user's pool or the options for one, and the schema that it leads to. */
interface Database {
  readonly pool?: Pool;
  readonly config: PgPoolConfig;
  /** The schema's name, as SQL. */
  readonly path: string;
  readonly schema: Schema;
}

/** Checks a PostgreSQL connection. */
export function postgresServer(address: Address): OpenServer {
  loadPg();
  const { library, connection } = address;
  const options = typeof connection === "string" ? { connectionString: connection } : connection;
  const database = isPlain(options) ? readConfig(library, options as PgPoolConfig) : readPool(library, options as Pool);
  return (host) => open(address, database, host);
}

function readPool(library: Library, pool: Pool): Database {
  // pg hides the password from a spread.
  const config: PgPoolConfig = { ...optionsOf(pool), password: optionsOf(pool).password as string };
  if (`${config.options} ${takeOptions(config.connectionString).options}`.includes("search_path")) {
    return { pool, config, path: library.DEFAULT_SCHEMA, schema: { name: library.DEFAULT_SCHEMA, migrate: false } };
  }
  throw refuseConnection('a pool must be made with { options: "-c search_path=bullmq" }; or pass its URL instead');
}

function readConfig(library: Library, given: PostgresPoolConfig): Database {
  const { schema: name = library.DEFAULT_SCHEMA, migrate, skipMigrations, skipVersionCheck, ...config } = given;
  // pg lets the options in a URL replace the others.
  const url = takeOptions(config.connectionString);
  const options = [config.options, url.options].filter(Boolean).join(" ") || undefined;
  return {
    config: { max: POOL_SIZE, ...config, connectionString: url.rest, options },
    path: quoteSchema(library, name),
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

function open(address: Address, database: Database, host: ServerHost): Server {
  const { library, queue, prefix, backend } = address;
  const clients = new PostgresClients(database.config, database.pool, database.path, host.deadline);
  // BullMQ ignores a prefix here, so apps that differ only in theirs would take each other's jobs.
  const fullNameOf = (name: string): string => (prefix === DEFAULT_PREFIX ? name : `${prefix}:${name}`);
  const listeners = new PostgresListeners(clients, queueNamesOf(fullNameOf(queue)).current, host.onPolling);

  /** The pool as BullMQ sees it. BullMQ checks out only the client that it listens with, and never gives it back. */
  const shared = {
    async query(statement: Statement, values?: unknown[], isWithdrawn?: () => boolean) {
      const result = await host.whileOpen(clients.query(statement, values, isWithdrawn));
      listeners.noteStatement(typeof statement === "string" ? statement : statement.text);
      return result;
    },
    connect: () => listeners.open(),
    end: async () => {},
    on: ignore,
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
    prepare: schemaPreparer(library, clients, database.schema, host.deadline),
    openInner: (name) =>
      open({ ...address, prefix: queueNamesOf(fullNameOf(queue)).current, queue: name }, database, {
        ...host,
        onPolling: ignore,
      }),
    canListen: () => listeners.canListen(),
    watchReach() {
      const before = clients.sent;
      return () => clients.sent > before;
    },
    links: () => clients.links(),
    reconnect: () => clients.cutAll(),
    async openTable(opened, lockDuration) {
      if (!(opened.getBackend() instanceof library.PostgresQueueBackend)) throw refuseBackend();
      const query: Query = async (...request) => (await shared.query(...request)).rows as never[];
      return new PostgresTable(query, queueNamesOf(fullNameOf(queue)), lockDuration, shared.connect);
    },
    close: () => clients.close(),
  };
}

import type { BackendFactory, ConnectionOptions } from "bullmq";
import { assertPeer, requirePeer } from "../../peer.js";
import { cannotRead, ScheduleError } from "../../time/errors.js";
import { type Duration, readPositiveDuration } from "../../time/read/duration.js";
import { readOptions } from "../../time/read/options.js";

/** The options of `bullmq()`. */
export interface BullmqOptions {
  /** The queue's name, the same on all replicas. The engine also uses `<queue>-definitions`. */
  queue: string;
  /**
   * A `redis://` or `postgres://` URL, ioredis options or client, or a `pg` pool or its options with a
   * `connectionString`. A client or pool that you pass stays yours to close.
   */
  connection: string | object;
  /** BullMQ's backend factory, such as `createPostgresBackend`. Default: the one that fits `connection`. */
  backend?: (...args: never[]) => unknown;
  /** How long a replica may be silent in a run before another one takes the run over. Default: 30 seconds. */
  lockDuration?: Duration;
}

/** The checked options, with BullMQ loaded. */
export interface Settings {
  readonly library: typeof import("bullmq");
  readonly queue: string;
  readonly connection: ConnectionOptions;
  readonly backend: BackendFactory | undefined;
  readonly lockDuration: number;
}

/** The wait between two tries at an unreachable server. */
export const RETRY_DELAY = 500;

function isPlain(value: object): boolean {
  return Object.getPrototypeOf(Object.getPrototypeOf(value) ?? {}) === null;
}

function refuse(cause: string): ScheduleError {
  return new ScheduleError("INVALID_ARGUMENT", `BullMQ cannot use this connection: ${cause}.`);
}

/** The options of a client or a pool. */
function optionsOf(client: object): Record<string, unknown> {
  return Object((client as { options?: unknown }).options);
}

function forPostgres(connection: string | object): object {
  assertPeer("pg", "bullmq", "pg");
  if (typeof connection === "string") return { connectionString: connection, migrate: true };
  if (isPlain(connection)) return "skipMigrations" in connection ? connection : { migrate: true, ...connection };
  if (String(optionsOf(connection).options).includes("search_path")) return connection;
  throw refuse('a pool must be made with { options: "-c search_path=bullmq" }; or pass its URL instead');
}

function forRedis(connection: string | object): object {
  const own = typeof connection === "string" ? { url: connection } : connection;
  const options: Record<string, unknown> = isPlain(own) ? { ...own } : optionsOf(own);
  if (options.keyPrefix) throw refuse("it has a keyPrefix; put the prefix in the queue's name instead");
  if (!isPlain(own)) {
    if (options.maxRetriesPerRequest)
      throw refuse("a client must be made with { maxRetriesPerRequest: null }; or pass its URL instead");
    return own;
  }
  assertPeer("ioredis", "bullmq", "ioredis");
  // BullMQ's own back-off grows to 20 seconds, by when the locks of runs under way are near their end.
  return { retryStrategy: () => RETRY_DELAY, ...options };
}

/** Checks the options, and loads BullMQ. */
export function readSettings(options: BullmqOptions): Settings {
  const {
    queue,
    connection,
    backend,
    lockDuration = "30s",
  } = readOptions(options, "bullmq()", ["queue", "connection", "backend", "lockDuration"]);
  if (typeof queue !== "string" || !/^[^:]+$/.test(queue)) {
    throw cannotRead("INVALID_ARGUMENT", "a queue's name", queue, 'write text without a colon, such as "jobs"');
  }
  const isUrl = typeof connection === "string" && /^(?:rediss?|postgres(?:ql)?):\/\//.test(connection);
  if (!connection || (!isUrl && typeof connection !== "object")) {
    const shown = typeof connection === "string" ? connection.replace(/[^/]*@/, "…@") : connection;
    throw cannotRead(
      "INVALID_ARGUMENT",
      "a connection",
      shown,
      'pass a "redis://" or "postgres://" URL, or connection options',
    );
  }
  assertPeer("bullmq", "bullmq", "bullmq@6 ioredis (or, for PostgreSQL, bullmq@6 pg)");
  const library: Settings["library"] = requirePeer("bullmq");
  const isPostgres =
    backend?.name === library.createPostgresBackend.name ||
    (typeof connection === "string"
      ? connection.startsWith("postgres")
      : ["connectionString", "database", "totalCount"].some((key) => key in connection));
  return {
    library,
    queue,
    connection: (isPostgres ? forPostgres(connection) : forRedis(connection)) as ConnectionOptions,
    backend: (backend ?? (isPostgres ? library.createPostgresBackend : undefined)) as BackendFactory | undefined,
    lockDuration: Math.ceil(readPositiveDuration(lockDuration, "lockDuration")),
  };
}

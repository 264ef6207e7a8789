import type { BackendFactory } from "bullmq";
import { cannotRead, ScheduleError, show } from "../../../time/errors.js";
import { type Duration, readPositiveDuration } from "../../../time/read/duration.js";
import { hasRetryStrategy, postgresFailsFast, redisFailsFast } from "./fail-fast.js";
import { bullmqVersion, loadBullmq } from "./peers.js";
import { postgresServer } from "./postgres.js";
import { readConnection } from "./read-connection.js";
import { redisServer } from "./redis.js";
import { secretHider } from "./secrets.js";
import { DEFAULT_PREFIX, type Library, type OpenServer } from "./server.js";

/** The options of `bullmq()`. */
export interface BullmqOptions {
  /** The queue's name, the same on all replicas. The BullMQ queue is `<queue>-everydo-2`. */
  queue: string;
  /**
   * A `redis://` or `postgres://` URL, as text or a `URL`; ioredis options, client or Cluster; or a `pg` pool or its
   * options with a `connectionString`. A client or pool that you pass stays yours to close.
   */
  connection: string | object;
  /** Keeps apps with the same queue name apart. On Redis, each key begins with it. Default: `"bull"`. */
  prefix?: string;
  /** BullMQ's backend factory, such as `createPostgresBackend`. Default: the one that fits `connection`. */
  backend?: (...args: never[]) => unknown;
  /** How long a replica may be silent in a run before another one takes the run over. Default: 30 seconds. */
  lockDuration?: Duration;
  /**
   * `enqueue`, `findJob`, `findJobs` and `saved` reject with `STORE_FAILED` when the server has not answered in this
   * time, and the write is not sent later. Default: they wait, unless the connection's own options ask to fail fast.
   */
  timeout?: Duration;
}

/** The checked options, with BullMQ loaded. */
export interface Settings {
  readonly library: Library;
  /** BullMQ's version, if it is known. */
  readonly version: string | undefined;
  readonly queue: string;
  readonly lockDuration: number;
  readonly timeout: number | undefined;
  /** The connection's own options ask that a failed request is not repeated. */
  readonly failsFast: boolean;
  /** A call may fail while its write is under way. */
  readonly mayWithdraw: boolean;
  readonly openServer: OpenServer;
  /** Takes the connection's passwords out of a text. */
  readonly hideSecrets: (text: string) => string;
}

const KNOWN = ["queue", "connection", "prefix", "backend", "lockDuration", "timeout"];

/** Refuses a misspelt option. Unlike other options, these are never shown, since any of them may hold a password. */
function checkKeys(options: unknown): void {
  const refuse = (cause: string) =>
    new ScheduleError(
      "INVALID_ARGUMENT",
      `Cannot read the options of bullmq(): ${cause}; write { ${KNOWN.join(", ")} }.`,
    );
  if (typeof options !== "object" || options === null) throw refuse("they are not an object");
  const unknown = Object.keys(options).find((key) => !KNOWN.includes(key));
  if (unknown !== undefined) throw refuse(`${show(unknown)} is not one of them`);
}

/** Checks the options, and loads BullMQ. */
export function readSettings(options: BullmqOptions): Settings {
  checkKeys(options);
  const { queue, prefix = DEFAULT_PREFIX, backend, lockDuration = "30s", timeout } = options;
  if (typeof queue !== "string" || !/^[^:]+$/.test(queue)) {
    throw cannotRead("INVALID_ARGUMENT", "a queue's name", queue, 'write text without a colon, such as "jobs"');
  }
  if (typeof prefix !== "string" || prefix === "") {
    throw cannotRead("INVALID_ARGUMENT", "a prefix", prefix, 'write text, such as "shop"');
  }
  if (backend && typeof backend !== "function") {
    throw cannotRead("INVALID_ARGUMENT", "a backend", backend, "pass a factory, such as createPostgresBackend");
  }
  const connection = readConnection(options.connection);
  const library = loadBullmq();
  const isPostgres =
    backend?.name === library.createPostgresBackend.name ||
    (typeof connection === "string"
      ? connection.startsWith("postgres")
      : ["connectionString", "database", "totalCount"].some((key) => key in connection));
  const address = { library, queue, prefix, connection, backend: (backend || undefined) as BackendFactory | undefined };
  const failsFast = (isPostgres ? postgresFailsFast : redisFailsFast)(connection);
  return {
    library,
    version: bullmqVersion(),
    queue,
    lockDuration: Math.ceil(readPositiveDuration(lockDuration, "lockDuration")),
    timeout: timeout === undefined ? undefined : readPositiveDuration(timeout, "timeout"),
    failsFast,
    mayWithdraw: timeout !== undefined || failsFast || hasRetryStrategy(connection),
    openServer: isPostgres ? postgresServer(address) : redisServer(address),
    hideSecrets: secretHider(connection),
  };
}

import { isPlain, optionsOf } from "./read-connection.js";

const PG_LIMITS = ["connectionTimeoutMillis", "query_timeout", "statement_timeout"];

/** Whether the options of a Redis connection say that a request is to fail rather than wait for the server. */
export function redisFailsFast(connection: string | object): boolean {
  const options = settingsOf(connection);
  return [options, Object(options.redisOptions)].some(
    ({ enableOfflineQueue, commandTimeout, socketTimeout, maxRetriesPerRequest, retryStrategy }) =>
      enableOfflineQueue === false ||
      commandTimeout > 0 ||
      socketTimeout > 0 ||
      (typeof maxRetriesPerRequest === "number" && maxRetriesPerRequest >= 0) ||
      (retryStrategy !== undefined && typeof retryStrategy !== "function"),
  );
}

/** Whether Redis options have a strategy for connecting again, which may give up. */
export function hasRetryStrategy(connection: string | object): boolean {
  return typeof connection === "object" && isPlain(connection) && "retryStrategy" in connection;
}

/** Whether the options or the URL of a PostgreSQL connection limit how long a request may take. */
export function postgresFailsFast(connection: string | object): boolean {
  const options = settingsOf(connection);
  const url = typeof connection === "string" ? connection : String(options.connectionString);
  const inUrl = new URLSearchParams(url.replace(/^[^?]*/, ""));
  return PG_LIMITS.some((key) => Number(options[key] ?? inUrl.get(key)) > 0);
}

function settingsOf(connection: string | object): Record<string, unknown> {
  if (typeof connection === "string") return {};
  return isPlain(connection) ? { ...connection } : optionsOf(connection);
}

import { ScheduleError, show } from "../../../time/errors.js";

const SCHEME = /^(?:rediss?|postgres(?:ql)?):\/\//;
const URL_KEYS = ["url", "connectionString"];

/** The error for a bad connection. It never shows the connection, which may hold a password in any place. */
export function refuseConnection(cause: string): ScheduleError {
  return new ScheduleError("INVALID_ARGUMENT", `BullMQ cannot use this connection: ${cause}.`);
}

/** Whether a connection is options, and not a client or a pool. */
export function isPlain(value: object): boolean {
  return Object.getPrototypeOf(Object.getPrototypeOf(value) ?? {}) === null;
}

/** The options of a client or a pool. */
export function optionsOf(client: object): Record<string, unknown> {
  return Object((client as { options?: unknown }).options);
}

/** Checks the `connection` option, and turns its `URL` objects into text. */
export function readConnection(connection: unknown): string | object {
  const advice = 'pass a "redis://" or "postgres://" URL, or connection options';
  if (typeof connection === "string" || connection instanceof URL) {
    const url = String(connection);
    if (SCHEME.test(url)) return checkUrl(url);
    const scheme = /^\w+:\/\//.exec(url)?.[0];
    throw refuseConnection(`it ${scheme ? `begins with ${show(scheme)}` : "is text, but no URL"}; ${advice}`);
  }
  if (Array.isArray(connection)) throw refuseConnection(`it is an array; ${advice}`);
  if (typeof connection !== "object" || connection === null || connection instanceof Promise) {
    throw refuseConnection(`it is ${show(connection)}; ${advice}`);
  }
  if (!isPlain(connection)) return connection;
  const options: Record<string, unknown> = { ...connection };
  for (const key of URL_KEYS) {
    if (SCHEME.test(String(options[key]))) options[key] = checkUrl(String(options[key]));
  }
  if (/^postgres(?:ql)?:\/\//.test(String(options.url)) && !options.connectionString) {
    throw refuseConnection("a PostgreSQL URL goes in connectionString, not in url");
  }
  return options;
}

function checkUrl(text: string): string {
  // pg lets a URL leave out the host after the user, for a Unix socket.
  const withHost = text.startsWith("postgres") ? text.replace("@/", "@localhost/") : text;
  if (URL.canParse(withHost)) {
    const { username, password, pathname, hash } = new URL(withHost);
    // A slash or a hash in the password makes a host and a port of the text before it.
    if (username || password || !(pathname + hash).includes("@")) return text;
  }
  throw refuseConnection("its URL is malformed; check the port, and write the password with encodeURIComponent()");
}

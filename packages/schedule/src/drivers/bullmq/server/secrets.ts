import { unescape as percentDecode } from "node:querystring";
import { optionsOf } from "./read-connection.js";

const SECRET_KEYS = ["password", "sentinelPassword", "passphrase"];
const NESTED_KEYS = ["url", "connectionString", "redisOptions", "tls", "ssl"];

function secretsInUrl(url: string): string[] {
  const inUser = /^(?:\w+:\/\/)?[^:/?#]*:([^/?#]*)@/.exec(url)?.[1] ?? "";
  const inQuery = [...url.matchAll(/[?&]\w*password=([^&#]*)/gi)].map(([, value = ""]) => value);
  const written = [inUser, ...inQuery];
  return [
    ...written,
    ...[...written, ...inQuery.map((value) => value.replaceAll("+", " "))].map((text) => percentDecode(text)),
  ];
}

function secretsIn(value: unknown): string[] {
  if (typeof value === "string") return secretsInUrl(value);
  if (typeof value !== "object" || value === null) return [];
  const valueAt = (key: string): unknown => optionsOf(value)[key] ?? Reflect.get(value, key);
  return [
    ...SECRET_KEYS.map(valueAt).filter((secret) => typeof secret === "string"),
    ...NESTED_KEYS.map(valueAt).flatMap(secretsIn),
  ];
}

/** Gives a function that takes a connection's passwords out of a text. A server may quote them in its errors. */
export function secretHider(connection: string | object): (text: string) => string {
  const secrets = secretsIn(connection)
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
  return (text) =>
    secrets.reduce(
      (rest, secret) => rest.replaceAll(secret, "…"),
      // Redis cuts long arguments short, and part of a password matches none.
      text.replace(/, with args beginning with:.*/s, ""),
    );
}

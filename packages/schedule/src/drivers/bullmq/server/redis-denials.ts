import type { RedisConnection } from "bullmq";
import { messageOf } from "../../../time/errors.js";

/** Whether the Redis user may not use a key. Inside a script, each version of Redis words that differently. */
export function isKeyDenied(error: unknown): boolean {
  return /no permissions to access|can't access at least one of the keys/i.test(messageOf(error));
}

/** Whether the Redis user may not run a command, or the host has taken it away. */
export function isCommandDenied(error: unknown): boolean {
  return /no permissions to run|can't run this command|unknown (?:Redis )?command/i.test(messageOf(error));
}

/**
 * BullMQ reads the server's version with `INFO`. Its `skipVersionCheck` would assume Redis 5, which blocks only for
 * whole seconds, and so start runs up to a second late. A server that has users is newer.
 */
export function doWithoutInfo(connection: RedisConnection): void {
  const read: () => Promise<unknown> = Reflect.get(connection, "getRedisVersionAndType");
  const assume = (error: unknown) => {
    if (isCommandDenied(error)) return { version: "6.2.0", databaseType: "redis" };
    throw error;
  };
  Reflect.set(connection, "getRedisVersionAndType", () => read.call(connection).catch(assume));
}

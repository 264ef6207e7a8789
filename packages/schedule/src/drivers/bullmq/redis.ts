import type { Socket } from "node:net";
import type { BackendFactory, ConnectionOptions, RedisQueueBackend } from "bullmq";
import { loadIoredis } from "./peers.js";
import { isPlain, optionsOf, refuseConnection } from "./read-connection.js";
import { type Address, type OpenServer, RETRY_DELAY } from "./server.js";

const WAKE_WORKER = "everydoWakeWorker";

const ignore = (): void => {};

/** Checks a Redis connection. */
export function redisServer(address: Address): OpenServer {
  const { library } = address;
  const options = { connection: readRedisConnection(address.connection), prefix: prefixFor(address) };
  return () => {
    /** Only ioredis clients of one host have a socket. A Cluster follows a failover by itself. */
    const clients = new Set<{ stream?: Socket }>();
    const backend: BackendFactory = (...args) => {
      const made = (address.backend ?? library.getDefaultBackendFactory())(...args);
      if (made instanceof library.RedisQueueBackend) {
        for (const connection of [made.connection, made.blockingConnection]) {
          connection?.client.then((client) => clients.add(client as object), ignore);
        }
      }
      return made;
    };
    return {
      options,
      backend,
      prepare: async () => {},
      reconnect() {
        for (const { stream } of clients) stream?.destroy();
      },
      // Redis tells only one worker when the next job is due. The others wait for BullMQ's marker.
      async wakeWorker(queue) {
        const client = await (queue.getBackend() as RedisQueueBackend).connection.client;
        client.defineCommand(WAKE_WORKER, { numberOfKeys: 1, lua: 'redis.call("ZADD", KEYS[1], 0, "0")' });
        await client.runCommand(WAKE_WORKER, [queue.toKey("marker")]);
      },
      close: ignore,
    };
  };
}

function readRedisConnection(connection: string | object): ConnectionOptions {
  const own = typeof connection === "string" ? { url: connection } : connection;
  const options: Record<string, unknown> = isPlain(own) ? { ...own } : optionsOf(own);
  if (options.keyPrefix) throw refuseConnection("it has a keyPrefix; pass bullmq() a prefix instead");
  if (!isPlain(own)) {
    if (!options.maxRetriesPerRequest) return own as ConnectionOptions;
    throw refuseConnection("a client must be made with { maxRetriesPerRequest: null }; or pass its URL instead");
  }
  loadIoredis();
  // BullMQ's own back-off grows to 20 seconds, by when the locks of runs under way are near their end.
  return { retryStrategy: () => RETRY_DELAY, ...options };
}

/** In a Cluster, the keys of one script must share a hash tag: the text in a key's first pair of braces. */
function prefixFor({ connection, prefix, queue }: Address): string {
  const start = `${prefix}:${queue}`;
  const needsTag = (connection as { isCluster?: boolean }).isCluster && !/^[^{]*\{[^}]+\}/.test(start);
  return needsTag ? `{${start.replace(/[{}]/g, "")}}` : prefix;
}

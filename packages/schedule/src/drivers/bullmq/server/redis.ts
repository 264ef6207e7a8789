import type { Socket } from "node:net";
import type { BackendFactory, ConnectionOptions, IRedisClient } from "bullmq";
import { systemClock } from "../../../time/system-clock.js";
import { loadIoredis } from "./peers.js";
import { isPlain, optionsOf, refuseConnection } from "./read-connection.js";
import { doWithoutInfo } from "./redis-denials.js";
import { letBlock, linksOf, socketOf } from "./redis-links.js";
import { RedisTable } from "./redis-table.js";
import {
  type Address,
  ignore,
  type OpenServer,
  queueNamesOf,
  RETRY_DELAY,
  refuseBackend,
  type Server,
  type ServerHost,
} from "./server.js";

/** Checks a Redis connection. */
export function redisServer(address: Address): OpenServer {
  const connection = readRedisConnection(address.connection);
  return (host) => open(address, connection, host);
}

function open(address: Address, connection: ConnectionOptions, host: ServerHost): Server {
  const { library } = address;
  const options = { connection: reconnecting(connection, host), prefix: prefixFor(address) };
  const clients = new Set<IRedisClient>();
  const own = new Set<IRedisClient>();
  let listener: IRedisClient | undefined;
  let isClosed = false;
  /** The client that carries the table's requests, and how often it has become ready since. */
  let main: IRedisClient | undefined;
  let connects = 0;
  const countConnect = () => connects++;
  const watch = (client: IRedisClient, isBlocking: boolean): void => {
    if (isBlocking) letBlock(client);
    clients.add(client);
    if (isBlocking || isPlain(connection)) own.add(client);
  };
  const backend: BackendFactory = (...args) => {
    const made = (address.backend ?? library.getDefaultBackendFactory())(...args);
    if (!(made instanceof library.RedisQueueBackend)) return made;
    for (const each of [made.connection, made.blockingConnection]) {
      if (!each) continue;
      doWithoutInfo(each);
      // BullMQ gives out a client only after its handshake, which may hang too.
      const opened = Promise.resolve<IRedisClient>(Reflect.get(each, "_client") ?? each.client);
      opened.then((client) => watch(client, each !== made.connection), ignore);
    }
    return made;
  };
  return {
    options,
    backend,
    prepare: async () => ({ isTested: true }),
    openInner: (queue) =>
      open({ ...address, prefix: queueNamesOf(`${options.prefix}:${address.queue}`).current, queue }, connection, host),
    canListen: async () => true,
    watchReach() {
      const [wasReady, before] = [main?.status === "ready", connects];
      return () => wasReady || main?.status === "ready" || connects > before;
    },
    links() {
      // The user's client may be waiting for a blocking command of the user's.
      const watched = [...(host.isWaiting() ? clients : own), ...(listener ? [listener] : [])];
      return watched.flatMap(linksOf);
    },
    // A Cluster follows a failover by itself.
    reconnect() {
      for (const socket of socketsOf([...clients, listener])) socket.destroy();
    },
    async openTable(queue, lockDuration) {
      const made = queue.getBackend();
      if (!(made instanceof library.RedisQueueBackend)) throw refuseBackend();
      const client = await made.connection.client;
      main = client;
      client.on("ready", countConnect);
      return new RedisTable(client, queueNamesOf(`${options.prefix}:${address.queue}`, ":"), lockDuration, () => {
        if (isClosed) throw new Error("The connection is closed.");
        // With options, a Cluster gets a copy of its own.
        listener = client.duplicate({});
        listener.on("error", ignore);
        letBlock(listener);
        return listener;
      });
    },
    close() {
      isClosed = true;
      main?.off("ready", countConnect);
      listener?.disconnect();
      // A worker that was closing already has sent QUIT, and would wait for a silent server for ever.
      const cutOff = (): void => {
        for (const client of own) if (client.status !== "end") client.disconnect();
      };
      systemClock.setTimer(cutOff, RETRY_DELAY, { unref: true });
    },
  };
}

/** Only ioredis clients of one host have a socket. */
function socketsOf(clients: Iterable<IRedisClient | undefined>): Socket[] {
  return [...clients].flatMap((client) => (client && socketOf(client)) ?? []);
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
  // The ready check needs INFO. Only a Sentinel's client depends on it, to learn that its server is the primary.
  return { enableReadyCheck: Boolean(options.sentinels), ...options };
}

/** Options with which a client always connects again. Where the user's strategy gives up, only the user's calls do. */
function reconnecting(connection: ConnectionOptions, host: ServerHost): ConnectionOptions {
  if (!isPlain(connection)) return connection;
  // BullMQ's own back-off grows to 20 seconds, by when the locks of runs under way are near their end.
  const { retryStrategy: own = () => RETRY_DELAY } = connection as { retryStrategy?: unknown };
  const retryStrategy = (times: number): number => {
    const delay = typeof own === "function" ? own(times) : undefined;
    if (typeof delay === "number") return delay;
    host.onGiveUp();
    return RETRY_DELAY;
  };
  return { ...connection, retryStrategy } as ConnectionOptions;
}

/** In a Cluster, the keys of one script must share a hash tag: the text in a key's first pair of braces. */
function prefixFor({ connection, prefix, queue }: Address): string {
  const start = `${prefix}:${queue}`;
  const needsTag = (connection as { isCluster?: boolean }).isCluster && !/^[^{]*\{[^}]+\}/.test(start);
  return needsTag ? `{${start.replace(/[{}]/g, "")}}` : prefix;
}

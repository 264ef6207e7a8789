import type { PgPoolConfig } from "bullmq";
import { SECOND } from "../../../time/units.js";
import { loadPg } from "./peers.js";
import type { ClientClass, PgClient, PgResult, Pool, PooledClient, Statement } from "./pg-client.js";
import { type Run, withSearchPath } from "./postgres-search-path.js";
import { ignore } from "./server.js";
import { Interrupted, type Link, LONGEST_SILENCE } from "./watchdog.js";

const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 10 * SECOND };

/** One replica's connections to PostgreSQL: those of a pool, which may be the user's, and those that listen. */
export class PostgresClients {
  /** How many statements have gone out. */
  sent = 0;
  readonly #config: PgPoolConfig;
  readonly #Client: ClientClass;
  readonly #pool: Pool;
  readonly #isUsersPool: boolean;
  readonly #deadline: number;
  /** The open clients that were made here. */
  readonly #own = new Set<PgClient>();
  /** The clients that are checked out, each with the time that its work may take beyond the deadline. */
  readonly #borrowed = new Map<PgClient, number>();
  readonly #path: string;
  readonly #runners = new WeakMap<PgClient, Run>();
  #borrowers = 0;

  /** `path` is the quoted name of the schema. */
  constructor(config: PgPoolConfig, pool: Pool | undefined, path: string, deadline: number) {
    const pg = loadPg();
    this.#config = { ...KEEP_ALIVE, ...config };
    this.#Client = tracked((pool?.Client ?? config.Client ?? pg.Client) as ClientClass, this.#own);
    this.#pool = pool ?? new pg.Pool({ ...this.#config, Client: this.#Client });
    this.#isUsersPool = pool !== undefined;
    this.#path = path;
    this.#deadline = deadline;
    // The pool replaces an idle connection that drops, but ends the process if nobody listens.
    if (!this.#pool.listeners("error").includes(ignore)) this.#pool.on("error", ignore);
  }

  /** Runs a statement in the schema, on a client of the pool. It gives no rows if by then it `isWithdrawn`. */
  query(statement: Statement, values?: unknown[], isWithdrawn?: () => boolean): Promise<PgResult> {
    return this.borrow(async (client) => {
      const run = this.#runners.get(client) ?? (await withSearchPath(client, this.#path, this.#isUsersPool));
      this.#runners.set(client, run);
      if (isWithdrawn?.()) return { rows: [] };
      this.sent++;
      return run(statement, values);
    });
  }

  /** Does work on one client of the pool. Each of its statements may take `allowance` longer than the deadline. */
  async borrow<Result>(work: (client: PgClient) => Promise<Result>, allowance = 0): Promise<Result> {
    this.#borrowers++;
    const client = await this.#pool.connect().finally(() => this.#borrowers--);
    this.#borrowed.set(client.on("error", ignore), allowance);
    let isBroken = true;
    try {
      const result = await work(client);
      isBroken = false;
      return result;
    } finally {
      this.#borrowed.delete(client);
      client.off("error", ignore).release(isBroken);
    }
  }

  /** Opens a connection beside the pool. Only a request shows that it has died, so it makes one now and then. */
  async openListener(): Promise<PooledClient> {
    const client = new this.#Client(this.#config);
    await client.connect();
    const ping = () => client.readyForQuery && client.query("SELECT").catch(ignore);
    const timer = setInterval(ping, this.#deadline).unref();
    const release = (): void => {
      clearInterval(timer);
      // BullMQ takes all listeners off a client before it releases it.
      client.on("error", ignore).end().catch(ignore);
    };
    client.once("end", () => clearInterval(timer));
    return Object.assign(client, { release });
  }

  *links(): Iterable<Link> {
    // A handshake that hangs takes up a place in the user's pool for good.
    const opening = this.#borrowers > 0 ? (this.#pool._clients?.filter(isOpening) ?? []) : [];
    for (const client of new Set([...this.#own, ...this.#borrowed.keys(), ...opening])) {
      const socket = client.connection?.stream;
      // It has said goodbye, and a silent server would never close its side.
      if (socket?.writableFinished) socket.destroy();
      if (!socket) continue;
      yield {
        socket,
        isWaiting: !client.readyForQuery,
        isOpening: isOpening(client),
        allowance: this.#borrowed.get(client) ?? 0,
        cut: () => this.#cutSilent(client),
      };
    }
  }

  /** Cuts all connections that were made here. */
  cutAll(): void {
    for (const client of this.#own) client.connection?.stream?.destroy();
  }

  close(): void {
    if (!this.#isUsersPool) this.#pool.end().catch(ignore);
    this.cutAll();
  }

  #cutSilent(client: PgClient): void {
    if (this.#borrowed.has(client)) cancelStatement(client);
    // The idle ones may have died with it, and each would cost another request its deadline.
    const idle = this.#isUsersPool ? [] : (this.#pool._clients?.filter((other) => other.readyForQuery) ?? []);
    for (const each of [client, ...idle.filter((other) => !this.#borrowed.has(other))])
      each.connection?.stream?.destroy(new Interrupted("a connection was cut because it did not answer"));
  }
}

const isOpening = (client: PgClient): boolean => client.readyForQuery === undefined;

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

/** A statement that waits for a lock outlives its connection, and enough of them would fill the server. */
function cancelStatement({ host, port, processID, secretKey }: PgClient): void {
  const connection = new (loadPg().Connection)();
  connection.on("error", ignore).on("connect", () => connection.cancel(processID, secretKey));
  if (host.startsWith("/")) connection.connect(`${host}/.s.PGSQL.${port}`);
  else connection.connect(port, host);
  connection.stream.unref().setTimeout(LONGEST_SILENCE, () => connection.stream.destroy());
}

import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import { endsWithin } from "../../../runtime/timeout.js";
import { systemClock } from "../../../time/system-clock.js";
import { SECOND } from "../../../time/units.js";
import type { PostgresClients } from "./postgres-clients.js";
import { isBehindPooler } from "./postgres-search-path.js";
import type { Listener } from "./postgres-table.js";
import { ignore, POLL_INTERVAL } from "./server.js";

/** The channel on which BullMQ's workers hear of jobs. */
const JOBS_CHANNEL = "bullmq_jobs";
/** How long a test notification may take. */
const LONGEST_ECHO = 2 * SECOND;

/** Opens the connections that listen. Where `LISTEN` cannot work, a worker gets a timer in place of one. */
export class PostgresListeners {
  readonly #clients: PostgresClients;
  readonly #queue: string;
  readonly #onPolling: () => void;
  readonly #pollers = new Set<Listener>();
  #canListen: Promise<boolean> | undefined;

  constructor(clients: PostgresClients, queue: string, onPolling: () => void) {
    this.#clients = clients;
    this.#queue = queue;
    this.#onPolling = onPolling;
  }

  /** Whether notifications arrive. It finds that out once. */
  canListen(): Promise<boolean> {
    this.#canListen ??= this.#test().then(
      (works) => {
        if (!works) this.#onPolling();
        return works;
      },
      (error) => {
        this.#canListen = undefined;
        throw error;
      },
    );
    return this.#canListen;
  }

  async open(): Promise<Listener> {
    return (await this.canListen()) ? this.#clients.openListener() : this.#openPoller();
  }

  /** This replica has run a statement. If that has notified the workers, its own need not wait for the next poll. */
  noteStatement(text: string): void {
    if (this.#pollers.size > 0 && text.includes(JOBS_CHANNEL)) for (const poller of this.#pollers) this.#wake(poller);
  }

  /** A pooler in transaction mode accepts `LISTEN`, and then takes the session away. Only a trial tells the modes apart. */
  async #test(): Promise<boolean> {
    if (!(await this.#clients.borrow(isBehindPooler))) return true;
    const channel = `everydo_${randomUUID().replaceAll("-", "")}`;
    const listener = await this.#clients.openListener();
    try {
      const heard = new Promise((resolve, reject) => listener.on("notification", resolve).on("error", reject));
      heard.catch(ignore);
      await listener.query(`LISTEN ${channel}`);
      const [{ pid } = {}] = (await listener.query("SELECT pg_backend_pid() AS pid")).rows;
      const { rows } = await this.#clients.query("SELECT pg_notify($1, '') WHERE pg_backend_pid() <> $2", [
        channel,
        pid,
      ]);
      // Without a row, the two connections have shared a session.
      const works = rows.length > 0 && (await endsWithin(heard, systemClock, LONGEST_ECHO));
      // This also fails if the listener has been dropped meanwhile, which would prove nothing.
      await listener.query(`UNLISTEN ${channel}`);
      return works;
    } catch (error) {
      // Some poolers refuse it outright, as a feature that is not supported.
      if ((error as { code?: string }).code === "0A000") return false;
      throw error;
    } finally {
      listener.release();
    }
  }

  #openPoller(): Listener {
    const poller: Listener = Object.assign(new EventEmitter(), {
      query: async () => ({ rows: [] }),
      release: () => {
        clearInterval(timer);
        this.#pollers.delete(poller);
      },
    });
    const timer = setInterval(() => this.#wake(poller), POLL_INTERVAL).unref();
    this.#pollers.add(poller);
    return poller;
  }

  #wake(poller: Listener): void {
    poller.emit("notification", { channel: JOBS_CHANNEL, payload: this.#queue });
  }
}

import { setMaxListeners } from "node:events";
import type { Queue } from "bullmq";
import { Queue as Line } from "../../../job/queue.js";
import { messageOf, ScheduleError } from "../../../time/errors.js";
import { sleep } from "../../../time/sleep.js";
import { systemClock } from "../../../time/system-clock.js";
import { Health } from "./health.js";
import { lockDurationOf } from "./locks.js";
import { ignore, POLL_INTERVAL, queueNamesOf, RETRY_DELAY, type Server } from "./server.js";
import type { Settings } from "./settings.js";
import type { Table } from "./table.js";
import { deadlineOf, Interrupted } from "./watchdog.js";
import { type Work, Worker, type WorkerHost } from "./worker.js";

/** The most requests under way, beside the urgent ones. A burst of changes must not hold up the renewal of locks. */
const MOST_REQUESTS = 64;

/** What went wrong, in words. Node's error for several refused addresses has only a code. */
function causeOf(error: unknown): string {
  const cause = messageOf(error) || String((error as { code?: unknown }).code);
  return /^(?:CROSSSLOT|MOVED) |non local key in a cluster/.test(cause)
    ? `${cause} (for a Redis Cluster, pass a Cluster client; for a proxy to one, a prefix in braces)`
    : cause;
}

/** One replica's connections, from first use until a stop. What is asked through them outlasts an outage. */
export class Connection {
  readonly settings: Settings;
  readonly #server: Server;
  readonly #health: Health;
  readonly #closing = new AbortController();
  readonly #rejecters = new Set<(reason: unknown) => void>();
  readonly #waiting = new Line<() => void>();
  #requests = 0;
  #connecting: Promise<Table> | undefined;
  #queue: Queue | undefined;
  #worker: Worker | undefined;
  #isWorkOver = false;

  /** `onOutage` is called once for each outage, and `onPolling` once if notices turn out not to arrive. */
  constructor(settings: Settings, onOutage: (cause: string) => void, onPolling: () => void) {
    this.settings = settings;
    this.#server = settings.openServer({
      deadline: deadlineOf(settings.lockDuration),
      isWaiting: () => this.#health.isWaiting,
      onPolling,
      whileOpen: (work) => this.whileOpen(work),
    });
    this.#health = new Health({
      // A client's own error may hold the password, in its message or in the command that it carries.
      report: (error) => onOutage(settings.hideSecrets(causeOf(error))),
      probe: () => this.#connect().then(() => this.#queue?.getBackend().setQueueMeta({ "everydo.probe": 1 })),
      links: () => this.#server.links(),
      lockDuration: settings.lockDuration,
    });
    setMaxListeners(0, this.#closing.signal);
  }

  get isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  /** Repeats a request until the server answers. It rejects at the close, and for a backend that cannot be used. */
  async ask<Result>(request: (table: Table) => Promise<Result>, isUrgent = false): Promise<Result> {
    if (this.#requests >= MOST_REQUESTS && !isUrgent) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    else this.#requests++;
    try {
      for (;;) {
        this.#closing.signal.throwIfAborted();
        try {
          return await this.whileOpen(this.#health.watch(this.#connect().then(request)));
        } catch (error) {
          if (error instanceof ScheduleError) throw error;
          this.reportFailure(error);
          await this.wait(RETRY_DELAY);
        }
      }
    } finally {
      // One that waits takes this one's place.
      if (this.#waiting.size > 0) this.#waiting.shift()?.();
      else this.#requests--;
    }
  }

  wait(duration: number): Promise<void> {
    return sleep(systemClock, duration, this.#closing.signal);
  }

  /** Settles as `work` does, or rejects at the close. */
  whileOpen<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) reject(this.#closing.signal.reason);
      this.#rejecters.add(reject);
      const forget = () => this.#rejecters.delete(reject);
      work.then(resolve, reject);
      work.then(forget, forget);
    });
  }

  /** Passes on the table's notices until the close. Where none arrive, it says at each poll that some may have been missed. */
  async listen(hear: (notice: string | undefined) => void): Promise<void> {
    const listenOn = async (table: Table): Promise<never> => {
      if (await this.#server.canListen()) return table.listen(hear);
      for (;;) {
        hear(undefined);
        await this.wait(POLL_INTERVAL);
      }
    };
    while (!this.isClosed) {
      await this.whileOpen(this.#connect().then(listenOn)).catch(this.reportFailure);
      await this.wait(RETRY_DELAY).catch(ignore);
    }
  }

  /** Starts a worker, once the server has answered. */
  async work(work: Work): Promise<void> {
    const host: WorkerHost = {
      watch: (request) => this.#health.watch(request),
      watchRenewal: (renewal) => this.#health.watchdog.watchRenewal(renewal),
      reportFailure: this.reportFailure,
    };
    const onLostLock = (id: string) => this.#health.hadOutage || work.onLostLock(id);
    await this.ask(async (table) => {
      if (this.#isWorkOver || this.#worker || this.isClosed) return;
      const worker = new Worker(this.settings, this.#server, table, { ...work, onLostLock }, host);
      this.#worker = worker;
      try {
        await worker.start();
      } catch (error) {
        this.#worker = undefined;
        void worker.close();
        throw error;
      }
    }, true);
  }

  /** Has the worker renew the lock of a job that it has not fetched, until that has been `served`, which never rejects. */
  hold(id: string, token: string, served: Promise<void>): void {
    this.#worker?.hold(id, token, systemClock.now(), served);
  }

  /** Has {@link finishWork} wait for this too. */
  finishAfter(work: Promise<void>): void {
    this.#worker?.finishAfter(work.catch(ignore));
  }

  /** Takes no more jobs, and resolves when the worker has none left. */
  async finishWork(): Promise<void> {
    this.#isWorkOver = true;
    await this.#worker?.finish();
  }

  /** Gives up on all that is under way, and closes the connections. */
  async close(): Promise<void> {
    this.#closing.abort(new ScheduleError("STOPPED", "The scheduler stopped before the queue server had answered."));
    for (const reject of this.#rejecters) reject(this.#closing.signal.reason);
    this.#health.close();
    const closed = [this.#worker?.close(), this.#queue?.getBackend().close(true).catch(ignore)];
    this.#server.close();
    await Promise.all(closed);
  }

  /** Notes that something has failed. That gives a warning if it begins an outage. */
  readonly reportFailure = (error: unknown): void => {
    if (this.isClosed || error instanceof Interrupted) return;
    this.#health.fault(error);
    // After a failover the old primary stays up as a replica, and keeps its connections.
    if (/READONLY|in a read-only transaction/.test(messageOf(error))) this.#server.reconnect();
  };

  #connect(): Promise<Table> {
    this.#connecting ??= this.#openTable().catch((error) => {
      this.#connecting = undefined;
      throw error;
    });
    return this.#connecting;
  }

  async #openTable(): Promise<Table> {
    const { library, queue: name } = this.settings;
    const { options, backend } = this.#server;
    await this.#server.prepare();
    this.#closing.signal.throwIfAborted();
    const queue = new library.Queue(queueNamesOf(name).current, options, backend as never);
    this.#queue = queue.on("error", this.reportFailure);
    try {
      await queue.waitUntilReady();
      return await this.#server.openTable(queue, lockDurationOf(this.settings));
    } catch (error) {
      // A queue remembers a failed first connection for good.
      queue.close().catch(ignore);
      throw error;
    }
  }
}

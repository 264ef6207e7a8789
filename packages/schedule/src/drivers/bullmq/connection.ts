import { setMaxListeners } from "node:events";
import type { Processor, Queue, Worker } from "bullmq";
import { messageOf, ScheduleError } from "../../time/errors.js";
import { sleep } from "../../time/sleep.js";
import { systemClock } from "../../time/system-clock.js";
import { Health } from "./health.js";
import { RETRY_DELAY, type Server } from "./server.js";
import type { Settings } from "./settings.js";
import { createWorker } from "./worker.js";

/** The two queues of a fleet. */
interface Queues {
  readonly carriers: Queue;
  readonly orders: Queue;
}

/** Whether BullMQ has answered, and said no: the job is gone, or in another state, or its lock is lost. */
export function isRefusal(error: unknown): boolean {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "number" && code < 0;
}

function isLostLock(error: unknown): boolean {
  return isRefusal(error) || messageOf(error).startsWith("could not renew lock");
}

/** What went wrong, in words. Node's error for several refused addresses has only a code. */
function causeOf(error: unknown): string {
  const cause = messageOf(error) || String((error as { code?: unknown }).code);
  return /^(?:CROSSSLOT|MOVED) /.test(cause)
    ? `${cause} (for a Redis Cluster, pass a Cluster client; for a proxy to one, a prefix in braces)`
    : cause;
}

const ignore = (): void => {};

/** One replica's connections, from first use until a stop. What is asked through it outlasts an outage. */
export class Connection {
  readonly settings: Settings;
  readonly #server: Server;
  readonly #health: Health;
  readonly #closing = new AbortController();
  readonly #rejecters = new Set<(reason: unknown) => void>();
  #connecting: Promise<Queues> | undefined;
  #queues: Queues | undefined;
  #worker: Worker | undefined;
  #isWorkOver = false;

  constructor(settings: Settings, onFault: (error: unknown) => void) {
    this.settings = settings;
    this.#server = settings.openServer((work) => this.whileOpen(work));
    this.#health = new Health({
      // A client's own error may hold the password, in its message or in the command that it carries.
      report: (error) => onFault(new Error(settings.hideSecrets(causeOf(error)))),
      probe: async () => (await this.#connect()).carriers.getBackend().setQueueMeta({ "everydo.probe": 1 }),
      reconnect: () => this.#server.reconnect(),
      lockDuration: settings.lockDuration,
    });
    setMaxListeners(0, this.#closing.signal);
  }

  get isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  /** Repeats a request until the server answers. It rejects on a refusal, on a bad record, and at the close. */
  async ask<Result>(request: (queues: Queues) => Promise<Result>): Promise<Result> {
    for (;;) {
      this.#closing.signal.throwIfAborted();
      try {
        return await this.whileOpen(this.#health.watch(this.#connect().then(request)));
      } catch (error) {
        if (isRefusal(error) || error instanceof ScheduleError) throw error;
        this.#fault(error);
        await this.wait(RETRY_DELAY);
      }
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
      work.then(resolve, reject).finally(() => this.#rejecters.delete(reject));
    });
  }

  /** Starts taking deliveries, once the server has answered. */
  async work(deliver: Processor, concurrency: number, onCompleted: (name: string) => void): Promise<void> {
    const fetch = <Result>(request: Promise<Result>) =>
      this.#health.watch(request).catch(async (error) => {
        this.#fault(error);
        await this.wait(RETRY_DELAY).catch(ignore);
        return undefined;
      });
    await this.ask(async () => {
      if (this.#isWorkOver || this.#worker || this.isClosed) return;
      const worker = createWorker(this.settings, this.#server, { deliver, concurrency, fetch });
      this.#worker = worker;
      worker.on("error", (error) => this.#fault(error)).on("completed", ({ name }) => onCompleted(name));
      try {
        await worker.waitUntilReady();
      } catch (error) {
        // A worker too remembers a failed first connection for good, and would spin on it.
        this.#worker = undefined;
        worker.close(true).catch(ignore);
        throw error;
      }
      if (!this.#isWorkOver) worker.run().catch((error) => this.#fault(error));
    });
  }

  /** Takes no more deliveries, and resolves when those under way have ended. */
  async finishWork(): Promise<void> {
    this.#isWorkOver = true;
    const worker = this.#worker;
    if (!worker) return;
    await Promise.all([worker.close(), this.#handOver(worker).catch(ignore)]);
  }

  /** Gives up on all that is under way, and closes the connections. */
  async close(): Promise<void> {
    this.#closing.abort(new ScheduleError("STOPPED", "The scheduler stopped before the queue server had answered."));
    for (const reject of this.#rejecters) reject(this.#closing.signal.reason);
    this.#health.close();
    const parts = [this.#worker, this.#queues?.carriers, this.#queues?.orders];
    const closed = parts.map((part) => part?.getBackend().close(true).catch(ignore));
    this.#server.close();
    await Promise.all(closed);
  }

  /** A worker that leaves may be the only one that knows when the next job is due. */
  async #handOver(worker: Worker): Promise<void> {
    await worker.getBackend().disconnectBlocking(true);
    await this.#server.wakeWorker((await this.#connect()).carriers);
  }

  #connect(): Promise<Queues> {
    this.#connecting ??= this.#openQueues().catch((error) => {
      this.#connecting = undefined;
      throw error;
    });
    return this.#connecting;
  }

  async #openQueues(): Promise<Queues> {
    const { library, queue } = this.settings;
    const { options, backend } = this.#server;
    await this.#server.prepare();
    this.#closing.signal.throwIfAborted();
    const open = (name: string) =>
      new library.Queue(name, options, backend as never).on("error", (error) => this.#fault(error));
    const queues = { carriers: open(queue), orders: open(`${queue}-definitions`) };
    this.#queues = queues;
    try {
      await Promise.all([queues.carriers.waitUntilReady(), queues.orders.waitUntilReady()]);
      return queues;
    } catch (error) {
      // A queue remembers a failed first connection for good.
      for (const failed of [queues.carriers, queues.orders]) failed.close().catch(ignore);
      throw error;
    }
  }

  #fault(error: unknown): void {
    if (this.isClosed || (isLostLock(error) && this.#health.hadOutage)) return;
    this.#health.fault(error);
    // After a failover the old primary stays up as a replica, and keeps its connections.
    if (/READONLY|in a read-only transaction/.test(messageOf(error))) this.#server.reconnect();
  }
}

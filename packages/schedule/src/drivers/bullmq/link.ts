import { setMaxListeners } from "node:events";
import type { Processor, Queue, Worker } from "bullmq";
import { ScheduleError } from "../../time/errors.js";
import { sleep } from "../../time/sleep.js";
import { systemClock } from "../../time/system-clock.js";
import { RETRY_DELAY, type Settings } from "./settings.js";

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

const ignore = (): void => {};

/** One replica's connections, from first use until a stop. What is asked through it outlasts an outage. */
export class Link {
  readonly settings: Settings;
  readonly #onFault: (error: unknown) => void;
  readonly #closing = new AbortController();
  readonly #rejecters = new Set<(reason: unknown) => void>();
  #queues: Queues | undefined;
  #worker: Worker | undefined;
  #isWorkOver = false;
  #isFailing = false;

  constructor(settings: Settings, onFault: (error: unknown) => void) {
    this.settings = settings;
    this.#onFault = onFault;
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
        const result = await this.whileOpen(this.#connect().then(request));
        this.#isFailing = false;
        return result;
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
    const { library, queue, connection, backend, lockDuration } = this.settings;
    const options = {
      connection,
      concurrency,
      lockDuration,
      stalledInterval: Math.ceil(lockDuration / 6),
      // A carrier lives as long as its job, so the crashes that it survives add up.
      maxStalledCount: 2 ** 30,
      runRetryDelay: RETRY_DELAY,
      autorun: false,
    };
    await this.ask(async () => {
      if (this.#isWorkOver || this.#worker) return;
      const worker = new library.Worker(queue, deliver, options, backend as undefined);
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
    await this.#worker?.close();
  }

  /** Gives up on all that is under way, and closes the connections. */
  async close(): Promise<void> {
    this.#closing.abort(new ScheduleError("STOPPED", "The scheduler stopped before the queue server had answered."));
    for (const reject of this.#rejecters) reject(this.#closing.signal.reason);
    const parts = [this.#worker, this.#queues?.carriers, this.#queues?.orders];
    await Promise.all(parts.map((part) => part?.getBackend().close(true).catch(ignore)));
  }

  async #connect(): Promise<Queues> {
    const { library, queue, connection, backend } = this.settings;
    const open = (name: string) =>
      new library.Queue(name, { connection }, backend as undefined).on("error", (error) => this.#fault(error));
    this.#queues ??= { carriers: open(queue), orders: open(`${queue}-definitions`) };
    const queues = this.#queues;
    try {
      await Promise.all([queues.carriers.waitUntilReady(), queues.orders.waitUntilReady()]);
      return queues;
    } catch (error) {
      // A queue remembers a failed first connection for good.
      if (this.#queues === queues) this.#queues = undefined;
      for (const failed of [queues.carriers, queues.orders]) failed.close().catch(ignore);
      throw error;
    }
  }

  /** Reports an outage once, however many requests it fails. */
  #fault(error: unknown): void {
    if (!this.#isFailing && !this.isClosed) this.#onFault(error);
    this.#isFailing = true;
  }
}

import type { Job, Processor, Worker } from "bullmq";
import { RETRY_DELAY, type Server } from "./server.js";
import type { Settings } from "./settings.js";

/** The longest wait for word of a job, in seconds. On PostgreSQL, BullMQ would wait an hour for word that was lost. */
const LONGEST_WAIT = 5;

/** What a worker needs of its connection. */
export interface WorkerOptions {
  readonly deliver: Processor;
  readonly concurrency: number;
  /** Makes one try at fetching a job. After a failure, BullMQ tries again as soon as this has settled. */
  fetch(request: Promise<Job | undefined>): Promise<Job | undefined>;
}

/** A BullMQ worker that is not yet running. */
export function createWorker(settings: Settings, server: Server, options: WorkerOptions): Worker {
  const { library, queue, lockDuration } = settings;
  const { deliver, concurrency, fetch } = options;

  class SteadyWorker extends library.Worker {
    #hasFailed = false;

    /** After a failure the worker no longer knows when the next job is due, so it asks before it waits. */
    protected override getBlockTimeout(blockUntil: number): number {
      if (this.#hasFailed || blockUntil === Infinity) return 0;
      return Math.min(super.getBlockTimeout(blockUntil), LONGEST_WAIT);
    }

    protected override moveToActive(token: string, name?: string): Promise<Job> {
      const request = super.moveToActive(token, name);
      request.then(
        () => (this.#hasFailed = false),
        () => (this.#hasFailed = true),
      );
      return fetch(request) as Promise<Job>;
    }
  }

  const lockRenewTime = Math.ceil(lockDuration / 10);
  const workerOptions = {
    ...server.options,
    concurrency,
    // A silence may begin just before a renewal.
    lockDuration: lockDuration + lockRenewTime,
    lockRenewTime,
    stalledInterval: Math.ceil(lockDuration / 6),
    // A carrier lives as long as its job, so the crashes that it survives add up.
    maxStalledCount: 2 ** 30,
    runRetryDelay: RETRY_DELAY,
    autorun: false,
  };
  return new SteadyWorker(queue, deliver, workerOptions, server.backend as never);
}

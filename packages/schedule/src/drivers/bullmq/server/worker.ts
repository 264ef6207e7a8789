import type { Job, Worker } from "bullmq";
import { queueNamesOf, RETRY_DELAY, type Server } from "./server.js";
import type { Settings } from "./settings.js";
import type { Table, Taken } from "./table.js";
import type { Watchdog } from "./watchdog.js";

/** The longest wait for word of a job, in seconds. On PostgreSQL, BullMQ would wait an hour for word that was lost. */
const LONGEST_WAIT = 5;

/** What a worker is to do. */
export interface Work {
  readonly concurrency: number;
  /** Serves a job. It calls back when the attempt has ended, and resolves when the job is back. It never rejects. */
  deliver(taken: Taken, onAttemptEnded: () => void): Promise<void>;
  onLostLock(id: string): void;
}

/** A worker that leaves it to a write of ours to move a job on. */
export interface SteadyWorker extends Worker {
  /** Renews a job's lock until it has been `served`, which never rejects. */
  hold(id: string, token: string, served: Promise<void>): void;
  /** Has a close wait for work that never rejects. */
  closeAfter(work: Promise<void>): void;
}

/** Makes one try at fetching a job. After a failure, BullMQ tries again as soon as this has settled. */
export type Fetch = <Found>(request: Promise<Found | undefined>) => Promise<Found | undefined>;

const renewTimeOf = ({ lockDuration }: Settings): number => Math.ceil(lockDuration / 10);

/** How long a lock is taken for. A silence may begin just before a renewal. */
export function lockDurationOf(settings: Settings): number {
  return settings.lockDuration + renewTimeOf(settings);
}

/** A BullMQ worker that is not yet running. */
export function createWorker(
  settings: Settings,
  server: Server,
  table: Table,
  work: Work,
  fetch: Fetch,
  watchdog: Watchdog,
): SteadyWorker {
  class Steady extends settings.library.Worker implements SteadyWorker {
    /** The token of each job's lock. */
    readonly #tokens = new Map<string, string>();
    readonly #awaited = new Set<Promise<unknown>>();
    #fetches = 0;
    #hasFailed = false;

    hold(id: string, token: string, served: Promise<void>): void {
      this.lockManager.trackJob(id, token, Date.now());
      this.#tokens.set(id, token);
      this.#awaited.add(served);
      void served.then(() => {
        this.#awaited.delete(served);
        // A job can come again before its last delivery has quite ended, and that must leave the new lock alone.
        if (this.#tokens.get(id) === token && this.#tokens.delete(id)) this.lockManager.untrackJob(id);
      });
    }

    closeAfter(work: Promise<void>): void {
      this.#awaited.add(work);
      void work.then(() => this.#awaited.delete(work));
    }

    /**
     * Gives the jobs whose lock is lost, but for those that have been given back meanwhile. Each is renewed by itself,
     * since on PostgreSQL a statement for several can deadlock with BullMQ's check for stalled jobs.
     */
    override async extendJobLocks(ids: string[], tokens: string[], duration: number): Promise<string[]> {
      const lost = await watchdog.watchRenewal(
        Promise.all(ids.map((id, index) => super.extendJobLocks([id], [tokens[index] as string], duration))),
      );
      return ids.filter((id, index) => lost[index]?.length && this.#tokens.get(id) === tokens[index]);
    }

    /** A close waits only for the jobs in BullMQ's own loop. This has it wait for all that are held, and renew their locks. */
    protected override createLockManager(): void {
      super.createLockManager();
      const close = this.lockManager.close.bind(this.lockManager);
      this.lockManager.close = () => Promise.all(this.#awaited).then(close);
    }

    /** The next job is fetched while this one is being given back, so that the two share one round trip. */
    override async processJob(job: Job, token: string, mayFetch = (): boolean => true): Promise<Job | undefined> {
      const row = { id: job.id as string, data: job.data, takenAt: job.processedOn };
      let [taken, lock]: [Taken | undefined, string] = [{ row, isStalled: job.stalledCounter > 0 }, token];
      while (taken) {
        await this.#deliver(taken, lock);
        if (!mayFetch() || this.closing) return undefined;
        lock = `${this.id}:next:${this.#fetches++}`;
        taken = table.take && (await fetch(table.take(lock)));
      }
      // Only BullMQ's fetch finds the jobs that have fallen due, and learns when the next one does.
      return this.closing ? undefined : this.moveToActive(`${this.id}:next:${this.#fetches++}`);
    }

    /** Resolves when the attempt has ended. */
    #deliver(taken: Taken, token: string): Promise<void> {
      return new Promise((resolve) => this.hold(taken.row.id, token, work.deliver(taken, resolve).then(resolve)));
    }

    /** After a failure the worker no longer knows when the next job is due, so it asks before it waits. */
    protected override getBlockTimeout(blockUntil: number): number {
      if (this.#hasFailed || blockUntil === Infinity) return 0;
      return Math.min(super.getBlockTimeout(blockUntil), LONGEST_WAIT);
    }

    protected override moveToActive(token: string, name?: string): Promise<Job> {
      server.gather();
      const request = super.moveToActive(token, name);
      request.then(
        () => (this.#hasFailed = false),
        () => (this.#hasFailed = true),
      );
      return fetch(request) as Promise<Job>;
    }
  }

  const options = {
    ...server.options,
    concurrency: work.concurrency,
    lockDuration: lockDurationOf(settings),
    lockRenewTime: renewTimeOf(settings),
    stalledInterval: Math.ceil(settings.lockDuration / 6),
    // The record counts a run's crashes, and decides when to give it up.
    maxStalledCount: 2 ** 30,
    runRetryDelay: RETRY_DELAY,
    autorun: false,
  };
  // BullMQ runs no worker without a processor, although `processJob` never calls it.
  return new Steady(queueNamesOf(settings.queue).current, async () => {}, options, server.backend as never);
}

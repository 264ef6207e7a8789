import { randomUUID } from "node:crypto";
import type { IQueueBackend, JobJson } from "bullmq";
import { systemClock } from "../../../time/system-clock.js";
import { nextTurn } from "../../../time/turn.js";
import { SECOND } from "../../../time/units.js";
import { Locks, lockDurationOf, renewTimeOf } from "./locks.js";
import { ignore, queueNamesOf, RETRY_DELAY, type Server } from "./server.js";
import type { Settings } from "./settings.js";
import type { Batch, LockKeeper, Table, Taken } from "./table.js";

/** The longest wait for word of a job, which may have been lost. */
const LONGEST_WAIT = 5 * SECOND;
/** The rest after a look that has found nothing, so that a stream of jobs for later does not keep a worker looking. */
const SHORTEST_WAIT = 10;
/** The most jobs in one take. With two takes to fill a worker, the server works on one while the process runs the other. */
const LARGEST_TAKE = 50;

/** What a worker is to do. */
export interface Work {
  readonly concurrency: number;
  /** Serves a job. It calls back when the attempt has ended, and resolves when the job is back. It never rejects. */
  deliver(taken: Taken, onAttemptEnded: () => void): Promise<void>;
  onLostLock(id: string): void;
}

/** What a worker needs of its connection. */
export interface WorkerHost {
  /** Gives `request` back, and expects an answer to it. */
  watch<Result>(request: Promise<Result>): Promise<Result>;
  watchRenewal<Result>(renewal: Promise<Result>): Promise<Result>;
  reportFailure(error: unknown): void;
}

/**
 * Takes due jobs in batches, and keeps their locks until a write of ours has moved them on. Of BullMQ it uses only the
 * public backend, to wait for word of a job.
 */
export class Worker {
  readonly locks: Locks;
  readonly #settings: Settings;
  readonly #table: Table;
  readonly #work: Work;
  readonly #host: WorkerHost;
  readonly #backend: IQueueBackend;
  readonly #keeper: LockKeeper;
  readonly #awaited = new Set<Promise<unknown>>();
  readonly #timers: NodeJS.Timeout[] = [];
  /** The jobs that it has taken and whose attempt has not ended, and those that are not yet back. */
  #running = 0;
  #held = 0;
  #largestTake = LARGEST_TAKE;
  #isTaking = true;
  #endRest: () => void = ignore;

  constructor(settings: Settings, server: Server, table: Table, work: Work, host: WorkerHost) {
    this.#settings = settings;
    this.#table = table;
    this.#work = work;
    this.#host = host;
    const options = {
      ...server.options,
      lockDuration: lockDurationOf(settings),
      stalledInterval: this.#stalledInterval,
      // The record counts a run's crashes, and decides when to give it up.
      maxStalledCount: 2 ** 30,
    };
    // Without a processor, BullMQ's worker only opens its connections.
    const opened = new settings.library.Worker(queueNamesOf(settings.queue).current, null, options, server.backend);
    this.#backend = opened.on("error", host.reportFailure).getBackend();
    this.#keeper = table.lockKeeper ?? this.#backend;
    this.locks = new Locks(settings, (...args) => host.watchRenewal(this.#keeper.extendLocks(...args)));
  }

  /** Connects, and begins to take jobs. A worker that has failed to connect is of no more use. */
  async start(): Promise<void> {
    await this.#backend.waitUntilReady();
    if (!this.#isTaking) return;
    const renew = async () => {
      for (const id of await this.locks.renew()) this.#work.onLostLock(id);
    };
    this.#repeat(renew, renewTimeOf(this.#settings));
    this.#repeat(() => this.#keeper.moveStalledJobsToWait(), this.#stalledInterval);
    this.finishAfter(this.#takeAll());
  }

  /** Renews a job's lock until it has been `served`, which never rejects. */
  hold(id: string, token: string, takenAt: number, served: Promise<void>): void {
    this.finishAfter(served.then(this.locks.add(id, token, takenAt)));
  }

  /** Has {@link finish} wait for work that never rejects. */
  finishAfter(work: Promise<unknown>): void {
    this.#awaited.add(work);
    void work.then(() => this.#awaited.delete(work));
  }

  /** Takes no more jobs, and closes when it has none left. */
  async finish(): Promise<void> {
    this.#stopTaking();
    // It may be the only worker that knows when the next job is due.
    const handedOver = this.#backend.disconnectBlocking(true).then(() => this.#table.wakeWorker());
    this.finishAfter(handedOver.catch(ignore));
    while (this.#awaited.size > 0) await Promise.all(this.#awaited);
    await this.close();
  }

  /** Closes its connections, and leaves its locks to lapse. */
  close(): Promise<void> {
    this.#stopTaking();
    for (const timer of this.#timers.splice(0)) clearInterval(timer);
    this.#backend.disconnectBlocking(false).catch(ignore);
    return this.#backend.close(true).catch(ignore);
  }

  get #stalledInterval(): number {
    return Math.ceil(this.#settings.lockDuration / 6);
  }

  /** A job's place is free while it is being given back, unless those writes fall behind. */
  get #room(): number {
    const { concurrency } = this.#work;
    return Math.min(concurrency - this.#running, 2 * concurrency - this.#held, this.#largestTake);
  }

  /** Makes a request now and at intervals, but one at a time, so that they do not pile up on a slow server. */
  #repeat(request: () => Promise<unknown>, interval: number): void {
    let isUnderWay = false;
    const send = async (): Promise<void> => {
      if (isUnderWay) return;
      isUnderWay = true;
      await request().catch(this.#host.reportFailure);
      isUnderWay = false;
    };
    this.#timers.push(setInterval(send, interval));
    void send();
  }

  #stopTaking(): void {
    this.#isTaking = false;
    this.#endRest();
  }

  async #takeAll(): Promise<void> {
    while (this.#isTaking) {
      try {
        const room = this.#room;
        if (room > 0) await this.#take(room);
        // The other attempts that end in this turn make the next take larger.
        else await this.#rest(LONGEST_WAIT).then(() => new Promise<void>(nextTurn));
      } catch (error) {
        if (this.#isTaking) this.#host.reportFailure(error);
        await this.#rest(RETRY_DELAY);
      }
    }
  }

  /** Takes up to `count` jobs. If there are fewer, it waits until there may be more. */
  async #take(count: number): Promise<void> {
    const token = randomUUID();
    const startedAt = performance.now();
    const batch = await this.#host.watch(this.#table.take(count, token));
    if (!batch) return this.#takeUnderLimit(token);
    this.#fitTakes(batch.jobs.length, performance.now() - startedAt);
    for (const taken of batch.jobs) this.#deliver(taken, token);
    if (batch.jobs.length < count) await this.#waitForJob(batch);
  }

  /** Locks run from the start of a take. So where large jobs come through a slow link, it takes fewer at a time. */
  #fitTakes(count: number, duration: number): void {
    if (count === 0) return;
    const fitting = Math.floor((count * this.#settings.lockDuration) / 4 / duration);
    if (fitting < count) this.#largestTake = Math.max(1, fitting);
    else this.#largestTake = Math.min(Math.max(this.#largestTake, fitting), LARGEST_TAKE);
  }

  /** Only BullMQ's own fetch knows what a pause or a limit on its queue allows. */
  async #takeUnderLimit(token: string): Promise<void> {
    const [found, id, limitedFor, nextDue] = await this.#host.watch(this.#backend.moveToActive(token));
    if (!found) return this.#rest(limitedFor || Math.min(RETRY_DELAY, (nextDue || Infinity) - systemClock.now()));
    const { data, processedOn, stalledCounter } = found as JobJson;
    this.#deliver({ row: { id, data: JSON.parse(data), takenAt: processedOn }, isStalled: stalledCounter > 0 }, token);
  }

  #deliver(taken: Taken, token: string): void {
    let isRunning = true;
    const onAttemptEnded = (): void => {
      if (isRunning) this.#running--;
      isRunning = false;
      this.#endRest();
    };
    this.#running++;
    this.#held++;
    // The next take is sent first.
    const served = new Promise<void>(nextTurn).then(async () => {
      await this.#work.deliver(taken, onAttemptEnded);
      this.#held--;
      onAttemptEnded();
    });
    this.hold(taken.row.id, token, taken.row.takenAt as number, served);
  }

  async #waitForJob({ jobs, nextDue }: Batch): Promise<void> {
    let until = Math.min(nextDue, systemClock.now() + LONGEST_WAIT);
    if (jobs.length === 0) await this.#rest(Math.min(SHORTEST_WAIT, until - systemClock.now()));
    while (this.#isTaking && until > systemClock.now()) {
      const seconds = Math.max((until - systemClock.now()) / SECOND, this.#backend.minimumBlockTimeout);
      try {
        const word = await this.#backend.waitForJob(seconds);
        until = Math.min(until, word?.score ?? 0);
      } catch (error) {
        if (this.#isTaking) await this.#backend.reconnectBlocking();
        throw error;
      }
    }
  }

  /** Resolves after a time, or sooner if a job's place is freed or the worker stops. */
  #rest(duration: number): Promise<void> {
    return new Promise((resolve) => {
      const cancel = systemClock.setTimer(resolve, this.#isTaking ? duration : 0);
      this.#endRest = () => {
        this.#endRest = ignore;
        cancel();
        resolve();
      };
    });
  }
}

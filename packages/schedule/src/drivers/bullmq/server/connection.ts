import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import type { Queue } from "bullmq";
import { Queue as Line } from "../../../job/queue.js";
import { messageOf, ScheduleError } from "../../../time/errors.js";
import { sleep } from "../../../time/sleep.js";
import { systemClock } from "../../../time/system-clock.js";
import { adviceFor, causeOf, outageMessage, pollingMessage } from "./advice.js";
import { type Call, type CallKind, Calls } from "./calls.js";
import { Health } from "./health.js";
import { checkLayout } from "./layout-check.js";
import { lockDurationOf } from "./locks.js";
import { isTested } from "./peers.js";
import { ignore, POLL_INTERVAL, queueNamesOf, RETRY_DELAY, type Server } from "./server.js";
import type { Settings } from "./settings.js";
import type { Table, Write } from "./table.js";
import { deadlineOf, Interrupted } from "./watchdog.js";
import { type Work, Worker, type WorkerHost } from "./worker.js";

/** The most requests under way, beside the urgent ones. A burst of changes must not hold up the renewal of locks. */
const MOST_REQUESTS = 64;

/** A way to make requests. */
export interface Requests {
  ask<Result>(request: (table: Table) => Promise<Result>, isUrgent?: boolean): Promise<Result>;
  write(write: Write, isUrgent: boolean): Promise<boolean>;
}

/** A request that waits for its turn, unless its call has failed. */
interface Waiter {
  resume: (() => void) | undefined;
}

/** One replica's connections, from first use until a stop. What is asked through them outlasts an outage. */
export class Connection implements Requests {
  readonly settings: Settings;
  readonly calls: Calls;
  readonly #server: Server;
  readonly #health: Health;
  readonly #closing = new AbortController();
  readonly #rejecters = new Set<(reason: unknown) => void>();
  readonly #waiting = new Line<Waiter>();
  #requests = 0;
  #connecting: Promise<Table> | undefined;
  /** The server of a check that is under way. */
  #scratch: Server | undefined;
  #queue: Queue | undefined;
  #worker: Worker | undefined;
  #isWorkOver = false;

  /** `warn` is called once for each outage, and once if notices turn out not to arrive. */
  constructor(settings: Settings, warn: (code: "STORE_FAILED" | "POLLING", message: string) => void) {
    this.settings = settings;
    this.calls = new Calls(settings.queue, settings.timeout);
    this.#server = settings.openServer({
      deadline: deadlineOf(settings.lockDuration),
      isWaiting: () => this.#health.isWaiting || this.#health.watchdog.isRenewing,
      onPolling: () => warn("POLLING", pollingMessage(settings)),
      onGiveUp: () => this.#failCalls(new Error("its retryStrategy has given up on connecting")),
      whileOpen: (work) => this.whileOpen(work),
    });
    this.#health = new Health({
      report: (error) => warn("STORE_FAILED", outageMessage(settings, error)),
      probe: () => this.#connect().then(() => this.#queue?.getBackend().setQueueMeta({ "everydo.probe": 1 })),
      onOverdue: (error) => settings.failsFast && this.#failCalls(error),
      links: () => [...this.#server.links(), ...(this.#scratch?.links() ?? [])],
      lockDuration: settings.lockDuration,
    });
    setMaxListeners(0, this.#closing.signal);
  }

  get isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  /** Repeats a request until the server answers. It rejects at the close, for a backend that cannot be used, and with its call. */
  async ask<Result>(request: (table: Table) => Promise<Result>, isUrgent = false, call?: Call): Promise<Result> {
    if (this.#requests >= MOST_REQUESTS && !isUrgent) await this.#turn(call);
    else this.#requests++;
    const send = (table: Table) => (call?.error ? Promise.reject(call.error) : request(table));
    try {
      for (;;) {
        this.#closing.signal.throwIfAborted();
        if (call?.error) throw call.error;
        try {
          return await this.whileOpen(this.#health.watch(this.#connect().then(send)));
        } catch (error) {
          if (error instanceof ScheduleError) throw error;
          this.reportFailure(error);
          // The other calls would fare no better. One whose write is under way learns that by itself.
          if (this.settings.failsFast || adviceFor(error)) this.#failCalls(error, (other) => !other.isWriting);
          if (!call?.error) await this.wait(RETRY_DELAY);
        }
      }
    } finally {
      this.#passTurn();
    }
  }

  /** {@link ask}, for a write. */
  write(write: Write, isUrgent: boolean, call?: Call): Promise<boolean> {
    if (!call) return this.ask((table) => table.write(write), isUrgent);
    return this.ask(
      async (table) => {
        call.mayBeStored ??= this.#server.watchReach();
        call.isWriting = true;
        try {
          const isWritten = await table.write(this.settings.mayWithdraw ? { ...write, call } : write);
          if (call.error) throw call.error;
          return isWritten;
        } finally {
          call.isWriting = false;
        }
      },
      isUrgent,
      call,
    );
  }

  /** Requests that are part of a call. Without one, each is a call of its own. */
  forCall(call?: Call): Requests {
    const within = <Result>(kind: CallKind, work: (call: Call) => Promise<Result>) =>
      call ? work(call) : this.calls.make(kind, work);
    return {
      ask: (request, isUrgent) => within("read", (own) => this.ask(request, isUrgent, own)),
      write: (write, isUrgent) => within("change", (own) => this.write(write, isUrgent, own)),
    };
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
  hold(id: string, token: string, takenAt: number, served: Promise<void>): void {
    this.#worker?.hold(id, token, takenAt, served);
  }

  /** Whether the worker's lock from one take of a job is sure to hold still. */
  holdsLock(id: string, takenAt: number): boolean {
    return this.#worker?.locks.holds(id, takenAt) ?? false;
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
    this.#scratch?.close();
    await Promise.all(closed);
  }

  /** Notes that something has failed. That gives a warning if it begins an outage. */
  readonly reportFailure = (error: unknown): void => {
    if (this.isClosed || error instanceof Interrupted) return;
    this.#health.fault(error);
    // After a failover the old primary stays up as a replica, and keeps its connections.
    if (/READONLY|in a read-only transaction/.test(messageOf(error))) this.#server.reconnect();
  };

  #failCalls(error: unknown, isHit?: (call: Call) => boolean): void {
    this.calls.fail(causeOf(this.settings, error), isHit);
  }

  #turn(call: Call | undefined): Promise<void> {
    const waiter: Waiter = { resume: undefined };
    this.#waiting.push(waiter);
    return new Promise((resolve, reject) => {
      waiter.resume = resolve;
      // In a long outage, the line must not hold on to the work of every call that has failed.
      call?.onFail((error) => {
        waiter.resume = undefined;
        reject(error);
      });
    });
  }

  /** One that waits takes the place of a request that has ended. */
  #passTurn(): void {
    let resume: Waiter["resume"];
    while (!resume && this.#waiting.size > 0) resume = this.#waiting.shift()?.resume;
    if (resume) resume();
    else this.#requests--;
  }

  #connect(): Promise<Table> {
    this.#connecting ??= this.#openTable().catch((error) => {
      // A refusal holds for good.
      if (!(error instanceof ScheduleError)) this.#connecting = undefined;
      throw error;
    });
    return this.#connecting;
  }

  async #openTable(): Promise<Table> {
    const { library, queue: name } = this.settings;
    const { options, backend } = this.#server;
    const schema = await this.#server.prepare();
    this.#closing.signal.throwIfAborted();
    const queue = new library.Queue(queueNamesOf(name).current, options, backend as never);
    this.#queue = queue.on("error", this.reportFailure);
    // Until its first connection, BullMQ sends no request that could fail.
    const failFast = (error: unknown) => this.settings.failsFast && this.#failCalls(error);
    try {
      await queue.on("error", failFast).waitUntilReady();
      queue.off("error", failFast);
      const table = await this.#server.openTable(queue, lockDurationOf(this.settings));
      if (!schema.isTested || !isTested(this.settings.version)) await this.#checkLayout();
      return table;
    } catch (error) {
      // A queue remembers a failed first connection for good.
      queue.close().catch(ignore);
      throw error;
    }
  }

  async #checkLayout(): Promise<void> {
    const open = () => {
      this.#closing.signal.throwIfAborted();
      const name = `check-${randomUUID().slice(0, 8)}`;
      this.#scratch = this.#server.openInner(name);
      return { server: this.#scratch, name };
    };
    await checkLayout(this.settings.library, this.settings.version, open).finally(() => (this.#scratch = undefined));
  }
}

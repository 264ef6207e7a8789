import { messageOf } from "../../time/errors.js";
import { systemClock } from "../../time/system-clock.js";
import { SECOND } from "../../time/units.js";
import type { Claims } from "./claims.js";
import type { Declarers } from "./declarers.js";
import { UNREADABLE } from "./filing.js";
import type { StoreParts } from "./parts.js";
import { allRows } from "./table.js";
import type { StoreJob } from "./transactions.js";

const CHECKS_A_SECOND = 1000;
const CHECKS_A_CALL = 2;
const PAGE = 500;

/** Keeps a scheduler in step with what other processes write: before each pump, and each second under `start()`. */
export class Poller {
  readonly #parts: StoreParts;
  readonly #claims: Claims;
  readonly #declarers: Declarers;
  #revision: number;
  #unchecked: string[] = [];
  readonly #unreadable = new Set<string>();
  /** The declared jobs that another process has redefined, and that come back when it has gone. The process stays for them. */
  readonly #overruled = new Set<string>();
  #isFailing = false;
  #isReporting = false;
  #nextReport = 0;
  #cancel: (() => void) | undefined;

  constructor(parts: StoreParts, claims: Claims, declarers: Declarers) {
    const { context, table } = parts;
    this.#parts = parts;
    this.#claims = claims;
    this.#declarers = declarers;
    this.#revision = table.revision();
    const unreadable = table.rowsIn(UNREADABLE, { limit: PAGE });
    if (unreadable.length === 0) return;
    // The wait lets a new scheduler get its listeners.
    queueMicrotask(() =>
      context.change(() =>
        this.tolerate(() => {
          for (const { name } of unreadable) this.load(name);
        }),
      ),
    );
  }

  start(): void {
    this.#poll(CHECKS_A_SECOND);
    this.#setTimer();
  }

  stop(): void {
    this.#cancel?.();
  }

  beforePump(): void {
    this.#poll(CHECKS_A_CALL);
    this.#claims.beforePump(this.#parts.context.time.wall);
  }

  /** Start-up is over, so a task or a job that the code has not named by now is worth a warning. */
  beginReports(): void {
    this.#isReporting = true;
    this.#parts.context.change(() => this.tolerate(() => this.#report()));
  }

  /** Brings the pauses of tasks and the declared jobs that other processes have written up to date. */
  followChanges(): void {
    const { table, mirror, transactions } = this.#parts;
    // A rollback would give the app's revisions out again.
    if (transactions.app.isOpen()) return;
    this.#parts.context.driver.ledger.readPauses?.();
    const latest = table.revision();
    const since = this.#revision;
    this.#revision = latest;
    if (latest === since || mirror.declarations.size === 0) return;
    for (const { name } of allRows((last) => table.declared(last?.revision ?? since, PAGE)))
      if (mirror.declarations.has(name)) this.#check(name);
  }

  /** Lets a process that never starts let go of the jobs that it listens to, once others have run them. */
  checkRetained(): void {
    if (this.#parts.mirror.retained.size > 0) this.tolerate(() => this.#checkSome(CHECKS_A_CALL));
  }

  /** Brings a declared job up to date. If another process has redefined it, this one waits for its turn. */
  recheck(name: string): void {
    this.tolerate(() => this.#check(name));
    if (this.#overruled.has(name)) this.#setTimer();
  }

  /** Runs work that reads the store. If that fails, it warns once, and gives the error. */
  tolerate(work: () => void): { error: unknown } | undefined {
    try {
      work();
      this.#isFailing = false;
      return undefined;
    } catch (error) {
      if (!this.#isFailing) this.#parts.context.events.warn(undefined, "STORE_FAILED", messageOf(error));
      this.#isFailing = true;
      return { error };
    }
  }

  /** Loads one job among many. If its record cannot be used, that gives one warning and holds up no other. */
  load(name: string): StoreJob | undefined {
    const { context, table, transactions } = this.#parts;
    try {
      return transactions.load(name);
    } catch (error) {
      // This throws if the fault is the store's.
      table.read(name);
      if (!this.#unreadable.has(name)) context.events.warn(undefined, "STORE_FAILED", messageOf(error));
      this.#unreadable.add(name);
      return undefined;
    }
  }

  #setTimer(): void {
    const { context } = this.#parts;
    this.stop();
    if (!context.loop.isOn) return;
    // Other processes write in real time, whatever the scheduler's clock.
    const unref = context.loop.isUnref || this.#overruled.size === 0;
    this.#cancel = systemClock.setTimer(() => context.change(() => this.start()), SECOND, { unref });
  }

  #poll(checks: number): void {
    const { context, transactions, queues } = this.#parts;
    const now = context.now();
    this.tolerate(() => {
      if (transactions.app.isOpen()) return;
      this.followChanges();
      this.#checkSome(checks);
      if (now >= transactions.retryAt && queues.sweep(now)) this.#claims.releaseIfSlow();
      if (this.#isReporting && systemClock.monotonic() >= this.#nextReport) this.#report();
    });
    this.#claims.arm();
  }

  #report(): void {
    const { context, queues } = this.#parts;
    this.#nextReport = systemClock.monotonic() + SECOND / 2;
    for (const { queue, task } of queues.taskHeads()) {
      if (context.tasks.has(task) || context.tasks.isReported(task)) continue;
      const [row] = queues.rowsIn(queue, { limit: 1 });
      const job = row && this.load(row.name);
      if (job) context.tasks.reportIfUnknown(job);
    }
    this.#declarers.reportUndeclared();
  }

  /** Neither a removal nor a process's death is among the changes, so the jobs take turns to look for those. */
  #checkSome(count: number): void {
    const { declarations, retained } = this.#parts.mirror;
    if (this.#unchecked.length === 0)
      this.#unchecked = [...declarations.keys(), ...[...retained].map(({ data }) => data.key)];
    for (const name of this.#unchecked.splice(-count)) this.#check(name);
  }

  #check(name: string): void {
    const { mirror } = this.#parts;
    if (this.load(name)) this.#declarers.review(name);
    const isOverruled = mirror.declarations.get(name) !== undefined && mirror.get(name)?.action === undefined;
    if (isOverruled) this.#overruled.add(name);
    else this.#overruled.delete(name);
  }
}

import { messageOf } from "../../time/errors.js";
import { systemClock } from "../../time/system-clock.js";
import { SECOND } from "../../time/units.js";
import { decode } from "../durable/record.js";
import type { Claims } from "./claims.js";
import { UNREADABLE } from "./filing.js";
import type { StoreParts } from "./register.js";
import type { StoredJob } from "./stored-job.js";
import { sweep } from "./sweep.js";
import { allRows } from "./table.js";

const CHECKS_A_SECOND = 1000;
const CHECKS_A_CALL = 2;
const PAGE = 500;

/** Keeps a scheduler in step with what other processes write: before each pump, and each second under `start()`. */
export class Poller {
  readonly #parts: StoreParts;
  readonly #claims: Claims;
  readonly #review: (name: string, text: string | undefined) => void;
  #revision: number;
  #unchecked: string[] = [];
  readonly #unreadable = new Set<string>();
  /** The declared jobs that another process has redefined, and that come back when it has gone. The process stays for them. */
  readonly #overruled = new Set<string>();
  #isFailing = false;
  #isReporting = false;
  #nextReport = 0;
  #cancel: (() => void) | undefined;

  constructor(parts: StoreParts, claims: Claims, review: (name: string, text: string | undefined) => void) {
    const { table } = parts.records;
    this.#parts = parts;
    this.#claims = claims;
    this.#review = review;
    this.#revision = table.revision();
    const unreadable = table.rowsIn(UNREADABLE, { limit: PAGE });
    if (unreadable.length === 0) return;
    // The wait lets a new scheduler get its listeners.
    queueMicrotask(() => {
      for (const { name, record } of unreadable) this.#reportIfUnreadable(name, record);
      parts.context.flush();
    });
  }

  start(): void {
    const { context } = this.#parts;
    this.#poll(CHECKS_A_SECOND);
    this.#setTimer();
    context.flush();
  }

  stop(): void {
    this.#cancel?.();
  }

  beforePump(): void {
    this.#poll(CHECKS_A_CALL);
    this.#claims.beforePump(this.#parts.context.time.wall);
    this.#parts.context.flush();
  }

  /** Start-up is over, so a task or a job that the code has not named by now is worth a warning. */
  beginReports(): void {
    this.#isReporting = true;
    this.tolerate(() => this.#report());
    this.#parts.context.flush();
  }

  /** Brings the declared jobs that other processes have written up to date. */
  followChanges(): void {
    const { records, declarations } = this.#parts;
    const { table } = records;
    const latest = table.revision();
    const since = this.#revision;
    this.#revision = latest;
    if (latest === since || declarations.isEmpty) return;
    for (const { name, record } of allRows((last) => table.declared(last?.revision ?? since, PAGE)))
      if (declarations.has(name) && records.known(name)?.data.text !== record) this.#check(name);
  }

  /** Brings all jobs in memory, or those with a tag, up to date. */
  checkAll(tag: string | undefined): void {
    const { context, records } = this.#parts;
    for (const job of context.jobs.list(tag)) if (job.driver.isDurable) records.refresh(job as StoredJob);
  }

  /** Lets a process that never starts let go of the jobs that it listens to, once others have run them. */
  checkRetained(): void {
    if (this.#parts.records.retained.size > 0) this.tolerate(() => this.#checkSome(CHECKS_A_CALL));
  }

  /** Runs work that reads the store, and warns once if it fails. */
  tolerate(work: () => void): void {
    try {
      work();
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) this.#parts.context.events.warn(undefined, "STORE_FAILED", messageOf(error));
      this.#isFailing = true;
    }
  }

  /** Warns, once for each name, of a record that cannot be used. */
  reportUnreadable(name: string, error: unknown): void {
    if (this.#unreadable.has(name)) return;
    this.#unreadable.add(name);
    this.#parts.context.events.warn(undefined, "STORE_FAILED", messageOf(error));
  }

  /** A job that the code declares has ended here. If another process has redefined it, this one waits for its turn. */
  recheck(name: string): void {
    this.tolerate(() => this.#check(name));
    if (this.#overruled.has(name)) this.#setTimer();
  }

  #setTimer(): void {
    const { loop } = this.#parts.context;
    this.stop();
    // Other processes write in real time, whatever the scheduler's clock.
    const unref = loop.isUnref || this.#overruled.size === 0;
    if (loop.isOn) this.#cancel = systemClock.setTimer(() => this.start(), SECOND, { unref });
  }

  #poll(checks: number): void {
    const { context, records, queues } = this.#parts;
    const now = context.now();
    this.tolerate(() => {
      this.followChanges();
      this.#checkSome(checks);
      if (now >= records.retryAt && sweep(records, queues, now)) this.#claims.releaseIfSlow();
      if (this.#isReporting && systemClock.monotonic() >= this.#nextReport) this.#report();
    });
    this.#claims.arm();
  }

  #report(): void {
    const { context, records, declarations } = this.#parts;
    this.#nextReport = systemClock.monotonic() + SECOND / 2;
    for (const { queue, task } of this.#parts.queues.taskHeads()) {
      if (context.tasks.has(task) || context.tasks.isReported(task)) continue;
      const [row] = records.table.rowsIn(queue, { limit: 1 });
      const job = row && records.read(row.name, row.record);
      if (job) context.tasks.reportIfUnknown(job);
    }
    declarations.reportUndeclared();
  }

  /** Neither a removal nor a process's death is among the changes, so the jobs take turns to look for those. */
  #checkSome(count: number): void {
    const { records, declarations } = this.#parts;
    if (this.#unchecked.length === 0)
      this.#unchecked = [...declarations.names(), ...records.listWatched().map(({ name }) => name as string)];
    for (const name of this.#unchecked.splice(-count)) this.#check(name);
  }

  #check(name: string): void {
    const { records, declarations } = this.#parts;
    const text = records.table.read(name);
    const job = records.known(name);
    if (text !== undefined && text !== job?.data.text && this.#reportIfUnreadable(name, text)) return;
    if (job) records.refresh(job);
    // A declared job that had failed for good may have been requeued.
    else if (declarations.get(name)) records.read(name, text);
    this.#review(name, text);
    const isOverruled = declarations.get(name) !== undefined && records.known(name)?.action === undefined;
    if (isOverruled) this.#overruled.add(name);
    else this.#overruled.delete(name);
  }

  #reportIfUnreadable(name: string, text: string): boolean {
    try {
      decode(name, text);
      return false;
    } catch (error) {
      this.reportUnreadable(name, error);
      return true;
    }
  }
}

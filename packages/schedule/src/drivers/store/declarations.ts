import type { SchedulerContext } from "../../runtime/context.js";
import { systemClock } from "../../time/system-clock.js";
import { MINUTE } from "../../time/units.js";
import { decode } from "../durable/record.js";
import type { Declaration } from "../durable.js";
import { UndeclaredJobs } from "../undeclared.js";
import type { Declarer, StoreRecord } from "./store-record.js";
import { allRows, type Row } from "./table.js";
import type { Records } from "./transactions.js";

const PAGE = 500;

/**
 * The jobs that this process declares in code. Each record lists the schedulers that declare it, so that during a
 * deploy the latest declaration holds while one of its processes lives, and a job that none declares can be told.
 */
export class Declarations {
  readonly #records: Records;
  /** Of a job that has finished for good, only the version is kept. */
  readonly #byName = new Map<string, Declaration | Pick<Declaration, "version">>();
  readonly #undeclared: UndeclaredJobs;
  #searchedUpTo = 0;
  /** The scheduler has stopped, and no longer counts as declaring anything. */
  hasLeft = false;

  constructor(context: SchedulerContext, records: Records) {
    this.#undeclared = new UndeclaredJobs(context.events);
    this.#records = records;
  }

  get isEmpty(): boolean {
    return this.#byName.size === 0;
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  names(): string[] {
    return [...this.#byName.keys()];
  }

  get(name: string): Declaration | undefined {
    const declaration = this.#byName.get(name);
    return declaration && "spec" in declaration ? declaration : undefined;
  }

  set(name: string, declaration: Declaration): void {
    this.#byName.set(name, declaration);
  }

  delete(name: string): void {
    this.#byName.delete(name);
  }

  /** Lets go of the function of a job that will not run again. */
  finish(name: string, version: string | undefined): void {
    if (version !== undefined && this.#byName.get(name)?.version === version) this.#byName.set(name, { version });
  }

  /** The live declarers of a record, with this scheduler among them if it gives a version. */
  declarersOf(record: StoreRecord | undefined, version: string | undefined): Declarer[] {
    const { leases } = this.#records;
    const now = systemClock.now();
    const others = (record?.declarers ?? []).filter((each) => each.token !== leases.token && leases.holds(each, now));
    return version === undefined ? others : [...others, { ...leases.issue(now, this.#term), version }];
  }

  /** Keeps this scheduler on a record's list. Gives its declaration if another one is in force whose processes have all gone. */
  review(name: string, text: string | undefined): Declaration | undefined {
    const own = this.#byName.get(name);
    const record = own && text !== undefined ? decode<StoreRecord>(name, text) : undefined;
    if (!own || !record || record.transient) {
      this.#byName.delete(name);
      return undefined;
    }
    if (this.hasLeft) return undefined;
    const isOverruled = record.version !== own.version && "spec" in own;
    if (isOverruled && !this.declarersOf(record, undefined).some(({ version }) => version === record.version))
      return own;
    const listed = record.declarers?.find(({ token }) => token === this.#records.leases.token);
    if (!listed || listed.leaseEnd - systemClock.now() < this.#term / 2) this.#list([name], true);
    return undefined;
  }

  /** Takes this scheduler off the lists, or puts it back. */
  setLeft(hasLeft: boolean): void {
    if (this.hasLeft === hasLeft) return;
    this.hasLeft = hasLeft;
    if (this.#byName.size > 0) this.#list(this.names(), !hasLeft);
  }

  /** Warns of the declared jobs that no live process declares. Each call looks at one page of them. */
  reportUndeclared(): void {
    const rows = this.#records.table.declared(this.#searchedUpTo, PAGE);
    this.#searchedUpTo = rows.length < PAGE ? 0 : (rows.at(-1) as Row).revision;
    for (const { name, record } of rows) {
      if (this.#byName.has(name) || !this.#undeclared.isNews(name)) continue;
      if (this.declarersOf(decode(name, record), undefined).length > 0) continue;
      this.#undeclared.report(name, this.#records.read(name, record));
    }
  }

  /** Removes the declared jobs that this process has not declared, and gives their names. */
  prune(): string[] {
    const records = this.#records;
    const { table } = records;
    const removed = new Set<string>();
    const remove = (name: string) =>
      table.update(name, (text) => {
        if (text === undefined || decode<StoreRecord>(name, text).transient) return text;
        removed.add(name);
        return undefined;
      });
    records.transact(() => {
      for (const { name } of allRows((last) => table.declared(last?.revision ?? 0, PAGE)))
        if (!this.#byName.has(name)) remove(name);
    });
    for (const name of removed) records.read(name);
    return [...removed];
  }

  /** How long a place on a list lasts where the store cannot tell whether a process lives. Many jobs are renewed less often. */
  get #term(): number {
    return MINUTE * Math.max(1, this.#byName.size / 1000);
  }

  #list(names: readonly string[], isListed: boolean): void {
    const records = this.#records;
    const relist = (name: string) =>
      records.table.update(name, (text) => {
        const record = text === undefined ? undefined : decode<StoreRecord>(name, text);
        if (!record || record.transient) return text;
        const declarers = this.declarersOf(record, isListed ? this.#byName.get(name)?.version : undefined);
        const written = JSON.stringify({ ...record, declarers });
        // The job need not take on a record that differs only in this, which would undo what it has not saved yet.
        const data = records.known(name)?.data;
        if (data && data.text === text) Object.assign(data, { text: written, declarers });
        return written;
      });
    try {
      records.transact(() => names.forEach(relist));
    } catch {
      // A place on a list lapses by itself, and a missing one is added at the next review.
    }
  }
}

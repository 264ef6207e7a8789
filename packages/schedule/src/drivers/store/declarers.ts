import { systemClock } from "../../time/system-clock.js";
import { MINUTE } from "../../time/units.js";
import { type Declarations, declarersOf, type Peers } from "../durable/declarations.js";
import { withoutEvents } from "../durable/edits.js";
import type { JobRecord } from "../durable/record.js";
import type { Leases } from "./leases.js";
import type { StoreParts } from "./parts.js";
import { allRows, type Row } from "./table.js";

const PAGE = 500;

/** The schedulers on a store. Where it cannot tell whether a process lives, their entries lapse unless they are renewed. */
export function peersOf(leases: Pick<Leases<never>, "token" | "issue" | "holds">, declarations: Declarations): Peers {
  // Many jobs are renewed less often.
  const term = (): number => MINUTE * Math.max(1, declarations.size / 1000);
  return {
    declarer: (version) => ({ ...leases.issue(systemClock.now(), term()), version }),
    isSelf: ({ token }) => token === leases.token,
    isLive: (declarer) => leases.holds(declarer, systemClock.now()),
    isAgeing: ({ leaseEnd }) => leaseEnd - systemClock.now() < term() / 2,
  };
}

/** Applies the rules of `Declarations` to a store's declared jobs. */
export class Declarers {
  readonly #parts: StoreParts;
  #searchedUpTo = 0;
  /** The scheduler has stopped, and no longer counts as declaring anything. */
  #hasLeft = false;

  constructor(parts: StoreParts) {
    this.#parts = parts;
  }

  /** Keeps this scheduler on a record's list, and its declaration in force when the processes of another have gone. */
  review(name: string): void {
    const { mirror, peers, transactions } = this.#parts;
    const review = (record: JobRecord) => mirror.declarations.review(name, record, peers);
    const record = this.#hasLeft || !mirror.declarations.has(name) ? undefined : transactions.peek(name);
    if (record && review(record)) this.#write([name], review);
  }

  /** Takes this scheduler off the lists, or puts it back. */
  setLeft(hasLeft: boolean): void {
    const { mirror, peers } = this.#parts;
    const { declarations } = mirror;
    if (this.#hasLeft === hasLeft) return;
    this.#hasLeft = hasLeft;
    this.#write(declarations.keys(), (record) => {
      const version = hasLeft ? undefined : declarations.versionOf(record.policy.name);
      return record.transient ? undefined : { ...record, declarers: declarersOf(record, version, peers) };
    });
  }

  /** Each call looks at one page of the declared jobs. */
  reportUndeclared(): void {
    const { table, mirror, peers, transactions } = this.#parts;
    const rows = table.declared(this.#searchedUpTo, PAGE);
    this.#searchedUpTo = rows.length < PAGE ? 0 : (rows.at(-1) as Row).revision;
    for (const { name } of rows) {
      const record = mirror.declarations.has(name) ? undefined : transactions.peek(name);
      if (record) mirror.declarations.reportIfUndeclared(name, record, peers, () => transactions.load(name));
    }
  }

  /** `prune()` */
  prune(): string[] {
    const { table, mirror, transactions } = this.#parts;
    const removed: string[] = [];
    const edit = (record: JobRecord | undefined) => {
      const pruned = record && mirror.declarations.prune(record.policy.name, record);
      if (pruned) removed.push(pruned.policy.name);
      return pruned && withoutEvents(pruned);
    };
    transactions.run(() => {
      for (const { name } of allRows((last) => table.declared(last?.revision ?? 0, PAGE)))
        if (!mirror.declarations.has(name)) transactions.update(name, { edit });
    });
    return removed;
  }

  #write(names: readonly string[], change: (record: JobRecord) => JobRecord | undefined): void {
    const { transactions } = this.#parts;
    const edit = (record: JobRecord | undefined) => {
      const changed = record && change(record);
      return changed && withoutEvents(changed);
    };
    try {
      if (names.length === 0 || transactions.app.isOpen()) return;
      transactions.run(() => {
        for (const name of names) transactions.update(name, { edit });
      });
    } catch {
      // An entry on a list lapses by itself, and what is missing is written at the next review.
    }
  }
}

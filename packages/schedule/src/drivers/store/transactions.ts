import { setCursor } from "../../job/commands.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { JobEntry } from "../../runtime/driver.js";
import { messageOf } from "../../time/errors.js";
import { nextTurn } from "../../time/turn.js";
import { SECOND } from "../../time/units.js";
import { crash } from "../durable/admission.js";
import { announce, type Edited } from "../durable/draft.js";
import type { Mirror, StoredJob } from "../durable/mirror.js";
import { isGone } from "../durable/placement.js";
import { decode, FORMAT, type JobRecord } from "../durable/record.js";
import type { BoundEdit, UnsavedEdits } from "../durable/unsaved.js";
import { nameOfValue, valueRecord } from "../durable/values.js";
import { AppTransaction } from "./app-transaction.js";
import type { Leases } from "./leases.js";
import type { Table, Written } from "./table.js";

/** How soon to look again at a job that another process has claimed, or at a store that has failed. */
export const POLL_INTERVAL: number = SECOND;

/** A record as the store had it. */
type Seen = Required<Written>;

/** A job in a store, with its record as it was last read or written. */
export type StoreJob = StoredJob<{ seen: Seen | undefined }>;

/** One record's part in a transaction. */
export interface Update {
  /** Gives `undefined` to leave the record as it is. */
  edit(record: JobRecord | undefined): Edited | undefined;
  /** The job that is to show the result. Default: whichever is the record's. */
  readonly job?: StoreJob;
  readonly caller?: Caller;
  readonly isClaim?: boolean;
  /** Called before any job shows the result. */
  onCommit?(): void;
  /** The app has rolled it back. */
  onRollback?(): void;
  /** Called, in place of a throw, if the record makes no sense. */
  onUnreadable?(error: unknown): void;
}

/** A transaction that is under way. */
interface Open {
  /** It is part of the app's. */
  readonly isJoined: boolean;
  /** Those whose records it has updated. */
  readonly names: Set<string>;
  readonly onCommit: (() => void)[];
}

/** What {@link Transactions} needs of its driver. */
export interface TransactionsHost {
  readonly context: SchedulerContext;
  readonly table: Table;
  readonly mirror: Mirror<StoreJob["data"]["own"]>;
  readonly leases: Leases<StoreJob>;
  /** A transaction has ended, well or not. */
  afterWrite(): void;
}

function toWritten(record: JobRecord): Seen {
  return { text: JSON.stringify(Object.assign({ format: FORMAT }, record)), record };
}

/** Reads records, and commits edits to them. Jobs follow what has been committed, so a failure leaves nothing to undo. */
export class Transactions {
  readonly app: AppTransaction<StoreJob>;
  /** After a failure, nothing is tried by itself before this time. */
  retryAt: number = -Infinity;
  /** When the oldest of the unsaved edits was made, in monotonic time. */
  unsavedSince: number = Infinity;
  /** How many characters it has written so far. */
  textWritten = 0;
  readonly #host: TransactionsHost;
  readonly #unsaved: UnsavedEdits;
  /** The records that the unsaved edits were made from. Their jobs may have ended. */
  readonly #bases = new Map<string, Seen | undefined>();
  /** The shared values as they were last seen, by key. */
  readonly #values = new Map<string, Seen>();
  #open: Open | undefined;
  #isSaveQueued = false;

  constructor(host: TransactionsHost) {
    this.#host = host;
    this.#unsaved = host.mirror.unsaved;
    this.app = new AppTransaction(host.context, host.table.watchApp?.(), (name) => this.refresh(name));
  }

  // Reading

  /** The job with a name, brought up to date. It throws if the store or the record cannot be read. */
  load(name: string): StoreJob | undefined {
    const { table, mirror } = this.#host;
    // A predicate or a trigger is asking, in the middle of an edit.
    if (this.#open) return mirror.get(name);
    if (this.app.isOpen() && this.app.hasChanged(name)) return this.app.jobOf(name) ?? mirror.get(name);
    const seen = this.#decode(name, table.read(name));
    return this.#follow(name, seen, this.#withUnsaved(name, this.#admit(name, seen)));
  }

  /** {@link load}. If the store cannot be read, the job stays as it was: whatever needs the store reports that. */
  refresh(name: string): StoreJob | undefined {
    try {
      return this.load(name);
    } catch {
      return this.#host.mirror.get(name);
    }
  }

  /** A record as the store has it now, which in the app's transaction may not be committed. */
  peek(name: string): JobRecord | undefined {
    return this.#decode(name, this.#host.table.read(name))?.record;
  }

  /** A value that processes share. */
  readValue(key: string): unknown {
    return this.#decodeValue(key, this.#host.table.read(nameOfValue(key)));
  }

  // Writing

  /** Runs updates as one for a user, as part of the app's transaction if that is open. If it throws, nothing has changed. */
  run(work: () => void): void {
    // A predicate or a trigger has called, in the middle of an edit.
    if (this.#open) this.#open.onCommit.push(() => this.run(work));
    else this.#transact(work, this.app.isOpen());
  }

  /** Runs the scheduler's own updates as one, unless the app has a transaction open. Gives whether it has, and warns once of a failure. */
  tryRun(work: () => void, job?: JobEntry): boolean {
    if (this.#open || this.app.isOpen()) return false;
    try {
      this.#transact(work, false);
      return true;
    } catch (error) {
      this.report(error, job);
      this.#host.afterWrite();
      return false;
    }
  }

  /** Inside a transaction: edits a record. */
  update(name: string, update: Update): void {
    const open = this.#open as Open;
    let before: JobRecord | undefined;
    let edited: Edited | undefined;
    let seen: Seen | undefined;
    let isRead = false;
    const change = (text: string | undefined): Written | undefined => {
      try {
        seen = this.#decode(name, text);
        before = this.#admit(name, seen);
        if (!open.isJoined) before = this.#withUnsaved(name, before);
        edited = update.edit(before);
      } catch (error) {
        if (!update.onUnreadable) throw error;
        update.onUnreadable(error);
        return text === undefined ? undefined : { text };
      }
      isRead = true;
      const record = edited?.record ?? before;
      if (record !== seen?.record) seen = record && this.#encode(record);
      return seen;
    };
    this.#host.table.update(name, change, update.isClaim);
    open.names.add(name);
    // A transaction may enqueue a million jobs, so those under new names are not kept until it ends. They need not be:
    // they replace no job, and after a rollback their handles find no record.
    const isNew = !before && !!edited?.record.transient && !this.#host.mirror.get(name) && !this.app.hasChanged(name);
    if (open.isJoined && !isNew) open.onCommit.push(this.#join(name, update, edited));
    else {
      open.onCommit.push(() => {
        if (!open.isJoined) this.#unsaved.drop(name);
        this.#bases.delete(name);
        if (isRead) this.#show(name, update, before, edited, seen);
      });
    }
  }

  /** Inside a transaction: changes a value that processes share. */
  updateValue(key: string, change: (value: unknown) => unknown): void {
    this.#host.table.update(nameOfValue(key), (text) => {
      const written = toWritten(valueRecord(key, change(this.#decodeValue(key, text))));
      this.#values.set(key, written);
      return written;
    });
  }

  /** Has a job show an edit at once, and writes it with the next transaction. */
  defer(job: StoreJob, edit: BoundEdit, caller?: Caller): void {
    const { key, record } = job.data;
    this.saveLater(key, edit);
    const edited = edit(record);
    if (edited) this.#host.mirror.show(key, job, edited, caller);
  }

  /** Writes an edit with the next transaction, which comes in the next turn of the event loop at the latest. */
  saveLater(name: string, edit: BoundEdit): void {
    const { mirror, context } = this.#host;
    if (!this.#unsaved.has(name)) this.#bases.set(name, mirror.get(name)?.data.own.seen);
    this.#unsaved.add(name, edit);
    this.unsavedSince = Math.min(this.unsavedSince, context.time.monotonic);
    if (this.#isSaveQueued) return;
    this.#isSaveQueued = true;
    nextTurn(() => {
      this.#isSaveQueued = false;
      context.change(this.save);
    });
  }

  /** Writes the unsaved edits, unless the store has just failed. */
  readonly save = (): void => {
    if (this.#host.context.time.wall >= this.retryAt) this.trySave();
  };

  /** Writes the unsaved edits, if there are any. Gives `false` if it cannot yet. */
  trySave(): boolean {
    const [name] = this.#unsaved.keys();
    if (name === undefined || this.tryRun(() => {}, this.#host.mirror.get(name))) return true;
    if (this.app.isOpen()) this.app.afterwards(this.save);
    return false;
  }

  /** Warns once of a failing store, and puts off the next try. */
  report(error: unknown, job?: JobEntry): void {
    const { context } = this.#host;
    const subject = job
      ? `Job ${job.label} waits for its store, and tries`
      : "Stored jobs wait for their store, and try";
    const isFirst = this.retryAt === -Infinity;
    this.retryAt = context.time.wall + POLL_INTERVAL;
    if (isFirst) context.events.warn(job, "STORE_FAILED", `${subject} again each second. ${messageOf(error)}`);
  }

  #transact(work: () => void, isJoined: boolean): void {
    const { table } = this.#host;
    const open: Open = { isJoined, names: new Set(), onCommit: [] };
    let isCommitted = !table.isAtomic;
    this.#open = open;
    try {
      table.transaction(() => {
        work();
        // The app's rollback must not undo these.
        if (!isJoined) for (const name of this.#unsaved.keys()) if (!open.names.has(name)) this.#saveOne(name);
      });
      isCommitted = true;
      if (!isJoined) [this.retryAt, this.unsavedSince] = [-Infinity, Infinity];
    } finally {
      this.#open = undefined;
      if (isCommitted) for (const follow of open.onCommit) follow();
    }
    this.#host.afterWrite();
  }

  #saveOne(name: string): void {
    const { context, mirror } = this.#host;
    const onUnreadable = (error: unknown): void => {
      const job = mirror.get(name);
      context.events.warn(job, "STORE_FAILED", messageOf(error));
      if (job) mirror.detach(job);
    };
    this.update(name, { edit: () => undefined, onUnreadable });
  }

  /** By the time that the app commits, the result may be out of date. So the job gets only its events, and is then read again. */
  #join(name: string, { job, onCommit, onRollback }: Update, edited: Edited | undefined): () => void {
    const { context } = this.#host;
    // A record cannot hold a predicate, so only the draft has the whole of a new schedule.
    const cursor = edited?.draft?.cursor;
    if (job && cursor) job.data.chain = cursor.spec;
    return this.app.join(name, job, (isCommitted) => {
      if (job) job.data.chain = undefined;
      (isCommitted ? onCommit : onRollback)?.();
      if (!isCommitted || !job || !edited) return;
      if (cursor) setCursor(job, cursor, context);
      announce(job, edited.events, context.effects);
    });
  }

  #show(
    name: string,
    update: Update,
    before: JobRecord | undefined,
    edited: Edited | undefined,
    seen: Seen | undefined,
  ): void {
    const { mirror } = this.#host;
    update.onCommit?.();
    if (edited && (update.job || edited.draft))
      mirror.show(name, update.job ?? mirror.match(name, before), edited, update.caller).data.own.seen = seen;
    else this.#follow(name, seen, edited?.record ?? before);
  }

  #follow(name: string, seen: Seen | undefined, record: JobRecord | undefined): StoreJob | undefined {
    const { mirror } = this.#host;
    // Unlike a server, a store loses no record: somebody has removed it.
    if (!record) mirror.declarations.delete(name);
    const job = mirror.follow(name, record);
    if (job) job.data.own.seen = seen;
    return job?.data.isDetached ? undefined : job;
  }

  /** The same text gives the same record, which spares both its parsing and the edits that have been applied to it. */
  #decode(name: string, text: string | undefined): Seen | undefined {
    if (text === undefined) return undefined;
    const known = this.#bases.get(name) ?? this.#host.mirror.get(name)?.data.own.seen;
    return known?.text === text ? known : { text, record: decode<JobRecord>(name, text) };
  }

  #decodeValue(key: string, text: string | undefined): unknown {
    if (text === undefined) return undefined;
    if (this.#values.get(key)?.text !== text) this.#values.set(key, { text, record: decode(nameOfValue(key), text) });
    return this.#values.get(key)?.record.value;
  }

  /** The text of a record, or `undefined` if it is to be removed. A cancelled one stays until its holder has aborted the run. */
  #encode(record: JobRecord): Seen | undefined {
    const awaitsAbort = record.abort && record.holder && record.holder.token !== this.#host.leases.token;
    if (isGone(record) && !awaitsAbort) return undefined;
    const written = toWritten(record.cancelled ? { ...record, transient: true } : record);
    this.textWritten += written.text.length;
    return written;
  }

  /** A record as it counts: if its holder has died, with that crash. */
  #admit(name: string, seen: Seen | undefined): JobRecord | undefined {
    return seen && this.hasLapsed(name, seen.record) ? crash(seen.record) : seen?.record;
  }

  /** Whether a record has been claimed by a scheduler that is there no longer. */
  hasLapsed(name: string, { holder }: JobRecord): boolean {
    const { leases, context } = this.#host;
    if (!holder || (holder.token === leases.token && (leases.has(name) || this.#unsaved.has(name)))) return false;
    return !leases.holds(holder, context.time.wall);
  }

  #withUnsaved(name: string, record: JobRecord | undefined): JobRecord | undefined {
    return record && this.#unsaved.applyTo(name, record);
  }
}

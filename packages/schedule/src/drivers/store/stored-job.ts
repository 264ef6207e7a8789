import type { Attempt } from "../../runtime/attempt.js";
import type { Action } from "../../runtime/backend.js";
import type { Batch } from "../../runtime/batch.js";
import type { Core } from "../../runtime/core.js";
import type { Cursor } from "../../runtime/cursor.js";
import type { Outcome } from "../../runtime/runner.js";
import { messageOf } from "../../time/errors.js";
import { SECOND } from "../../time/units.js";
import { DurableJob } from "../durable-job.js";
import { carryOver, decode, FORMAT } from "../record.js";
import type { Leases } from "./leases.js";
import type { Store } from "./store.js";
import type { Holder, StoredRecord } from "./stored-record.js";

/** How soon to look again at a job that another process holds, or at a store that has failed. */
const PATIENCE = SECOND;

/** A job in a store. Each change is one transaction: take on the record, change, write it back. */
export class StoredJob extends DurableJob {
  readonly #store: Store;
  readonly #leases: Leases;
  /** The record as this job last saw it. */
  #text: string | undefined;
  /** Another process that is running the job. */
  #rival: Holder | undefined;
  #isUnsaved = false;
  #fate: "cancelled" | "replaced" | undefined;

  constructor(core: Core, cursor: Cursor, action: Action, isTransient: boolean, store: Store, leases: Leases) {
    super(core, cursor, action, isTransient);
    this.#store = store;
    this.#leases = leases;
  }

  override get saved(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#isUnsaved) this.control(() => {});
      resolve();
    });
  }

  /** Records a job that code has just registered. The code wins, but an unchanged schedule keeps its place. */
  declare(): void {
    const now = this.core.now();
    this.#store.update(this.name, (text) => {
      const { plan } = this;
      const old = text === undefined ? undefined : decode<StoredRecord>(this.name, text);
      const kept = old && carryOver(old, plan, this.isSpentAt(old.cursor));
      const merged: StoredRecord = { format: FORMAT, paused: false, history: this.history, ...old, ...(kept ?? plan) };
      this.#adopt(JSON.stringify(merged), now, merged);
      return this.#isOver ? undefined : this.#text;
    });
    this.register();
  }

  /** Takes on a record, or its absence, that was read outside a transaction. */
  follow(text: string | undefined, record?: StoredRecord): void {
    if (text === this.#text) return;
    const isListed = this.core.jobs.has(this);
    this.#adopt(text, this.core.now(), record);
    if (!isListed) return;
    this.settle();
    this.announce();
  }

  /** Whether anything is left to run. */
  get hasFuture(): boolean {
    return !this.cursor.isSpent || this.isBusy;
  }

  /** The job's task is now known. */
  awaken(): void {
    this.settle();
  }

  /** Writes the job as it stands, which renews its lease. */
  sync(): void {
    this.#tolerate(() => this.commit(() => {}, this.core.now()));
  }

  override cancel(options?: { abort?: boolean }): void {
    this.control(() => {
      this.#fate = "cancelled";
    });
    super.cancel(options);
  }

  override retire(): void {
    const wasHolding = this.activitySoFar?.isEmpty === false;
    this.#yield();
    if (wasHolding) this.sync();
    this.end();
    this.settle();
    // Code that declares a job which has just come back does not end it, as far as users can see.
    if (!this.isRevived) this.announce();
  }

  override fire(now: number, batch: Batch | undefined): void {
    this.#tolerate(() => this.commit(() => this.takeDue(now, batch), now));
  }

  override retryDue(run: Attempt): void {
    this.#tolerate(() => super.retryDue(run));
  }

  override halt(): void {
    if (this.activitySoFar?.isEmpty === false || this.#isUnsaved) this.sync();
  }

  protected override commit(change: (now: number) => void, now: number): void {
    this.#store.update(this.name, (text) => {
      if (this.#fate === undefined) this.#adopt(text, now);
      if (this.phase !== "done") change(now);
      if (this.#fate === "cancelled") this.end();
      if (this.core.runner.halted) this.release();
      this.#isUnsaved = false;
      this.settle();
      this.#text = this.#write(text, now);
      return this.#text;
    });
    if (this.#fate === "cancelled") this.#fate = "replaced";
  }

  protected override conclude(run: Attempt, outcome: Outcome): void {
    this.noteEnd(run, outcome);
    this.heedCancelJob(outcome);
    // Again after the record has been taken on, since that may bring back the cursor.
    this.#tolerate(() => this.commit(() => this.heedCancelJob(outcome), this.core.now()));
  }

  protected override takeDue(now: number, batch: Batch | undefined): void {
    if (!this.mayStart) return;
    // Slots that fell due while a cut-off run lay waiting are late, and did not overlap it.
    const isCatchingUp = (this.unclaimed[0]?.at ?? Infinity) <= now;
    this.claim(Infinity, now, batch);
    super.takeDue(now, batch, isCatchingUp);
  }

  protected override dropWaiting(): void {
    if (this.#fate !== "replaced") super.dropWaiting();
  }

  protected override get mayStart(): boolean {
    return super.mayStart && !this.#rival;
  }

  protected override get isBusy(): boolean {
    return super.isBusy || this.#rival !== undefined;
  }

  protected override get isUnsaved(): boolean {
    return this.#isUnsaved;
  }

  protected override get wakeTime(): number | null {
    if (this.phase === "done" || !this.canRun) return null;
    const now = this.core.clock.now();
    if (this.#isUnsaved) return now + PATIENCE;
    const due = super.wakeTime;
    if (this.#rival && this.phase === "active")
      return Math.min(due !== null && due > now ? due : Infinity, now + PATIENCE);
    return this.unclaimed.length > 0
      ? Math.min(due ?? Infinity, ...this.unclaimed.slice(0, 1).map(({ at }) => at))
      : due;
  }

  get #isOver(): boolean {
    return this.isTransient && !this.hasFuture;
  }

  #adopt(text: string | undefined, now: number, decoded?: StoredRecord): void {
    if (text === undefined) {
      this.#yield();
      this.end();
    } else if (text !== this.#text) {
      const record = decoded ?? decode<StoredRecord>(this.name, text);
      const isMine = record.holder?.token === this.#leases.tokenOf(this);
      this.#text = text;
      if (!this.adoptPlan(record)) {
        this.#yield();
        this.tell(() =>
          this.core.events.warn(
            this,
            "REPLACED",
            `Job ${this.label} has ended here: another process has redefined it.`,
          ),
        );
        this.end();
        return;
      }
      if (!isMine) {
        this.withdrawWaiting();
        this.adoptHistory(record.history);
      }
      this.#rival = isMine ? undefined : record.holder;
      this.adoptPause(record.paused);
    }
    if (this.#rival && !this.#leases.holds(this.#rival, now)) this.#rival = undefined;
  }

  /** From now on the record is someone else's, or gone: this job only reports the end of its runs. */
  #yield(): void {
    this.release();
    this.#fate = "replaced";
  }

  #write(text: string | undefined, now: number): string | undefined {
    const isHolding = this.activitySoFar?.isEmpty === false && !this.#rival;
    const holder = this.#leases.keep(this, isHolding, now);
    if (text === undefined || this.#fate === "cancelled") return undefined;
    if (this.#fate === "replaced") {
      const record = decode<StoredRecord>(this.name, text);
      return record.holder?.token === this.#leases.tokenOf(this)
        ? JSON.stringify({ ...record, history: this.history, holder })
        : text;
    }
    if (this.#isOver) return undefined;
    const history = this.#rival ? decode<StoredRecord>(this.name, text).history : this.history;
    const record: StoredRecord = {
      format: FORMAT,
      paused: this.phase === "paused",
      history,
      ...this.plan,
      holder: this.#rival ?? holder,
    };
    return JSON.stringify(record);
  }

  /** For changes that no caller waits on. If the store fails, nothing starts, and the job tries again soon. */
  #tolerate(change: () => void): void {
    const wasUnsaved = this.#isUnsaved;
    try {
      change();
    } catch (error) {
      this.#isUnsaved = true;
      this.release();
      this.settle();
      const message = `Job ${this.label} waits for its store, and tries again each second. ${messageOf(error)}`;
      if (!wasUnsaved) this.tell(() => this.core.events.warn(this, "STORE_FAILED", message));
    }
    this.announce();
  }
}

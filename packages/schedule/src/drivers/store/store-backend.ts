import type { Action } from "../../runtime/backend.js";
import type { Core } from "../../runtime/core.js";
import type { Cursor } from "../../runtime/cursor.js";
import { messageOf } from "../../time/errors.js";
import { systemClock } from "../../time/system-clock.js";
import { SECOND } from "../../time/units.js";
import { DurableBackend } from "../durable-backend.js";
import { decode } from "../record.js";
import { Leases } from "./leases.js";
import type { Store } from "./store.js";
import { StoredJob } from "./stored-job.js";
import type { StoredRecord } from "./stored-record.js";

const JOBS_CHECKED_A_SECOND = 1000;
const JOBS_CHECKED_A_CALL = 2;

/** Keeps a scheduler in step with its store: at construction, before each pump, and each second under `start()`. */
export class StoreBackend extends DurableBackend<StoredJob> {
  readonly keepsTime = false;
  readonly #store: Store;
  readonly #leases: Leases;
  #revision = 0;
  #unchecked: string[] = [];
  #isFailing = false;
  #cancelPoll: (() => void) | undefined;

  constructor(core: Core, store: Store) {
    super(core);
    this.#store = store;
    this.#leases = new Leases(core, store);
    this.#catchUp();
  }

  taskDefined(name: string): void {
    for (const job of this.jobs) if (job.task === name) job.awaken();
  }

  start(): void {
    this.goLive();
    this.#poll(JOBS_CHECKED_A_SECOND);
    this.#cancelPoll?.();
    // Other processes write in real time, whatever the scheduler's clock.
    this.#cancelPoll = systemClock.setTimer(() => this.core.loop.isOn && this.start(), SECOND, { unref: true });
  }

  beforePump(): void {
    this.goLive();
    this.#poll(JOBS_CHECKED_A_CALL);
  }

  stop(drained: Promise<boolean>): Promise<unknown> {
    this.#cancelPoll?.();
    return drained;
  }

  protected create(cursor: Cursor, action: Action, isTransient: boolean): StoredJob {
    return new StoredJob(this.core, cursor, action, isTransient, this.#store, this.#leases);
  }

  protected declare(job: StoredJob): void {
    job.declare();
    // So that a process which only adds jobs lets go of those that others have run.
    if (job.task !== undefined) this.#tolerate(() => this.#dropRemoved(JOBS_CHECKED_A_CALL));
  }

  #poll(checks: number): void {
    this.#tolerate(() => {
      this.#catchUp();
      this.#dropRemoved(checks);
    });
  }

  #tolerate(read: () => void): void {
    try {
      read();
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) this.core.events.warn(undefined, "STORE_FAILED", messageOf(error));
      this.#isFailing = true;
    }
  }

  /** A removed record is not among the changes, so the jobs take turns to look for theirs. */
  #dropRemoved(checks: number): void {
    if (this.#unchecked.length === 0) this.#unchecked = this.jobs.map(({ name }) => name);
    for (const name of this.#unchecked.splice(-checks)) {
      if (this.#store.read(name) === undefined) this.jobNamed(name)?.follow(undefined);
    }
  }

  #catchUp(): void {
    const { revision, records } = this.#store.changesSince(this.#revision);
    this.#revision = revision;
    for (const { name, record } of records) {
      try {
        this.jobNamed(name)?.follow(record);
        if (!this.jobNamed(name)) this.#restore(name, record);
      } catch (error) {
        // One bad record must not hold up the rest. The wait lets a new scheduler get its listeners.
        queueMicrotask(() => this.core.events.warn(this.jobNamed(name), "STORE_FAILED", messageOf(error)));
      }
    }
  }

  #restore(name: string, text: string): void {
    const record = decode<StoredRecord>(name, text);
    const job = this.revive(record);
    job?.follow(text, record);
    if (!job?.hasFuture) return;
    job.register();
    this.reportIfUnknown(job);
  }
}

import type { Action } from "../runtime/backend.js";
import type { Core } from "../runtime/core.js";
import type { Cursor } from "../runtime/cursor.js";
import { messageOf } from "../time/errors.js";
import { systemClock } from "../time/system-clock.js";
import { SECOND } from "../time/units.js";
import { DurableBackend } from "./durable-backend.js";
import { Leases } from "./leases.js";
import type { Store } from "./store.js";
import { StoredJob } from "./stored-job.js";
import { decode } from "./stored-record.js";

/** Keeps a scheduler in step with its store: at construction, before each pump, and each second under `start()`. */
export class StoreBackend extends DurableBackend<StoredJob> {
  readonly keepsTime = false;
  readonly #store: Store;
  readonly #leases: Leases;
  #revision = 0;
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
    this.beforePump();
    this.#cancelPoll?.();
    // Other processes write in real time, whatever the scheduler's clock.
    this.#cancelPoll = systemClock.setTimer(() => this.core.loop.isOn && this.start(), SECOND, { unref: true });
  }

  beforePump(): void {
    this.goLive();
    try {
      this.#catchUp();
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) this.core.events.warn(undefined, "STORE_FAILED", messageOf(error));
      this.#isFailing = true;
    }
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
  }

  #catchUp(): void {
    const { revision, records } = this.#store.changesSince(this.#revision);
    this.#revision = revision;
    for (const { name, record } of records) {
      try {
        const known = this.jobNamed(name);
        if (known) known.follow(record);
        else this.#restore(name, record);
      } catch (error) {
        // One bad record must not hold up the rest. The wait lets a new scheduler get its listeners.
        queueMicrotask(() => this.core.events.warn(this.jobNamed(name), "STORE_FAILED", messageOf(error)));
      }
    }
  }

  #restore(name: string, text: string): void {
    const record = decode(name, text);
    const job = this.revive(record);
    job?.follow(text, record);
    if (!job?.hasFuture) return;
    job.register();
    this.reportIfUnknown(job);
  }
}

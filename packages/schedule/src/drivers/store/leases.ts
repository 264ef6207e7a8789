import type { Core } from "../../runtime/core.js";
import { SECOND } from "../../time/units.js";
import type { Store } from "./store.js";
import type { Holder } from "./stored-record.js";

const LEASE = 30 * SECOND;

interface Leaseholder {
  readonly age: number;
  sync(): void;
}

/** One scheduler's hold on the stored jobs that it is running, and its judgement of other processes' holds. */
export class Leases {
  readonly #core: Core;
  readonly #store: Store;
  readonly #id = crypto.randomUUID();
  readonly #held = new Set<Leaseholder>();
  #cancelRenewal: (() => void) | undefined;

  constructor(core: Core, store: Store) {
    this.#core = core;
    this.#store = store;
  }

  tokenOf(job: Leaseholder): string {
    return `${this.#id}.${job.age}`;
  }

  /** Takes, renews or gives up a job's lease, and gives what to record. */
  keep(job: Leaseholder, isHolding: boolean, now: number): Holder | undefined {
    if (isHolding) {
      this.#held.add(job);
      this.#cancelRenewal ??= this.#core.clock.setTimer(() => this.#renew(), LEASE / 3, { unref: true });
      return { process: this.#store.process, token: this.tokenOf(job), leaseEnd: now + LEASE };
    }
    if (this.#held.delete(job) && this.#held.size === 0) {
      this.#cancelRenewal?.();
      this.#cancelRenewal = undefined;
    }
    return undefined;
  }

  /** Whether another holder is still there. The store's word counts first, since a busy process cannot renew. */
  holds({ process, leaseEnd }: Holder, now: number): boolean {
    return (process === undefined ? undefined : this.#store.isAlive?.(process)) ?? now < leaseEnd;
  }

  #renew(): void {
    this.#cancelRenewal = undefined;
    for (const job of [...this.#held]) job.sync();
  }
}

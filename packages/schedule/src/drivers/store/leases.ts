import type { Clock } from "../../time/clock.js";
import { SECOND } from "../../time/units.js";
import type { Store } from "./store.js";
import type { Lease } from "./store-record.js";

const LEASE = 30 * SECOND;

/** One scheduler's hold on the stored jobs that it is running, and its judgement of other processes' holds. */
export class Leases<Job> {
  readonly token: string = crypto.randomUUID();
  readonly #clock: Clock;
  readonly #store: Store;
  readonly #renew: (jobs: Job[]) => void;
  readonly #held = new Set<Job>();
  #cancelRenewal: (() => void) | undefined;

  constructor(clock: Clock, store: Store, renew: (jobs: Job[]) => void) {
    this.#clock = clock;
    this.#store = store;
    this.#renew = renew;
  }

  /** A lease of this scheduler's that begins at `now`. */
  issue(now: number, length: number = LEASE): Lease {
    return { process: this.#store.process, token: this.token, leaseEnd: now + length };
  }

  /** Says whether a job's lease is to be renewed. */
  track(job: Job, isHeld: boolean): void {
    if (isHeld) this.#held.add(job);
    else this.#held.delete(job);
    this.#setTimer();
  }

  /** Whether a lease's owner is still there. The store's word counts first, since a busy process cannot renew. */
  holds({ process, leaseEnd }: Lease, now: number): boolean {
    return (process === undefined ? undefined : this.#store.isAlive?.(process)) ?? now < leaseEnd;
  }

  #setTimer(): void {
    if (this.#held.size > 0) this.#cancelRenewal ??= this.#clock.setTimer(this.#renewAll, LEASE / 3, { unref: true });
    else {
      this.#cancelRenewal?.();
      this.#cancelRenewal = undefined;
    }
  }

  readonly #renewAll = (): void => {
    this.#cancelRenewal = undefined;
    this.#renew([...this.#held]);
    this.#setTimer();
  };
}

import type { Lease } from "../../job/limits.js";
import type { Clock } from "../../time/clock.js";
import { systemClock } from "../../time/system-clock.js";
import { SECOND } from "../../time/units.js";
import type { Store } from "./store.js";

const LEASE = 30 * SECOND;

/** What is done at intervals with the jobs that a scheduler has claimed. */
export interface LeaseUpkeep {
  renew(names: string[]): void;
  /** Looks for what other processes have done to them, such as a cancel that aborts. */
  check(names: string[]): void;
}

/** One scheduler's claims on the stored jobs that it is running, and its judgement of other processes' leases. */
export class Leases<Job> {
  readonly token: string = crypto.randomUUID();
  readonly #clock: Clock;
  readonly #store: Store;
  readonly #upkeep: LeaseUpkeep;
  /** By name. A job that has been cancelled may still be running beside its namesake, and then the later one counts. */
  readonly #held = new Map<string, Job>();
  #cancelRenewal: (() => void) | undefined;
  #cancelCheck: (() => void) | undefined;

  constructor(clock: Clock, store: Store, upkeep: LeaseUpkeep) {
    this.#clock = clock;
    this.#store = store;
    this.#upkeep = upkeep;
  }

  /** A lease of this scheduler's that begins at `now`. */
  issue(now: number, length: number = LEASE): Lease {
    return { process: this.#store.process, token: this.token, leaseEnd: now + length };
  }

  has(name: string): boolean {
    return this.#held.has(name);
  }

  jobs(): Job[] {
    return [...this.#held.values()];
  }

  /** Says whether a job needs its claim. */
  track(name: string, job: Job, isHeld: boolean): void {
    if (isHeld) this.#held.set(name, job);
    else if (this.#held.get(name) === job) this.#held.delete(name);
    this.#setTimers();
  }

  /** Whether a lease's owner is still there. The store's word counts first, since a busy process cannot renew. */
  holds({ process, leaseEnd }: Lease, now: number): boolean {
    return (process === undefined ? undefined : this.#store.isAlive?.(process)) ?? now < leaseEnd;
  }

  #setTimers(): void {
    if (this.#held.size > 0) {
      this.#cancelRenewal ??= this.#clock.setTimer(this.#renew, LEASE / 3, { unref: true });
      // Other processes write in real time, whatever the scheduler's clock.
      this.#cancelCheck ??= systemClock.setTimer(this.#check, SECOND / 2, { unref: true });
      return;
    }
    this.#cancelRenewal?.();
    this.#cancelCheck?.();
    this.#cancelRenewal = this.#cancelCheck = undefined;
  }

  readonly #renew = (): void => {
    this.#cancelRenewal = undefined;
    this.#upkeep.renew([...this.#held.keys()]);
    this.#setTimers();
  };

  readonly #check = (): void => {
    this.#cancelCheck = undefined;
    this.#upkeep.check([...this.#held.keys()]);
    this.#setTimers();
  };
}

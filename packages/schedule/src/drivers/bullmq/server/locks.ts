import { systemClock } from "../../../time/system-clock.js";
import type { Settings } from "./settings.js";
import type { LockKeeper } from "./table.js";

interface Lock {
  readonly token: string;
  readonly takenAt: number;
  /** When the last request that has set or renewed it was made. */
  renewedAt: number;
  isLost: boolean;
}

/** How often a worker looks for locks to renew, and how old they then must be. */
export function renewTimeOf({ lockDuration }: Settings): number {
  return Math.ceil(lockDuration / 20);
}

/** How long a lock is taken for. A silence may begin just before a renewal. */
export function lockDurationOf(settings: Settings): number {
  return settings.lockDuration + 2 * renewTimeOf(settings);
}

/** The locks that a worker has on its jobs. */
export class Locks {
  readonly #settings: Settings;
  readonly #extend: LockKeeper["extendLocks"];
  readonly #byId = new Map<string, Lock>();

  constructor(settings: Settings, extend: LockKeeper["extendLocks"]) {
    this.#settings = settings;
    this.#extend = extend;
  }

  /** Gives the function that forgets the lock. */
  add(id: string, token: string, takenAt: number): () => void {
    const lock = { token, takenAt, renewedAt: takenAt, isLost: false };
    this.#byId.set(id, lock);
    // A job can come again before its last delivery has quite ended, and that must leave the new lock alone.
    return () => this.#byId.get(id) === lock && this.#byId.delete(id);
  }

  /** Whether the lock from one take of a job is sure to hold still. */
  holds(id: string, takenAt: number): boolean {
    const lock = this.#byId.get(id);
    return (
      lock?.takenAt === takenAt && !lock.isLost && systemClock.now() - lock.renewedAt < this.#settings.lockDuration
    );
  }

  /** Renews, in one request, the locks that are old enough. Gives the jobs whose lock turns out to be lost. */
  async renew(): Promise<string[]> {
    const now = systemClock.now();
    const age = renewTimeOf(this.#settings);
    const old = [...this.#byId].filter(([, lock]) => !lock.isLost && now - lock.renewedAt >= age);
    if (old.length === 0) return [];
    const [ids, tokens] = [old.map(([id]) => id), old.map(([, { token }]) => token)];
    const lost = new Set(await this.#extend(ids, tokens, lockDurationOf(this.#settings)));
    for (const [id, lock] of old) {
      if (lost.has(id)) lock.isLost = true;
      else lock.renewedAt = now;
    }
    return old.filter(([id, lock]) => lost.has(id) && this.#byId.get(id) === lock).map(([id]) => id);
  }
}

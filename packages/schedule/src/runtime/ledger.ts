import type { Lease, Usage } from "../job/limits.js";
import type { TaskPause } from "../job/pauses.js";
import type { Attempt } from "./attempt.js";

/** Where a driver keeps what its processes must agree on about tasks: the use of their limits, and their pauses. */
export interface Ledger {
  /** This scheduler's lease from `now` on. */
  lease(now: number): Lease;
  isLive(lease: Lease, now: number): boolean;
  /**
   * Changes a task's usage, with no other writer between the read and the write. `change` may be called again after a
   * conflict. `done` is called once, at once if the storage is synchronous.
   */
  updateUsage(task: string, change: (usage: Usage | undefined) => Usage, done: (isWritten: boolean) => void): void;
  /** Changes the pauses, and tells the limiter. It resolves when no process starts an attempt that they forbid. */
  updatePauses(change: (pauses: readonly TaskPause[]) => readonly TaskPause[]): Promise<void>;
  /** Tells the limiter of the pauses, if it can read them at once. */
  readPauses?(): void;
  /** A task has been resumed, or has got other limits. */
  onOpened?(task: string): void;
  /** Whether the jobs that are not in memory are about to be looked at. They may have waited longer. */
  isAboutToClaim?(): boolean;
  /** A task's jobs may be able to start sooner than its gate last said. */
  onOpensSooner?(): void;
  /** An attempt that was lined up must wait, and no end of this process's own attempts will let it start. */
  onHeld?(run: Attempt): void;
}

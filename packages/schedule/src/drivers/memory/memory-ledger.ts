import type { Lease, Usage } from "../../job/limits.js";
import type { TaskPause } from "../../job/pauses.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Ledger } from "../../runtime/ledger.js";

const LEASE: Lease = { token: "", leaseEnd: Infinity };

/** The ledger of a scheduler that shares its tasks with no other. */
export function memoryLedger(context: SchedulerContext): Ledger {
  const usages = new Map<string, Usage>();
  let pauses: readonly TaskPause[] = [];
  return {
    lease: () => LEASE,
    isLive: () => true,
    updateUsage(task, change, done) {
      usages.set(task, change(usages.get(task)));
      done(true);
    },
    async updatePauses(change) {
      pauses = change(pauses);
      context.change(() => context.limiter.follow(pauses));
    },
  };
}

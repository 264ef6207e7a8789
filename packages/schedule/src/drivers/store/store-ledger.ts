import type { Usage } from "../../job/limits.js";
import type { TaskPause } from "../../job/pauses.js";
import type { Ledger } from "../../runtime/ledger.js";
import { edit, release } from "../durable/edits.js";
import { startedRunOf } from "../durable/placement.js";
import { keyOfUsage, PAUSES } from "../durable/values.js";
import type { Claims } from "./claims.js";
import { resolveInTurn } from "./find.js";
import type { StoreParts } from "./parts.js";
import type { StoreJob } from "./transactions.js";

/** The ledger of the schedulers that share a store. */
export function storeLedger(parts: StoreParts, claims: Claims, onOpensSooner: () => void): Ledger {
  const { context, leases, mirror, transactions } = parts;
  const ledger: Ledger = {
    lease: (now) => leases.issue(now),
    isLive: (lease, now) => leases.holds(lease, now),
    isAboutToClaim: () => claims.isAboutToFire,
    onOpensSooner,

    updateUsage(task, change, done) {
      const write = () => transactions.updateValue(keyOfUsage(task), (usage) => change(usage as Usage | undefined));
      if (transactions.app.isOpen()) transactions.app.afterwards(() => ledger.updateUsage(task, change, done));
      else done(context.time.wall >= transactions.retryAt && transactions.tryRun(write));
    },

    async updatePauses(change) {
      context.change(() => {
        transactions.run(() => transactions.updateValue(PAUSES, (pauses = []) => change(pauses as TaskPause[])));
        ledger.readPauses?.();
      });
      await resolveInTurn(parts, undefined);
    },

    readPauses: function readPauses() {
      if (transactions.app.isOpen()) transactions.app.afterwards(readPauses);
      else context.limiter.follow(transactions.readValue(PAUSES) as TaskPause[] | undefined);
    },

    // Other processes must not take it for one that is running.
    onHeld(run) {
      const job = run.owner as StoreJob;
      if (startedRunOf(job.data.record)) transactions.defer(job, mirror.bind(job, edit(release)));
    },
  };
  return ledger;
}

import { randomUUID } from "node:crypto";
import type { Usage } from "../../job/limits.js";
import { isLocal } from "../../job/runs.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { command } from "../../runtime/control.js";
import type { Ledger } from "../../runtime/ledger.js";
import { keyOfUsage } from "../durable/values.js";
import type { Replicas } from "./replicas.js";

/** The ledger of the replicas of a queue. A replica's places come back when its locks do. */
export function engineLedger(context: SchedulerContext, replicas: Replicas, lockDuration: number): Ledger {
  const token = randomUUID().slice(-12);
  return {
    lease: (now) => ({ token, leaseEnd: now + lockDuration }),
    isLive: ({ leaseEnd }, now) => leaseEnd > now,

    updateUsage(task, change, done) {
      const key = keyOfUsage(task);
      // In the outbox, so that a stop waits for it.
      const sent = replicas.send(({ jobs, values }) =>
        jobs.outbox.add(key, () => values.update(key, (usage) => change(usage as Usage | undefined))),
      );
      sent.then(
        () => done(true),
        () => done(false),
      );
    },

    updatePauses: (change) => replicas.use(({ pauses }) => pauses.update(change)),

    onOpened: (task) => replicas.current?.deliveries.parked.wantTask(task),

    // Its delivery then parks the job.
    onHeld(run) {
      if (!isLocal(run)) command(context, run.owner, { type: "withdraw", runs: [run] });
    },
  };
}

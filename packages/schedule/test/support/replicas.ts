import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
import { createPostgresBackend, Queue } from "bullmq";
import { expect, onTestFinished } from "vitest";
import { eventually, launch } from "./processes";

/**
 * A scheduler with an engine, on a queue of its own unless one is given. It stops when the test ends, for
 * which a concurrent test passes its own `onFinished`.
 */
export function replicaOn(connection, { onFinished = onTestFinished, ...options } = {}) {
  const engine = bullmq({ queue: crypto.randomUUID(), connection, ...options });
  const scheduler = new Scheduler({ engine, zone: "UTC" });
  const warnings = [];
  scheduler.on("warning", (warning) => warnings.push(warning));
  onFinished(() => scheduler.stop());
  return { scheduler, warnings };
}

/** A started replica with one frequent job. `runsAgain` waits for more of its runs. */
export function tickingOn(connection, { period = 50, ...options } = {}) {
  const { scheduler, warnings } = replicaOn(connection, options);
  const runs = [];
  const job = scheduler
    .every(period)
    .milliseconds.named("tick")
    .do(() => void runs.push(Date.now()));
  scheduler.start();
  const runsAgain = (count = 2) => {
    const wanted = runs.length + count;
    return eventually(() => expect(runs.length).toBeGreaterThanOrEqual(wanted));
  };
  const warned = (count = 1) => eventually(() => expect(warnings.length).toBeGreaterThanOrEqual(count));
  return { scheduler, warnings, job, runs, runsAgain, warned };
}

/** A replica in a process of its own, which adds what happens to `events`. `send` has it take a step. */
export function drivenReplica(options, events) {
  const own = [];
  const push = (line) => [events, own].map((list) => list.push(JSON.parse(line)));
  const child = launch("fixtures/driven-replica.mjs", [JSON.stringify(options)], { lines: { push }, input: "pipe" });
  // A step may be on its way to a replica that is being killed.
  child.stdin.on("error", () => {});
  return { ...child, isReady: () => own.length > 0, send: (step) => child.stdin.write(`${JSON.stringify(step)}\n`) };
}

/** BullMQ's own view of an engine's queue. */
export function plainQueueOn(url, queue) {
  const args = url.startsWith("redis") ? [{ connection: { url } }] : [{ connection: url }, createPostgresBackend];
  const plain = new Queue(`${queue}-everydo-2`, ...args);
  onTestFinished(() => plain.close());
  return plain;
}

/** The names that `findJobs` gives, in order. */
export async function namesIn(jobs) {
  const names = [];
  for await (const { name } of jobs) names.push(name);
  return names.sort();
}

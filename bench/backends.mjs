// The same scheduler on each place where jobs can be kept.
import { Scheduler } from "@everydo/schedule";
import { bullmq } from "@everydo/schedule/bullmq";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { withServer } from "./servers.mjs";
import { scratchFile } from "./sqlite-support.mjs";

export const BACKENDS = ["memory", "SQLite", "Redis", "PostgreSQL"];

/** Calls `work` with the address of a new backend: a file or a URL, which other processes can open too. */
export function withBackend(backend, work) {
  if (backend === "memory") return work({});
  if (backend === "SQLite") return work({ file: scratchFile() });
  return withServer(backend, (url) => work({ url }));
}

export function openScheduler({ file, url }) {
  if (file) return new Scheduler({ store: sqliteStore(file) });
  return new Scheduler(url ? { engine: bullmq({ queue: "jobs", connection: url }) } : {});
}

import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { sqliteStore } from "@everydo/schedule/sqlite";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";
const folders = [
  ...(process.env.PATH ?? "").split(delimiter),
  // Debian has PgBouncer here, which is on the PATH only of root.
  "/usr/sbin",
  ...(existsSync(DEBIAN_POSTGRES)
    ? readdirSync(DEBIAN_POSTGRES).map((version) => join(DEBIAN_POSTGRES, version, "bin"))
    : []),
];

/** The path of a server's program. `test:quick` finds none. */
export const findProgram = (name) =>
  process.env.EVERYDO_TEST_QUICK ? undefined : folders.map((folder) => join(folder, name)).find(existsSync);

function hasSqlite() {
  try {
    sqliteStore(":memory:").close();
    return true;
  } catch {
    return false;
  }
}

/** What this machine can test. */
export const available = {
  SQLite: hasSqlite(),
  Redis: Boolean(findProgram("redis-server")),
  PostgreSQL: Boolean(findProgram("initdb") && findProgram("postgres")),
  PgBouncer: Boolean(findProgram("pgbouncer") && findProgram("postgres")),
};

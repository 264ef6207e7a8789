import type { PgClient, PgResult, Statement } from "./pg-client.js";

// BullMQ's SQL names no schema. A pooler such as PgBouncer refuses a search path as a startup option, and may send each
// transaction to another session, which other programs use too. So behind one, each statement sets the path for itself.

/** The part of pg's connection that sends the messages of the extended protocol. */
interface Wire {
  parse(message: { text: string }): void;
  bind(message: { values: unknown[] }): void;
  execute(message: object): void;
}

interface PgQuery {
  requiresPreparation(): boolean;
  prepare(wire: Wire): void;
  handleCommandComplete(message: unknown, wire: Wire): void;
}

type Callback = (error: unknown, result: PgResult) => void;
type QueryClass = new (statement: Statement, values: unknown[] | undefined, callback: Callback) => PgQuery;

/** Runs statements on one client. */
export type Run = (statement: Statement, values?: unknown[]) => Promise<PgResult>;

/** Whether a pooler stands before the server. It makes up the process id that a client is told at its start. */
export async function isBehindPooler(client: PgClient): Promise<boolean> {
  const { rows } = await client.query("SELECT pg_backend_pid() AS pid");
  return typeof client.processID === "number" && Number(rows[0]?.pid) !== client.processID;
}

/** Gives the function that runs statements with `path`. `isSet` says that the client's own options ask for the path. */
export async function withSearchPath(client: PgClient, path: string, isSet: boolean): Promise<Run> {
  if (await isBehindPooler(client)) return settingPathEachTime(client, path);
  if (!isSet) await client.query(`SET search_path = ${path}`);
  return (statement, values) => client.query(statement, values);
}

/** The path and the statement go out in one round trip. With no `Sync` between them, they are one transaction. */
function settingPathEachTime(client: PgClient, path: string): Run {
  class QueryInPath extends (Reflect.get(client.constructor, "Query") as QueryClass) {
    #isPathSet = false;

    override requiresPreparation(): boolean {
      return true;
    }

    override prepare(wire: Wire): void {
      wire.parse({ text: "SELECT WHERE set_config('search_path', $1, true) IS NULL" });
      wire.bind({ values: [path] });
      wire.execute({});
      super.prepare(wire);
    }

    override handleCommandComplete(message: unknown, wire: Wire): void {
      if (this.#isPathSet) super.handleCommandComplete(message, wire);
      this.#isPathSet = true;
    }
  }
  return (statement, values) =>
    new Promise((resolve, reject) => {
      // The next session would not know a prepared statement by its name.
      const unnamed = typeof statement === "string" ? statement : { text: statement.text, values: statement.values };
      const settle: Callback = (error, result) => (error ? reject(error) : resolve(result));
      client.query(new QueryInPath(unnamed, values, settle) as never);
    });
}

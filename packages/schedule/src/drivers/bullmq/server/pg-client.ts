import type { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import type { PgPoolConfig } from "bullmq";

// pg has no types of its own. These are the parts of it that are used here.

/** SQL, or SQL with the name under which a connection keeps it prepared. */
export type Statement = string | { readonly text: string; readonly name?: string; readonly values?: unknown[] };

/** What a statement gives. */
export interface PgResult {
  readonly rows: Record<string, unknown>[];
}

/** pg's client. Its native one has no `connection`. */
export interface PgClient extends EventEmitter {
  readonly connection?: EventEmitter & { readonly stream?: Socket };
  /** `undefined` in the handshake, and `false` while a statement is under way. */
  readonly readyForQuery?: boolean;
  readonly host: string;
  readonly port: number;
  readonly processID?: number | null;
  readonly secretKey?: number | null;
  connect(): Promise<unknown>;
  query(statement: Statement, values?: unknown[]): Promise<PgResult>;
  end(): Promise<void>;
}

/** A client that has been checked out. One that is released as broken is closed. */
export interface PooledClient extends PgClient {
  release(isBroken?: boolean): void;
}

/** Makes a client. */
export type ClientClass = new (config: PgPoolConfig) => PgClient;

/** pg's pool. */
export interface Pool extends EventEmitter {
  readonly Client?: ClientClass;
  /** All its clients, also those that are still connecting. */
  readonly _clients?: readonly PgClient[];
  connect(): Promise<PooledClient>;
  end(): Promise<void>;
}

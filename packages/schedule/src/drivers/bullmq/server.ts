import type { BackendFactory, ConnectionOptions, Queue } from "bullmq";

/** BullMQ, which is loaded only when an engine is made. */
export type Library = typeof import("bullmq");

/** What differs between Redis and PostgreSQL, for one replica. */
export interface Server {
  /** The options for each queue and worker. */
  readonly options: { readonly connection: ConnectionOptions; readonly prefix?: string };
  /** The backend factory for each queue and worker. */
  readonly backend: BackendFactory;
  /** Makes the server ready for the first queue. */
  prepare(): Promise<void>;
  /** Cuts the connections, so that the next requests go to whichever host has the address now. */
  reconnect(): void;
  /** Has another replica's worker look at the queue. */
  wakeWorker(queue: Queue): Promise<void>;
  /** Ends the connections that BullMQ does not own, without waiting for the server. */
  close(): void;
}

/** Settles as `work` does, or rejects when the connection closes. */
export type WhileOpen = <Result>(work: Promise<Result>) => Promise<Result>;

/** Sets up a server. Nothing connects until it is used. */
export type OpenServer = (whileOpen: WhileOpen) => Server;

/** The checked options that say where a queue is. */
export interface Address {
  readonly library: Library;
  readonly queue: string;
  readonly prefix: string;
  readonly connection: string | object;
  readonly backend: BackendFactory | undefined;
}

/** BullMQ's own prefix. */
export const DEFAULT_PREFIX = "bull";

/** The wait between two tries at an unreachable server. */
export const RETRY_DELAY = 500;

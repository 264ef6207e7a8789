import type { BackendFactory, ConnectionOptions, Queue } from "bullmq";
import { ScheduleError } from "../../../time/errors.js";
import type { Table } from "./table.js";
import type { Link } from "./watchdog.js";

/** BullMQ, which is loaded only when an engine is made. */
export type Library = typeof import("bullmq");

/** What differs between Redis and PostgreSQL, for one replica. */
export interface Server {
  /** The options for each queue and worker. */
  readonly options: { readonly connection: ConnectionOptions; readonly prefix?: string };
  /** The backend factory for each queue and worker. */
  readonly backend: BackendFactory;
  /** Makes the server ready for the first queue. Gives whether the tests have run on its schema, if it has one. */
  prepare(): Promise<{ isTested: boolean }>;
  /** The same server for another queue, which lies among this one's keys since a user may have no others. */
  openInner(queue: string): Server;
  /** Whether notices arrive. If not, the replica polls. */
  canListen(): Promise<boolean>;
  /** Gives a function that says whether a request that is made from now on can have reached the server. */
  watchReach(): () => boolean;
  /** The connections that are open now. */
  links(): Iterable<Link>;
  /** Cuts the connections, so that the next requests go to whichever host has the address now. */
  reconnect(): void;
  /** The jobs of a queue that is ready. `lockDuration` is how long it takes a job for. */
  openTable(queue: Queue, lockDuration: number): Promise<Table>;
  /** Ends the connections that BullMQ does not own, without waiting for the server. */
  close(): void;
}

/** What a server needs of its replica's connection. */
export interface ServerHost {
  /** How long a connection may leave a request unanswered. */
  readonly deadline: number;
  /** Whether any request is under way. */
  isWaiting(): boolean;
  /** The connection's own options say to wait for the server no longer. */
  onGiveUp(): void;
  /** It has turned out that notices do not arrive. */
  onPolling(): void;
  /** Settles as `work` does, or rejects when the connection closes. */
  whileOpen<Result>(work: Promise<Result>): Promise<Result>;
}

/** Sets up a server. Nothing connects until it is used. */
export type OpenServer = (host: ServerHost) => Server;

/** The checked options that say where a queue is. */
export interface Address {
  readonly library: Library;
  readonly queue: string;
  readonly prefix: string;
  readonly connection: string | object;
  readonly backend: BackendFactory | undefined;
}

/** For a failure that is reported elsewhere, or that no longer matters. */
export const ignore = (): void => {};

/** BullMQ's own prefix. */
export const DEFAULT_PREFIX = "bull";

/** The wait between two tries at an unreachable server. */
export const RETRY_DELAY = 500;

/** How often a replica looks for news where it cannot listen. */
export const POLL_INTERVAL = 1000;

/** The BullMQ queues behind the name that the user has given. */
export interface QueueNames {
  readonly current: string;
  /** Those of format 1. */
  readonly oldDefinitions: string;
  readonly oldProgress: string;
}

/** Each format has its own queue, so that no worker gets a job that it cannot read. No app would choose its name. */
export function queueNamesOf(queue: string, suffix = ""): QueueNames {
  return {
    current: `${queue}-everydo-2${suffix}`,
    oldDefinitions: `${queue}-definitions${suffix}`,
    oldProgress: queue + suffix,
  };
}

/** The error for a backend whose keys or columns are not known. */
export function refuseBackend(): ScheduleError {
  const advice = "pass a factory that gives BullMQ's own backend for the connection, or leave it out";
  return new ScheduleError("INVALID_ARGUMENT", `Cannot use this backend: ${advice}.`);
}

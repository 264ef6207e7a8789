import { type Peer, peerLoader, versionOfPeer } from "../../../peer.js";
import { requireLiteral } from "./bullmq-peers.cjs";
import type { Library } from "./server.js";

const entry = "bullmq";

const BULLMQ: Peer = {
  name: "bullmq",
  entry,
  install: "bullmq@6 ioredis (or, for PostgreSQL, bullmq@6 pg)",
  versions: { from: [6, 7], lastMajor: 6 },
};

/** The newest BullMQ that the tests have run on. */
export const TESTED_VERSION = "6.7.12";
/** The version of its schema on PostgreSQL. */
export const TESTED_SCHEMA = 13;

/** Loads BullMQ. */
export const loadBullmq: () => Library = peerLoader(BULLMQ, requireLiteral);

/** BullMQ's version, which a bundle may not tell. */
export function bullmqVersion(): string | undefined {
  return versionOfPeer(BULLMQ, requireLiteral);
}

/** Whether a version of BullMQ is known to be no newer than the tested one. */
export function isTested(version: string | undefined): boolean {
  return version !== undefined && version.localeCompare(TESTED_VERSION, "en", { numeric: true }) <= 0;
}

/** Loads ioredis, so that it is missed at once and not when BullMQ first connects. */
export const loadIoredis: () => unknown = peerLoader({ name: "ioredis", entry, install: "ioredis" }, requireLiteral);

/** Loads pg, which has no types of its own. */
export const loadPg: () => ReturnType<NodeJS.Require> = peerLoader(
  { name: "pg", entry, install: "pg" },
  requireLiteral,
);

import { peerLoader } from "../../../peer.js";
import { requireLiteral } from "./bullmq-peers.cjs";
import type { Library } from "./server.js";

const entry = "bullmq";

/** Loads BullMQ. */
export const loadBullmq: () => Library = peerLoader(
  {
    name: "bullmq",
    entry,
    install: "bullmq@6 ioredis (or, for PostgreSQL, bullmq@6 pg)",
    versions: { from: [6, 7], lastMajor: 6 },
  },
  requireLiteral,
);

/** Loads ioredis, so that it is missed at once and not when BullMQ first connects. */
export const loadIoredis: () => unknown = peerLoader({ name: "ioredis", entry, install: "ioredis" }, requireLiteral);

/** Loads pg, which has no types of its own. */
export const loadPg: () => ReturnType<NodeJS.Require> = peerLoader(
  { name: "pg", entry, install: "pg" },
  requireLiteral,
);

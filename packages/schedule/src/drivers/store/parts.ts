import type { Peers } from "../durable/declarations.js";
import type { Queues } from "./queues.js";
import type { Transactions, TransactionsHost } from "./transactions.js";

/** The parts of a store's driver that the others build on. */
export interface StoreParts extends TransactionsHost {
  readonly transactions: Transactions;
  readonly queues: Queues;
  readonly peers: Peers;
}

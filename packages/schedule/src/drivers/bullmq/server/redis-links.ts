import type { Socket } from "node:net";
import type { IRedisClient } from "bullmq";
import { SECOND } from "../../../time/units.js";
import type { Link } from "./watchdog.js";

interface Command {
  readonly name: string;
  readonly args: readonly unknown[];
}

/** The part of an ioredis client of one host that is used here. Other clients have none of it. */
interface Host {
  readonly status: string;
  readonly options?: { readonly redisOptions?: object };
  readonly stream?: Socket;
  /** The commands that have been sent and not answered. */
  readonly commandQueue?: { peekFront(): { readonly command: Command } | undefined };
}

/** The socket of a client of one host. */
export function socketOf(client: IRedisClient): Socket | undefined {
  return (client as Host).stream;
}

/** A client's connections: its own, or those of a Cluster's nodes. */
export function linksOf(client: IRedisClient): Link[] {
  return hostsOf(client).flatMap(({ status, stream, commandQueue }) => {
    if (!stream || !commandQueue) return [];
    const command = commandQueue.peekFront()?.command;
    return {
      socket: stream,
      isWaiting: stream.connecting || command !== undefined,
      isOpening: status !== "ready",
      allowance: command ? blockOf(command) : 0,
      cut: () => void stream.destroy(),
    };
  });
}

/** Takes from a client of ours the options that would fail its blocking reads. They are meant for the user's calls. */
export function letBlock(client: IRedisClient): void {
  const waiting = { commandTimeout: undefined, socketTimeout: undefined, enableOfflineQueue: true };
  for (const { options } of [client as Host, ...hostsOf(client)]) {
    if (options) Object.assign(options, waiting);
    if (options?.redisOptions) Object.assign(options.redisOptions, waiting);
  }
}

function hostsOf(client: IRedisClient): Host[] {
  return (client as { nodes?(): Host[] }).nodes?.() ?? [client as Host];
}

/** How long a command has asked the server to block. */
function blockOf({ name, args }: Command): number {
  if (name === "bzpopmin") return Number(args.at(-1)) * SECOND;
  return name === "xread" && args[0] === "BLOCK" ? Number(args[1]) : 0;
}

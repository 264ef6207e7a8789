import type { ChildProcess } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";

const children = new Set<ChildProcess>();

function killAll(): void {
  for (const child of children) child.kill("SIGKILL");
}

function adopt(message: unknown): void {
  const child = (message as { process: ChildProcess }).process;
  const forget = (): void => {
    if (children.delete(child) && children.size === 0) process.off("exit", killAll);
  };
  if (children.size === 0) process.on("exit", killAll);
  children.add(child);
  child.on("error", () => child.pid === undefined && forget()).once("exit", forget);
}

/**
 * Looks after the child processes that `create` spawns, which tinypool keeps to itself: a failed spawn does
 * not crash this process, and a busy child does not outlive `process.exit()`.
 */
export function adoptingChildren<Result>(create: () => Result): Result {
  subscribe("child_process", adopt);
  try {
    return create();
  } finally {
    unsubscribe("child_process", adopt);
  }
}

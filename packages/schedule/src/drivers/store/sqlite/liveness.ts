import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";

// A process is named "<pid> <start time> <space>". Within one space, pids mean the same to everyone.

function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** On Linux, a process's state and its start time, which tells it from a later one with its pid. */
function statusOf(pid: number): { state?: string; startTime?: string } {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return { state: fields?.[0], startTime: fields?.[19] };
}

function ownSpace(): string {
  const boot = attempt(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim());
  return `${boot ?? encodeURIComponent(hostname())}/${attempt(() => readlinkSync("/proc/self/ns/pid")) ?? ""}`;
}

/** The name of this process. On Linux a worker thread goes by its own id, which can be looked up as a pid can. */
export function nameProcess(): string {
  const id = Number(
    attempt(() => readlinkSync("/proc/thread-self"))?.match(`^${process.pid}/task/(\\d+)$`)?.[1] ?? process.pid,
  );
  return `${id} ${statusOf(id).startTime ?? "?"} ${ownSpace()}`;
}

/** Whether the process named `other` exists, as far as the one named `own` can tell. */
export function isAlive(other: string, own: string): boolean | undefined {
  const [pid, startTime, space] = other.split(" ");
  // Within one process, a scheduler may have gone while the process lives on.
  if (other === own || space !== own.split(" ")[2]) return undefined;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  const status = statusOf(Number(pid));
  return status.startTime === undefined ? undefined : status.startTime === startTime && status.state !== "Z";
}

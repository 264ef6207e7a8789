import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

/** Waits, in real time, for an assertion to hold. */
export const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 10 });

/** A path in a folder that goes when the test ends. */
export function scratchFile(name = "jobs.db") {
  const folder = mkdtempSync(join(tmpdir(), "everydo-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

/** Starts a script, given relative to the tests' folder. Its output is added to `lines`. */
export function launch(script, args = [], { lines = [], flags = [], input = "ignore" } = {}) {
  const path = fileURLToPath(new URL(`../${script}`, import.meta.url));
  const child = spawn(process.execPath, [...flags, path, ...args], { stdio: [input, "pipe", "inherit"] });
  createInterface(child.stdout).on("line", (line) => lines.push(line));
  const exited = once(child, "close").then(([code, signal]) => signal ?? code);
  const kill = (signal = "SIGKILL") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => kill());
  return { pid: child.pid, lines, exited, kill, stdin: child.stdin };
}

/** The words after `kind` in each line that starts with it. */
export const said = (lines, kind) =>
  lines
    .map((line) => line.split(" "))
    .filter(([first]) => first === kind)
    .map((words) => words.slice(1));

export function isRunning(pid) {
  try {
    // A container may have nobody to reap a dead orphan.
    return (
      process.kill(pid, 0) && !(process.platform === "linux" && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8")))
    );
  } catch {
    return false;
  }
}

import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { readLabel } from "./api/tags.js";
import { assertInstalled } from "./peer.js";
import { cannotRead, ScheduleError } from "./time/errors.js";
import { readWholeNumber } from "./time/read/number.js";
import { readOptions } from "./time/read/options.js";
import { Pool } from "./workers/pool.js";
import { findWorkerFile } from "./workers/worker-file.js";

/** The options of `workerPool()`. */
export interface WorkerPoolOptions {
  /** The most workers. With 1, calls run in order and share the module's state. Default: the cores less one, at least 1. */
  size?: number;
  /** `"process"` also survives native crashes and exhausted memory. Default: `"thread"`. */
  isolation?: "thread" | "process";
  /** The most calls that may wait for a worker; one more fails with `LIMIT_EXCEEDED`. Default: 10,000. */
  maxQueue?: number;
}

type FunctionName<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: never) => unknown ? Name : never;
}[keyof Module] &
  string;
type ArgumentsOf<Work> = Work extends (...args: infer Args) => unknown ? Args : never;
type ResultOf<Work> = Work extends (...args: never) => infer Result ? Awaited<Result> : never;

/** Workers that run the functions of one module. `await using` closes it. */
export interface WorkerPool<Module> extends AsyncDisposable {
  /** Calls an exported function in a worker. Arguments and the result are cloned. */
  call<Name extends FunctionName<Module>>(
    name: Name,
    ...args: ArgumentsOf<Module[Name]>
  ): Promise<ResultOf<Module[Name]>>;
  /** A function for `.do()` that makes this call. When the run's signal is aborted, its worker is killed. */
  task<Name extends FunctionName<Module>>(
    name: Name,
    ...args: ArgumentsOf<Module[Name]>
  ): (run?: { readonly signal: AbortSignal }) => Promise<ResultOf<Module[Name]>>;
  /** Takes no more calls, waits for those it has, and ends the workers. */
  close(): Promise<void>;
}

function readModule(module: string | URL): string {
  const refuse = (advice: string) => cannotRead("INVALID_ARGUMENT", "a worker module", module, advice);
  const text = module instanceof URL ? module.href : module;
  const advice = 'pass a file\'s path or URL, such as new URL("./tasks.js", import.meta.url)';
  if (typeof text !== "string" || text === "") throw refuse(advice);
  const url = text.startsWith("file:") ? new URL(text) : pathToFileURL(text);
  if (!existsSync(url)) throw refuse(`there is no file at ${url.href}; ${advice}`);
  return url.href;
}

/**
 * A pool of threads or child processes for a module of exported functions, ESM or CommonJS.
 *
 * @example
 * await using pool = workerPool<typeof import("./tasks.js")>(new URL("./tasks.js", import.meta.url));
 * every().hour.timeout("5m").do(pool.task("resize", "photos"));
 */
export function workerPool<Module = Record<string, (...args: unknown[]) => unknown>>(
  module: string | URL,
  options?: WorkerPoolOptions,
): WorkerPool<Module> {
  const defaultSize = Math.max(availableParallelism() - 1, 1);
  const {
    size = defaultSize,
    isolation = "thread",
    maxQueue = 10_000,
  } = readOptions(options, "workerPool()", ["size", "isolation", "maxQueue"]);
  if (isolation !== "thread" && isolation !== "process")
    throw cannotRead("INVALID_ARGUMENT", "an isolation", isolation, 'write "thread" or "process"');
  // There, tinypool spawns the process and then fails to talk to it.
  if (isolation === "process" && process.versions.bun)
    throw new ScheduleError("WORKER_FAILED", 'Worker processes do not work on Bun: use { isolation: "thread" }.');
  const workerFile = findWorkerFile();
  assertInstalled({
    name: "tinypool",
    entry: "workers",
    install: "tinypool@2",
    versions: { from: [2, 2], lastMajor: 2 },
  });
  const pool = new Pool({
    module: readModule(module),
    workerFile,
    isolation,
    size: readWholeNumber(size, "a pool's size", 1),
    maxQueue: readWholeNumber(maxQueue, "a pool's maxQueue", 0),
  });
  const task = (name: string, ...args: unknown[]) => {
    const request = pool.request(readLabel(name, "a function's name"), args);
    return Object.defineProperty((run?: { signal: AbortSignal }) => pool.call(request, run?.signal), "name", {
      value: name,
    });
  };
  const close = () => pool.close();
  const call = async (name: string, ...args: unknown[]) => task(name, ...args)();
  return { call, task, close, [Symbol.asyncDispose]: close } as WorkerPool<Module>;
}

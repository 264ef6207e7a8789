import type { Tinypool } from "tinypool";
import { messageOf, ScheduleError, show } from "../time/errors.js";
import { adoptingChildren } from "./children.js";
import type { Isolation, Reply, Request } from "./messages.js";
import { optionsFor } from "./node-options.js";

function spawn(Pool: typeof Tinypool, workerFile: string, isolation: Isolation): Tinypool {
  const create = () =>
    new Pool({
      filename: workerFile,
      name: "serve",
      runtime: isolation === "thread" ? "worker_threads" : "child_process",
      minThreads: 1,
      maxThreads: 1,
      // Waiting on atomics would stop the module's own timers between calls.
      useAtomics: false,
      serialization: "advanced",
      env: process.env as Record<string, string>,
      execArgv: optionsFor(isolation),
    });
  try {
    return adoptingChildren(create);
  } catch (cause) {
    const advice = "the system may be out of processes or open files";
    const message = `Cannot start a worker ${isolation} (${messageOf(cause)}); ${advice}.`;
    throw new ScheduleError("WORKER_FAILED", message, { cause });
  }
}

/**
 * One worker, in a tinypool of its own. A lane is never reused after a fault: tinypool misses a thread's
 * `process.exit`, and does not wait for the workers that it kills, so the lane watches the exit itself.
 */
export class Lane {
  /** Whether the worker has exited, or is being killed. */
  isLost = false;
  readonly #pool: Tinypool;
  readonly #worker: Tinypool["threads"][number];
  readonly #exited: Promise<void>;
  #onExit: ((how: string) => void) | undefined;
  #crash: unknown;

  constructor(Pool: typeof Tinypool, workerFile: string, isolation: Isolation) {
    this.#pool = spawn(Pool, workerFile, isolation);
    // As many as there are: tinypool then neither ends the worker when it is idle, nor replaces it.
    Object.defineProperty(this.#pool.options, "minThreads", { get: () => this.#pool.threads.length });
    this.#pool.on("error", () => {});
    this.#worker = this.#pool.threads[0] as Tinypool["threads"][number];
    this.#worker.once("error", (error: unknown) => {
      // A process prints its own last words.
      if (!this.#onExit && isolation === "thread") console.error("everydo: an idle worker thread crashed:", error);
      this.isLost = true;
      this.#crash = error;
    });
    this.#exited = new Promise((resolve) => {
      this.#worker.once("exit", (code: number | null, signal?: string) => {
        this.isLost = true;
        this.#onExit?.(signal ? `was killed by ${signal}` : `exited with code ${code}`);
        resolve();
      });
    });
  }

  /** Makes one call. If the worker exits first, it rejects, with the signal's reason if that was the cause. */
  call(request: Request, signal: AbortSignal | undefined): Promise<Reply> {
    const kill = () => void this.kill();
    signal?.addEventListener("abort", kill);
    return new Promise<Reply>((resolve, reject) => {
      this.#onExit = (how) => {
        const cause = this.#crash;
        const detail = cause === undefined || request.isolation === "process" ? "" : `: ${messageOf(cause)}`;
        const message = `The worker ${request.isolation} ${how} during ${show(request.name)}${detail}.`;
        reject(
          signal?.aborted
            ? signal.reason
            : new ScheduleError("WORKER_FAILED", message, { cause: cause ?? new Error(`The worker ${how}`) }),
        );
      };
      this.#pool.run(request).then((reply: Reply) => {
        if ("isFatal" in reply) kill();
        resolve(reply);
      }, kill);
    }).finally(() => {
      this.#onExit = undefined;
      signal?.removeEventListener("abort", kill);
    });
  }

  /** Ends the worker, and resolves when it has exited. */
  kill(): Promise<void> {
    if (!this.isLost) {
      this.isLost = true;
      this.#worker.ref?.();
      this.#pool.destroy().catch(() => {});
    }
    return this.#exited;
  }
}

import { fileURLToPath } from "node:url";
import type { Tinypool } from "tinypool";
import { messageOf, ScheduleError, show } from "../time/errors.js";
import { adoptingChildren } from "./children.js";
import type { Isolation, Reply, Request } from "./messages.js";

const WORKER_FILE = new URL("./worker.mjs", import.meta.url);

/** The parent's Node options, without those that name its own script. */
function inheritedOptions(): string[] {
  const isScript = (option = "") => /^(?:-e|-p|-pe|--eval|--print|--input-type)$/.test(option);
  return process.execArgv.filter(
    (option, index, all) =>
      !isScript(option.split("=")[0]) && !isScript(all[index - 1]) && !option.startsWith("--test"),
  );
}

function spawn(Pool: typeof Tinypool, isolation: Isolation): Tinypool {
  const inherited = inheritedOptions();
  // A thread inherits by itself, and refuses to be given options that hold for a whole process.
  const threadOptions = inherited.length === process.execArgv.length ? undefined : [];
  const create = () =>
    new Pool({
      filename: fileURLToPath(WORKER_FILE),
      name: "serve",
      runtime: isolation === "thread" ? "worker_threads" : "child_process",
      minThreads: 1,
      maxThreads: 1,
      // Waiting on atomics would stop the module's own timers between calls.
      useAtomics: false,
      serialization: "advanced",
      env: process.env as Record<string, string>,
      execArgv: isolation === "thread" ? threadOptions : inherited,
    });
  try {
    return adoptingChildren(create);
  } catch (cause) {
    throw new ScheduleError(
      "WORKER_FAILED",
      `Cannot start a worker ${isolation}; the system may be out of processes or open files.`,
      { cause },
    );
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

  constructor(Pool: typeof Tinypool, isolation: Isolation) {
    this.#pool = spawn(Pool, isolation);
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

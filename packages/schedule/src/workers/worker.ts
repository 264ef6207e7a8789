import { setImmediate } from "node:timers/promises";
import { messageOf, ScheduleError, show } from "../time/errors.js";
import { flatten, pack, type Reply, type Request, unpack } from "./messages.js";

// This file runs inside each worker.

// A child process must not outlive its parent, whatever timers the module has set.
process.once("disconnect", () => process.exit());

async function findFunction({ module, name }: Request): Promise<(...args: unknown[]) => unknown> {
  let namespace: Record<string, unknown>;
  try {
    namespace = await import(module);
  } catch (cause) {
    throw new ScheduleError("WORKER_FAILED", `Cannot load the worker module ${module}: ${messageOf(cause)}`, { cause });
  }
  // A CommonJS module's exports are its default export.
  const exports: Record<string, unknown> = Object(namespace.default);
  const owner = [namespace, exports].find((owner) => Object.hasOwn(owner, name) && typeof owner[name] === "function");
  if (owner) return (owner[name] as () => unknown).bind(exports[name] === owner[name] ? exports : undefined);
  const names = Object.entries({ ...exports, ...namespace }).flatMap(([key, value]) =>
    typeof value === "function" ? key : [],
  );
  throw new ScheduleError(
    "WORKER_FAILED",
    `The worker module ${module} exports no function ${show(name)}; it has: ${names.join(", ") || "none"}.`,
  );
}

function packResult(result: unknown, { name, isolation }: Request): Reply {
  const symbol = typeof result === "symbol" ? Symbol.keyFor(result) : undefined;
  try {
    return symbol === undefined ? { result: pack(result, isolation) } : { symbol };
  } catch (cause) {
    throw new ScheduleError(
      "WORKER_FAILED",
      `The result of ${show(name)} cannot be cloned: ${messageOf(cause)} Return plain data.`,
      { cause },
    );
  }
}

async function call(request: Request): Promise<Reply> {
  try {
    const work = await findFunction(request);
    return packResult(await work(...(unpack(request.args, request.isolation) as unknown[])), request);
  } catch (error) {
    return { thrown: flatten(error) };
  }
}

/** Calls one of the user's functions. It never rejects, so a rejection in the pool means that the worker is lost. */
export function serve(request: Request): Promise<Reply> {
  return new Promise((resolve) => {
    const crash = (cause: unknown): void => {
      const message = `The worker ${request.isolation} crashed during ${show(request.name)}: ${messageOf(cause)}`;
      resolve({ thrown: flatten(new ScheduleError("WORKER_FAILED", message, { cause })), isFatal: true });
    };
    process.on("uncaughtException", crash);
    void call(request).then(async (reply) => {
      // A rejection that the function left unhandled shows only after this turn, and is this call's fault.
      await setImmediate();
      process.off("uncaughtException", crash);
      resolve(reply);
    });
  });
}

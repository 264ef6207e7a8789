import { deserialize, serialize } from "node:v8";
import { NonRetryableError, RetryAfterError } from "../api/errors.js";

/** Where a pool's tasks run. */
export type Isolation = "thread" | "process";

/** A call, on its way to a worker. */
export interface Request {
  readonly module: string;
  readonly name: string;
  readonly args: unknown;
  readonly isolation: Isolation;
}

/** The errors that decide about a retry. They, and their subclasses, must still do so after the journey. */
const RETRY_ERRORS = [NonRetryableError, RetryAfterError];

/** An error as plain data, since cloning loses its name and its own properties. */
interface FlatError {
  readonly name: string;
  /** Its index in {@link RETRY_ERRORS}, or -1. */
  readonly retryKind: number;
  readonly message: string;
  readonly stack?: string;
  readonly properties: Record<string, unknown>;
  readonly cause?: Thrown;
  /** Those of an `AggregateError`. */
  readonly errors?: readonly Thrown[];
}

/** Whatever was thrown. */
type Thrown = { readonly error: FlatError } | { readonly value: unknown };

/** How a call ended. */
export type Reply =
  | { readonly result: unknown }
  // A symbol cannot be cloned, so a registered one such as `CancelJob` travels by its key.
  | { readonly symbol: string }
  // After an uncaught error, the worker is in an unknown state and must be replaced.
  | { readonly thrown: Thrown; readonly isFatal?: boolean };

/** Copies a value for the journey, and throws here if it cannot travel. Threads can share memory; processes cannot. */
export function pack(value: unknown, isolation: Isolation): unknown {
  return isolation === "thread" ? structuredClone(value) : serialize(value);
}

/** The reverse of {@link pack}. */
export function unpack(packed: unknown, isolation: Isolation): unknown {
  return isolation === "thread" ? packed : deserialize(packed as Uint8Array);
}

function canTravel(value: unknown): boolean {
  try {
    serialize(value);
    return true;
  } catch {
    return false;
  }
}

/** Makes anything thrown fit to travel, with its causes. */
export function flatten(thrown: unknown, depth = 0): Thrown {
  if (!(thrown instanceof Error)) return { value: canTravel(thrown) ? thrown : String(thrown) };
  const { name, message, stack } = thrown;
  const properties = Object.fromEntries(
    Object.entries(thrown).filter(([key, value]) => key !== "cause" && canTravel(value)),
  );
  const cause = thrown.cause === undefined || depth > 8 ? undefined : flatten(thrown.cause, depth + 1);
  const errors =
    thrown instanceof AggregateError && depth <= 8
      ? thrown.errors.map((error) => flatten(error, depth + 1))
      : undefined;
  const retryKind = RETRY_ERRORS.findIndex((kind) => thrown instanceof kind);
  return { error: { name, retryKind, message, stack, properties, cause, errors } };
}

const BUILT_IN_ERRORS = [TypeError, RangeError, SyntaxError, ReferenceError];

/** The reverse of {@link flatten}. */
export function rebuild(thrown: Thrown): unknown {
  if ("value" in thrown) return thrown.value;
  const { name, retryKind, message, stack, properties, cause, errors } = thrown.error;
  const Kind = RETRY_ERRORS[retryKind] ?? BUILT_IN_ERRORS.find((kind) => kind.name === name) ?? Error;
  const error = Object.assign(
    // Not every kind's constructor takes a message.
    Reflect.construct(Error, [message, cause && { cause: rebuild(cause) }], Kind),
    properties,
    { stack },
    errors && { errors: errors.map(rebuild) },
  );
  return Object.defineProperty(error, "name", { value: name, configurable: true, writable: true });
}

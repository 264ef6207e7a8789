import { cannotRead } from "../time/errors.js";
import { type Duration, readDuration } from "../time/read/duration.js";
import { readWholeNumber } from "../time/read/number.js";
import { readOptions } from "../time/read/options.js";
import { SECOND } from "../time/units.js";
import type { Policy } from "./policy.js";

/** The options of `.missed`. */
export interface MissedOptions {
  /** Runs that are later than this are skipped. Default: 1 minute for `"skip"`, else no limit. */
  grace?: Duration;
  /** The most late runs that `"all"` makes up at once, oldest first. Default: 1,000. */
  limit?: number;
}

/** The options of `.retry`. */
export interface RetryOptions {
  /** The wait before the first retry. Default: 1 second. */
  delay?: Duration;
  /** Each wait is this many times the one before. Default: 2. */
  factor?: number;
  /** The longest wait. Default: none for a one-off, else the longest of the time between runs, `delay` and a minute. */
  maxDelay?: Duration;
  /** From 0 to 1. Each wait is drawn from `wait × (1 − jitter)` to `wait`. Default: 0. */
  jitter?: number;
}

const HIGHEST_LIMIT = 100_000;
const RETRY_OPTIONS = ["delay", "factor", "maxDelay", "jitter"] as const;

/** Reads the input of `.overlap`. */
export function readOverlap(value: unknown): Policy["overlap"] {
  if (value === "skip") return 1;
  if (value === "queue" || (Number.isSafeInteger(value) && (value as number) >= 1)) return value as "queue" | number;
  throw cannotRead(
    "INVALID_ARGUMENT",
    "an overlap policy",
    value,
    'write "skip", "queue" or how many may run at a time',
  );
}

/** Reads the input of `.missed`. */
export function readMissed(mode: unknown, options: MissedOptions | undefined): Policy["missed"] {
  if (mode !== "once" && mode !== "all" && mode !== "skip") {
    throw cannotRead("INVALID_ARGUMENT", "a policy for missed runs", mode, 'write "once", "all" or "skip"');
  }
  const { grace, limit } = readOptions(options, ".missed()", ["grace", "limit"]);
  if (limit !== undefined && readWholeNumber(limit, "the limit of .missed()", 1) > HIGHEST_LIMIT) {
    throw cannotRead("LIMIT_EXCEEDED", "the limit of .missed()", limit, "it can be 100,000 at most");
  }
  return { mode, grace: grace === undefined ? undefined : readDuration(grace), limit };
}

/** Other libraries take a predicate, or a list of errors, that decides about a retry. */
function adviseOnRetry(key: string, value: unknown): string | undefined {
  if (
    typeof value !== "function" &&
    !/^(?:retry_?)?(?:if|when|unless|on|only|except|after|for)$|error|should/i.test(key)
  )
    return undefined;
  return "in the job, throw a NonRetryableError to fail for good, or a RetryAfterError to say when to try again";
}

/** Reads the input of `.retry`. */
export function readRetry(retries: unknown, options: RetryOptions | undefined): Policy["retry"] {
  const {
    delay = SECOND,
    factor = 2,
    maxDelay,
    jitter = 0,
  } = readOptions(options, ".retry()", RETRY_OPTIONS, adviseOnRetry);
  if (!(Number.isFinite(factor) && factor >= 1)) {
    throw cannotRead("INVALID_ARGUMENT", "the factor of .retry()", factor, "it must be a number, 1 or more");
  }
  if (!(Number.isFinite(jitter) && jitter >= 0 && jitter <= 1)) {
    throw cannotRead("INVALID_ARGUMENT", "the jitter of .retry()", jitter, "it must be a number from 0 to 1");
  }
  return {
    retries: readWholeNumber(retries, "the count of .retry()", 0),
    delay: readDuration(delay),
    factor,
    maxDelay: maxDelay === undefined ? undefined : readDuration(maxDelay),
    jitter: jitter || undefined,
  };
}

/** Reads the input of `.priority`. */
export function readPriority(value: unknown): number {
  if (Number.isFinite(value)) return value as number;
  throw cannotRead("INVALID_ARGUMENT", "a priority", value, "pass a number; higher runs first");
}

/** Copies the containers in a first state, so that jobs from one chain don't share them. Other objects stay shared. */
export function copyState(value: unknown, copies: Map<unknown, unknown> = new Map()): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Map.prototype) {
    const copy = new Map<unknown, unknown>();
    copies.set(value, copy);
    for (const [key, item] of value as Map<unknown, unknown>) copy.set(key, copyState(item, copies));
    return copy;
  }
  if (prototype === Set.prototype) return new Set(value as Set<unknown>);
  if (!Array.isArray(value) && prototype !== null && Object.getPrototypeOf(prototype) !== null) return value;
  const copy: Record<string, unknown> = Array.isArray(value) ? ([...value] as never) : { ...value };
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = copyState(copy[key], copies);
  return copy;
}

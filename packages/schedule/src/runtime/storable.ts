import type { JobSpec } from "../dsl/job-spec.js";
import { ScheduleError, show } from "../time/errors.js";
import { systemClock } from "../time/system-clock.js";
import type { TaskCall } from "./driver.js";

const LARGEST_PAYLOAD = 4 * 2 ** 20;

function isPlainValue(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  return value === null || typeof value === "string" || typeof value === "boolean";
}

function findFault(value: unknown, path: string, parents: readonly unknown[]): string | undefined {
  if (isPlainValue(value)) return undefined;
  if (Object.is(value, -0)) return `${path} is -0`;
  if (typeof value !== "object" || value === null)
    return `${path} is ${typeof value === "bigint" ? "a bigint" : show(value)}`;
  if (parents.includes(value)) return `${path} contains itself`;
  const prototype: object | null = Object.getPrototypeOf(value);
  const isArray = Array.isArray(value);
  if (!isArray && prototype !== null && Object.getPrototypeOf(prototype) !== null)
    return `${path} is a ${prototype.constructor.name}`;
  const keys = Object.keys(value);
  if (isArray && keys.length !== value.length) return `${path} is an array with holes or named properties`;
  if (Object.getOwnPropertySymbols(value).length > 0) return `${path} has a symbol as a key`;
  for (const key of keys) {
    const item = (value as Record<string, unknown>)[key];
    if (isPlainValue(item)) continue;
    const fault = findFault(item, `${path}.${key}`, [...parents, value]);
    if (fault) return fault;
  }
  return undefined;
}

/** A copy of a value that is known to be JSON, or `undefined`. */
export function copyJson(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, copyJson);
  const copy: Record<string, unknown> = { ...value };
  for (const key of Object.keys(copy)) copy[key] = copyJson(copy[key]);
  return copy;
}

/** A copy of a value to store. It throws if JSON would change the value. */
export function storable(value: unknown, what: "payload" | "state"): unknown {
  const fault = value === undefined ? undefined : findFault(value, what, []);
  if (fault === undefined) return copyJson(value);
  const advice = "use only text, finite numbers, booleans, null, arrays and plain objects";
  throw new ScheduleError("NOT_STORABLE", `Cannot store the ${what}, since JSON would change it: ${fault}; ${advice}.`);
}

/** Throws if a payload, which is known to be JSON, is too large. */
export function assertSmall(payload: unknown): void {
  const text = JSON.stringify(payload) ?? "";
  // No character takes more than 3 bytes.
  const bytes = 3 * text.length > LARGEST_PAYLOAD ? new TextEncoder().encode(text).length : 0;
  if (bytes <= LARGEST_PAYLOAD) return;
  const advice = "the limit is 4 MB; keep the data elsewhere, and pass its key";
  throw new ScheduleError("LIMIT_EXCEEDED", `Cannot store a payload of ${bytes} bytes: ${advice}.`);
}

function assertWholeText(text: string, what: string): void {
  if (/[\0\ud800-\udfff]/u.test(text))
    throw new ScheduleError("NOT_STORABLE", `Cannot store ${what} ${show(text)}: it holds a NUL or half a character.`);
}

/** A call with a copy of its payload. It throws if that cannot be stored. */
export function storableCall({ task, payload }: TaskCall): TaskCall {
  assertWholeText(task, "the task's name");
  return { task, payload: storable(payload, "payload"), isStored: true };
}

/** Throws if a named job cannot be stored. One that is made at run time must come back from its text alone. */
export function assertStorable(spec: JobSpec, isMadeAtRunTime: boolean): void {
  assertWholeText(spec.policy.name ?? "", "the name");
  if (!isMadeAtRunTime || spec.isPortable) return;
  const advice =
    "a predicate, a ready trigger or text over 4,096 characters cannot come back after a restart; use dates and chains, or declare a named job at start-up";
  throw new ScheduleError("NOT_STORABLE", `Cannot store the schedule (${spec}): ${advice}.`);
}

let stamp = { time: Number.NaN, text: "" };

/** A name for a job that has none. Its UUID (version 7) begins with the time, so an index of names grows at one end. */
export function nameOfCall({ task }: TaskCall): string {
  const time = systemClock.now();
  if (time !== stamp.time) stamp = { time, text: time.toString(16).padStart(12, "0").replace(/^.{8}/, "$&-") };
  return `${task}:${stamp.text}-7${crypto.randomUUID().slice(15)}`;
}

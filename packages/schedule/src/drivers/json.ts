import { ScheduleError, show } from "../time/errors.js";

function findFault(value: unknown, path: string, parents: readonly unknown[]): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (Object.is(value, -0)) return `${path} is -0`;
  if (Number.isFinite(value)) return undefined;
  if (typeof value !== "object") return `${path} is ${typeof value === "bigint" ? "a bigint" : show(value)}`;
  if (parents.includes(value)) return `${path} contains itself`;
  const prototype: object | null = Object.getPrototypeOf(value);
  const isArray = Array.isArray(value);
  if (!isArray && prototype !== null && Object.getPrototypeOf(prototype) !== null)
    return `${path} is a ${prototype.constructor.name}`;
  const entries = Object.entries(value);
  if (isArray && entries.length !== value.length) return `${path} is an array with holes or named properties`;
  if (Object.getOwnPropertySymbols(value).length > 0) return `${path} has a symbol as a key`;
  for (const [key, item] of entries) {
    const fault = findFault(item, `${path}.${key}`, [...parents, value]);
    if (fault) return fault;
  }
  return undefined;
}

/** A copy of a value that is known to be JSON, or `undefined`. */
export function copyJson(value: unknown): unknown {
  return typeof value === "object" ? JSON.parse(JSON.stringify(value)) : value;
}

/** A copy of a value to store. It throws if JSON would change the value. */
export function storable(value: unknown, what: "payload" | "state"): unknown {
  const fault = value === undefined ? undefined : findFault(value, what, []);
  if (fault === undefined) return copyJson(value);
  const advice = "use only text, finite numbers, booleans, null, arrays and plain objects";
  throw new ScheduleError("NOT_STORABLE", `Cannot store the ${what}, since JSON would change it: ${fault}; ${advice}.`);
}

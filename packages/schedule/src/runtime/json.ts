import { ScheduleError, show } from "../time/errors.js";

/** The most bytes that an enqueued payload may have as JSON. */
export const LARGEST_PAYLOAD: number = 4 * 2 ** 20;

/** `JSON.stringify` overflows the stack at a few thousand levels. */
const DEEPEST = 2000;

/** A copy of a value that is known to be JSON, or `undefined`. */
export function copyJson(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyJson);
  const copy: Record<string, unknown> = { ...value };
  for (const key of Object.keys(copy)) copy[key] = copyJson(copy[key]);
  return copy;
}

/** Why JSON would change a value itself, whatever it holds. */
function faultOf(value: unknown): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (Object.is(value, -0)) return "is -0";
  if (Number.isFinite(value)) return undefined;
  if (typeof value !== "object") return `is ${typeof value === "bigint" ? "a bigint" : show(value)}`;
  const prototype: object | null = Object.getPrototypeOf(value);
  if (!Array.isArray(value) && prototype !== null && Object.getPrototypeOf(prototype) !== null)
    return `is a ${prototype.constructor.name}`;
  return Object.getOwnPropertySymbols(value).length > 0 ? "has a symbol as a key" : undefined;
}

/**
 * A copy of a value to store. Like JSON, it leaves out properties that are `undefined`, and it throws if JSON would
 * change anything else. It stops as soon as it has passed `mostBytes`, so that a huge value cannot exhaust the heap.
 */
export function storable(root: unknown, what: "payload" | "state", mostBytes: number = Infinity): unknown {
  const path: (string | number)[] = [];
  const parents: unknown[] = [];
  let length = 0;

  const refuse = (fault: string): ScheduleError => {
    const advice = "use only text, finite numbers, booleans, null, arrays and plain objects";
    const where = [what, ...path].join(".");
    return new ScheduleError(
      "NOT_STORABLE",
      `Cannot store the ${what}, since JSON would change it: ${where} ${fault}; ${advice}.`,
    );
  };
  const tooLarge = (): ScheduleError => {
    const advice = "keep the data elsewhere, and pass its key";
    return new ScheduleError("LIMIT_EXCEEDED", `Cannot store a ${what} of over ${mostBytes / 2 ** 20} MB: ${advice}.`);
  };
  const count = (characters: number): void => {
    length += characters;
    if (length > mostBytes) throw tooLarge();
  };

  const copyOf = (value: unknown): unknown => {
    const fault = faultOf(value);
    if (fault) throw refuse(fault);
    count(typeof value === "string" ? value.length + 2 : 1);
    if (typeof value !== "object" || value === null) return value;
    if (parents.includes(value)) throw refuse("contains itself");
    if (parents.push(value) > DEEPEST)
      throw new ScheduleError("LIMIT_EXCEEDED", `Cannot store a ${what} that is over 2,000 levels deep: flatten it.`);

    const isArray = Array.isArray(value);
    // Each item but the last is followed by a comma.
    if (isArray) count(value.length);
    if (isArray && Object.values(value).length !== value.length)
      throw refuse("is an array with holes or named properties");
    // A spread, unlike an assignment, copies a key named "__proto__".
    const copy = (isArray ? [...value] : { ...value }) as Record<string | number, unknown>;
    for (const key of isArray ? value.keys() : Object.keys(copy)) {
      path.push(key);
      if (isArray) copy[key] = copyOf(copy[key]);
      else if (copy[key] === undefined) delete copy[key];
      else {
        count(String(key).length + 3);
        copy[key] = copyOf(copy[key]);
      }
      path.pop();
    }
    parents.pop();
    return copy;
  };

  const copy = root === undefined ? root : copyOf(root);
  // The count is the least that JSON can take. The longest number takes 26 times as much.
  if (26 * length > mostBytes && new TextEncoder().encode(JSON.stringify(copy)).length > mostBytes) throw tooLarge();
  return copy;
}

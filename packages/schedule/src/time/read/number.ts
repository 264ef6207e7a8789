import { cannotRead } from "../errors.js";

/** A decimal number without a sign, as a regular expression's source. */
export const DECIMAL: string = String.raw`(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?`;

/** Checks a count. */
export function readWholeNumber(value: unknown, what: string, least: number): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  throw cannotRead("INVALID_ARGUMENT", what, value, `it must be a whole number, ${least} or more`);
}

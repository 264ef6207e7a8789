import { cannotRead } from "../time/errors.js";

/** The tags of most jobs. */
export const NO_TAGS: readonly string[] = Object.freeze([]);

/** Checks a job's name, a task's name or a tag. */
export function readLabel(value: unknown, what: string): string {
  if (typeof value === "string" && value.trim() !== "") return value;
  throw cannotRead("INVALID_ARGUMENT", what, value, "it must be text that is not empty");
}

/** Both lists as one, without repeats. */
export function addTags(tags: readonly string[], more: readonly unknown[]): readonly string[] {
  return Object.freeze([...new Set([...tags, ...more.flat().map((tag) => readLabel(tag, "a tag"))])]);
}

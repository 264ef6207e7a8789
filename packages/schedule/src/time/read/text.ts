import { cannotRead, ScheduleError, type ScheduleErrorCode, show } from "../errors.js";

/** The most characters in any typed text. */
export const LONGEST_TEXT = 4096;
const ALREADY_CLEAN = /^[!#-&(-_a-~]+(?: [!#-&(-_a-~]+)*$/;

/**
 * Undoes what keyboards, word processors and config files do to text: full-width forms, invisible
 * characters, typographic dashes, stray white space and enclosing quotes.
 */
export function cleanText(value: unknown, code: ScheduleErrorCode, what: string): string {
  if (typeof value !== "string") throw cannotRead(code, what, value, "it must be text");
  if (value.length > LONGEST_TEXT) {
    throw new ScheduleError("LIMIT_EXCEEDED", `${show(value)} has ${value.length} characters; the limit is 4,096.`);
  }
  if (ALREADY_CLEAN.test(value)) return value;
  return value
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[\p{Pd}\u2212]/gu, "-")
    .replace(/[\u2236\ua789]/g, ":")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^["'`“”‘’„]([^"'`“”‘’„]*)["'`“”‘’]$/, "$1")
    .trim();
}

/** The items of a list such as `"a, b and c"`. A list without items gives one empty item, for the reader to refuse. */
export function splitList(text: string): string[] {
  const items = text.split(/[,;&]|\band\b/i).map((item) => item.trim());
  const filled = items.filter((item) => item !== "");
  return filled.length > 0 ? filled : [""];
}

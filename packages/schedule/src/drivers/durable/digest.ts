import { hashOf } from "../../time/hash.js";

/** A short text that almost surely differs for different texts. It is no defence against an attacker. */
export function digestOf(text: string): string {
  return (hashOf(text) >>> 0).toString(36);
}

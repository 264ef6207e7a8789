import { describe, nextOf, type Trigger } from "./trigger.js";

/** Runs whenever one of its members does; runs at one instant are one run. */
export function union(members: readonly Trigger[]): Trigger {
  if (members.length === 1) return members[0] as Trigger;
  return {
    next(after) {
      const next = members.reduce((first, member) => Math.min(first, nextOf(member, after) ?? Infinity), Infinity);
      return next === Infinity ? null : next;
    },
    toString: () => `any of (${members.map(describe).join(" | ")})`,
  };
}

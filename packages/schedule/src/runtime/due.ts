import { DEFAULT_LIMIT, graceOf, type Policy } from "../dsl/policy.js";
import { lastRunUpTo, nextOf, runsUpTo, type Trigger } from "../triggers/trigger.js";

/** What to do about the slots that have fallen due. A slot is a run's place on the grid. */
export interface Due {
  readonly slots: readonly number[];
  readonly missed: readonly number[];
  /** The first slot that is not due yet. */
  readonly next: number | null;
}

const NONE: readonly number[] = [];

/** Applies `.missed` to the slots from `first`, which is due, up to `now`. */
export function sortOutDue(trigger: Trigger, first: number, now: number, policy: Policy): Due {
  const tooLate = now - graceOf(policy) - 1;
  const missed = first <= tooLate ? runsUpTo(trigger, first, tooLate, DEFAULT_LIMIT) : NONE;
  const oldest = first <= tooLate ? nextOf(trigger, tooLate) : first;
  if (oldest === null || oldest > now) return { slots: NONE, missed, next: oldest };

  const second = nextOf(trigger, oldest);
  if (second === null || second > now) return { slots: [oldest], missed, next: second };

  const next = nextOf(trigger, now);
  if (policy.missed?.mode !== "all") return { slots: [lastRunUpTo(trigger, second, now)], missed, next };
  const limit = policy.missed.limit ?? DEFAULT_LIMIT;
  const all = runsUpTo(trigger, oldest, now, limit + DEFAULT_LIMIT);
  return { slots: all.slice(0, limit), missed: [...missed, ...all.slice(limit)], next };
}

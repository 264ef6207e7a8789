import { lastRunUpTo, nextOf, type Trigger } from "../triggers/trigger.js";
import { DEFAULT_GRACE, DEFAULT_LIMIT, type Policy } from "./recipe.js";

/** What to do about the slots that have fallen due. A slot is a run's place on the grid. */
export interface Due {
  readonly slots: readonly number[];
  readonly missed: readonly number[];
  /** The first slot that is not due yet. */
  readonly next: number | null;
}

const NONE: readonly number[] = [];

/** The slots from `first` up to `end`, at most `limit` of them. */
export function slotsUpTo(
  trigger: Trigger,
  first: number | null,
  end: number,
  limit: number = DEFAULT_LIMIT,
): number[] {
  const slots: number[] = [];
  for (let slot = first; slot !== null && slot <= end && slots.length < limit; slot = nextOf(trigger, slot)) {
    slots.push(slot);
  }
  return slots;
}

/** How late a run may be and still start. */
export function graceOf({ missed }: Policy): number {
  return missed?.grace ?? (missed?.mode === "skip" ? DEFAULT_GRACE : Infinity);
}

/** Applies `.missed` to the slots from `first`, which is due, up to `now`. */
export function sortOutDue(trigger: Trigger, first: number, now: number, policy: Policy): Due {
  const tooLate = now - graceOf(policy) - 1;
  const missed = first <= tooLate ? slotsUpTo(trigger, first, tooLate) : NONE;
  const oldest = first <= tooLate ? nextOf(trigger, tooLate) : first;
  if (oldest === null || oldest > now) return { slots: NONE, missed, next: oldest };

  const second = nextOf(trigger, oldest);
  if (second === null || second > now) return { slots: [oldest], missed, next: second };

  const next = nextOf(trigger, now);
  if (policy.missed?.mode !== "all") return { slots: [lastRunUpTo(trigger, second, now)], missed, next };
  const limit = policy.missed.limit ?? DEFAULT_LIMIT;
  const all = slotsUpTo(trigger, oldest, now, limit + DEFAULT_LIMIT);
  return { slots: all.slice(0, limit), missed: [...missed, ...all.slice(limit)], next };
}

import { hasRunAt, nextOf, type Trigger } from "../triggers/trigger.js";
import { boundOf, compile, within } from "./compile.js";
import type { CompileContext } from "./context.js";
import { DEFAULT_GRACE, graceOf, type Policy } from "./policy.js";
import { isOneOff, isTrigger, type Timing } from "./timing.js";

/** A timing's first run is the first one after this instant, which lies before the registration if that may count. */
function searchStart(timing: Timing, policy: Policy, context: CompileContext): number {
  const now = context.origin;
  if (isOneOff(timing)) return now - (policy.missed ? graceOf(policy) : DEFAULT_GRACE) - 1;
  const { start, steps } = timing;
  const ownStart = start.kind === "rrule" ? start.recurrence.start : undefined;
  if (ownStart !== undefined && within(timing, context).zone.toInstant(ownStart) === now) return now - 1;
  return steps.continuous || boundOf(timing, "starting", context) === now ? now - 1 : now;
}

/** The runs, at the registration or before it, that the members of an `anyOf` would have had alone. */
function earlyRuns(timing: Timing, policy: Policy, outer: CompileContext): number[] {
  if (timing.start.kind !== "anyOf") return [];
  const context = within(timing, outer);
  return timing.start.members.flatMap((member) => {
    if (isTrigger(member)) return [];
    const start = searchStart(member, policy, context);
    const first = start < context.origin ? nextOf(compile(member, context, policy.name), start) : null;
    const nested = earlyRuns(member, policy, context);
    return first !== null && first <= context.origin ? [first, ...nested] : nested;
  });
}

/** Under `.afterCompletion`, the first instant that `trigger` allows once the first period is over. */
function firstAfterPeriod({ start, steps }: Timing, trigger: Trigger, context: CompileContext, after: number) {
  const grid = compile({ start, steps: { starting: steps.starting, zone: steps.zone } }, context, undefined);
  const first = nextOf(grid, after);
  return first === null ? null : nextOf(trigger, first - 1);
}

/** The slots that a new job starts with, in order. After the last of them, it follows `trigger`. */
export function firstSlots(timing: Timing, policy: Policy, trigger: Trigger, context: CompileContext): number[] {
  const now = context.origin;
  const after = searchStart(timing, policy, context);
  // Asked even before an immediate run, so that a schedule which never matches is refused.
  const first = timing.steps.afterCompletion
    ? firstAfterPeriod(timing, trigger, context, after)
    : nextOf(trigger, after);
  if (timing.steps.immediately && now <= (boundOf(timing, "until", context) ?? Infinity)) return [now];
  const slots = first === null ? [] : [first];
  if (timing.start.kind !== "anyOf") return slots;
  const early = earlyRuns(timing, policy, context).filter((run) => hasRunAt(trigger, run));
  return [...new Set([...early, ...slots])].sort((a, b) => a - b);
}

import { SECOND } from "../time/units.js";
import type { Recurrence } from "../triggers/rrule/recurrence.js";
import { RecurrenceTrigger } from "../triggers/rrule/trigger.js";
import type { Trigger } from "../triggers/trigger.js";
import { localStart } from "./compile-calendar.js";
import { rollTimes } from "./compile-roll.js";
import type { CompileContext } from "./context.js";
import type { Timing } from "./timing.js";

/** Compiles a recurrence. `begin` is the instant of `.starting`, which stands in for a missing `DTSTART`. */
export function compileRecurrence(
  recurrence: Recurrence,
  timing: Timing,
  context: CompileContext,
  begin: number | undefined,
): Trigger {
  const { zone, origin } = context;
  let { start } = recurrence;
  let from: number | undefined;
  if (recurrence.needsStart) {
    // A rule has whole seconds. As in any chain, `.starting` may be a run, and the registration is none.
    start = (begin === undefined ? Math.floor : Math.ceil)(localStart(timing.steps, context, begin) / SECOND) * SECOND;
    from = begin ?? origin + 1;
  }
  const trigger = RecurrenceTrigger.shared(recurrence, zone, start, from);
  return timing.steps.roll ? rollTimes(timing, trigger.toLocalTimes(), zone) : trigger;
}

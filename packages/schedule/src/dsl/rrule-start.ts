import { findZone } from "../time/read/zone.js";
import { SECOND } from "../time/units.js";
import { readRecurrence } from "../triggers/rrule/recurrence.js";
import { RecurrenceTrigger } from "../triggers/rrule/trigger.js";
import type { Trigger } from "../triggers/trigger.js";
import { localStart } from "./compile-calendar.js";
import { rollTimes } from "./compile-roll.js";
import type { CompileContext } from "./context.js";
import { NO_STEPS, type RecurrenceStart, type Steps, type Timing } from "./timing.js";

/** Starts a chain with an RFC 5545 recurrence. */
export function rruleTiming(text: unknown): Timing {
  const recurrence = readRecurrence(text);
  const { start, zone } = recurrence;
  // This refuses one that never matches, unless that depends on the job's zone or start.
  if (!recurrence.needsStart && (zone || !/\dZ/.test(recurrence.text)))
    RecurrenceTrigger.shared(recurrence, zone ?? findZone("UTC"), start);
  return { start: { kind: "rrule", recurrence, compile }, steps: zone ? { zone } : NO_STEPS };
}

/** `.starting` stands in for a missing `DTSTART`. */
function compile(this: RecurrenceStart, steps: Steps, context: CompileContext, begin: number | undefined): Trigger {
  const { recurrence } = this;
  const { zone, origin } = context;
  let { start } = recurrence;
  let from: number | undefined;
  if (recurrence.needsStart) {
    // A rule has whole seconds. As in any chain, `.starting` may be a run, and the registration is none.
    start = (begin === undefined ? Math.floor : Math.ceil)(localStart(steps, context, begin) / SECOND) * SECOND;
    from = begin ?? origin + 1;
  }
  const trigger = RecurrenceTrigger.shared(recurrence, zone, start, from);
  return steps.roll ? rollTimes({ start: this, steps }, trigger.toLocalTimes(), zone) : trigger;
}

import { readCron } from "../triggers/cron/cron.js";
import type { CronFields } from "../triggers/cron/named-fields.js";
import { CronTrigger } from "../triggers/cron/trigger.js";
import type { Trigger } from "../triggers/trigger.js";
import { rollTimes } from "./compile-roll.js";
import type { CompileContext } from "./context.js";
import { type CronStart, NO_STEPS, type Steps, type Timing } from "./timing.js";

/** Starts a chain with a cron line or named fields. */
export function cronTiming(input: string | CronFields): Timing {
  const cron = readCron(input);
  return { start: { kind: "cron", cron, compile }, steps: cron.zone ? { zone: cron.zone } : NO_STEPS };
}

function compile(
  this: CronStart,
  steps: Steps,
  { zone }: CompileContext,
  _begin: unknown,
  name: string | undefined,
): Trigger {
  const pattern = this.cron.patternFor(name);
  return steps.roll ? rollTimes({ start: this, steps }, pattern, zone) : CronTrigger.shared(pattern, zone);
}

import { graceOf } from "../runtime/due.js";
import { DEFAULT_GRACE, type Policy, type Recipe, type Setting } from "../runtime/recipe.js";
import { LONGEST_TEXT } from "../time/read/text.js";
import { nextOf, type Trigger } from "../triggers/trigger.js";
import { boundOf, compile, isElapsedTiming } from "./compile.js";
import { formatTiming } from "./format.js";
import { isPortable, type Start, type Steps, type Timing } from "./timing.js";

/** The policy of a chain that has set none. */
export const NO_POLICY: Policy = {};

/** All that a chain says, in the form that the runtime takes. */
export class Spec implements Recipe, Timing {
  readonly start: Start;
  readonly steps: Steps;
  readonly policy: Policy;

  constructor({ start, steps }: Timing, policy: Policy) {
    this.start = start;
    this.steps = steps;
    this.policy = policy;
  }

  get isPortable(): boolean {
    return isPortable(this) && this.toString().length <= LONGEST_TEXT;
  }

  compile(setting: Setting): Trigger {
    return compile(this, setting, this.policy.name);
  }

  firstRun(trigger: Trigger, setting: Setting): number | null {
    const { start, steps, policy } = this;
    const now = setting.origin;
    if (start.kind === "once" || start.kind === "after") {
      return nextOf(trigger, now - (policy.missed ? graceOf(policy) : DEFAULT_GRACE) - 1);
    }
    const includesNow = steps.continuous || boundOf(this, "starting", setting) === now;
    // Asked even before an immediate run, so that a schedule which never matches is refused.
    const first = nextOf(trigger, includesNow ? now - 1 : now);
    return steps.immediately && now <= (boundOf(this, "until", setting) ?? Infinity) ? now : first;
  }

  isElapsedAt(instant: number, setting: Setting): boolean {
    return (
      isElapsedTiming(this) && instant >= (boundOf(this, "starting", setting) ?? -Infinity) + Math.min(setting.shift, 0)
    );
  }

  withPolicy(policy: Policy): Spec {
    return new Spec(this, { ...this.policy, ...policy });
  }

  toString(): string {
    return formatTiming(this);
  }
}

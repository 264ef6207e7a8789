import { LONGEST_TEXT } from "../time/read/text.js";
import { nextOf, type Trigger } from "../triggers/trigger.js";
import { boundOf, compile, isElapsedTiming } from "./compile.js";
import type { CompileContext } from "./context.js";
import { formatTiming } from "./format.js";
import { DEFAULT_GRACE, graceOf, type Policy } from "./policy.js";
import { isPortable, type Start, type Steps, type Timing } from "./timing.js";

/** All that a chain says, in the form that the runtime takes. */
export class JobSpec implements Timing {
  readonly start: Start;
  readonly steps: Steps;
  readonly policy: Policy;

  constructor({ start, steps }: Timing, policy: Policy) {
    this.start = start;
    this.steps = steps;
    this.policy = policy;
  }

  /** Whether the text form holds all of the timing. */
  get isPortable(): boolean {
    return isPortable(this) && this.toString().length <= LONGEST_TEXT;
  }

  compile(context: CompileContext): Trigger {
    return compile(this, context, this.policy.name);
  }

  firstRun(trigger: Trigger, context: CompileContext): number | null {
    const { start, steps, policy } = this;
    const now = context.origin;
    if (start.kind === "once" || start.kind === "after") {
      return nextOf(trigger, now - (policy.missed ? graceOf(policy) : DEFAULT_GRACE) - 1);
    }
    const includesNow = steps.continuous || boundOf(this, "starting", context) === now;
    // Asked even before an immediate run, so that a schedule which never matches is refused.
    const first = nextOf(trigger, includesNow ? now - 1 : now);
    return steps.immediately && now <= (boundOf(this, "until", context) ?? Infinity) ? now : first;
  }

  /** Whether the runs after `instant` follow elapsed time, and not the wall clock. */
  isElapsedAt(instant: number, context: CompileContext): boolean {
    return (
      isElapsedTiming(this) && instant >= (boundOf(this, "starting", context) ?? -Infinity) + Math.min(context.shift, 0)
    );
  }

  withPolicy(policy: Policy): JobSpec {
    return new JobSpec(this, { ...this.policy, ...policy });
  }

  /** The timing, in the text form. */
  toString(): string {
    return formatTiming(this);
  }
}

/** The key under which a chain offers its {@link JobSpec}. It is the same in the ESM and the CommonJS copy. */
export const SPEC: unique symbol = Symbol.for("everydo.recipe");

/** The spec of a value that is a chain. */
export function specOf(chain: unknown): JobSpec | undefined {
  return (chain as { [SPEC]?: JobSpec } | null | undefined)?.[SPEC];
}

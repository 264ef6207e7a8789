import { extend } from "../time/extend.js";
import { LONGEST_TEXT } from "../time/read/text.js";
import { lengthOf } from "../time/units.js";
import type { Trigger } from "../triggers/trigger.js";
import { boundOf, compile, isElapsedTiming } from "./compile.js";
import type { CompileContext } from "./context.js";
import { firstSlots } from "./first-slots.js";
import { formatTiming } from "./format.js";
import type { Policy } from "./policy.js";
import { CONTINUOUSLY } from "./starts.js";
import { isPortable, type Period, type Start, type Steps, type Timing } from "./timing.js";

/** The latest text, since storing a job asks for it several times. */
let last: (Timing & { readonly text: string }) | undefined;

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

  /** The trigger that users see. */
  compile(context: CompileContext): Trigger {
    return compile(this, context, this.policy.name);
  }

  /** The trigger that a job takes its slots from. Under `.afterCompletion`, any instant that the filters allow can be one. */
  compileSlots(context: CompileContext): Trigger {
    const { steps, policy } = this;
    return compile(steps.afterCompletion ? { start: CONTINUOUSLY.start, steps } : this, context, policy.name);
  }

  /** The slots that a new job starts with. `trigger` comes from {@link compileSlots}. */
  firstSlots(trigger: Trigger, context: CompileContext): number[] {
    return firstSlots(this, this.policy, trigger, context);
  }

  /** Under `.afterCompletion`, the milliseconds from the end of one run to the next. */
  drawPeriod(random: () => number): number {
    const { count, upTo, unit } = this.start as Period;
    return Math.round(lengthOf(upTo === undefined ? count : count + Math.floor(random() * (upTo - count + 1)), unit));
  }

  /** Whether the runs after `instant` follow elapsed time, and not the wall clock. */
  isElapsedAt(instant: number, context: CompileContext): boolean {
    return (
      isElapsedTiming(this) && instant >= (boundOf(this, "starting", context) ?? -Infinity) + Math.min(context.shift, 0)
    );
  }

  withPolicy(policy: Policy): JobSpec {
    return new JobSpec(this, extend(this.policy, policy));
  }

  /** The timing, in the text form. */
  toString(): string {
    if (last?.start !== this.start || last.steps !== this.steps)
      last = { start: this.start, steps: this.steps, text: formatTiming(this) };
    return last.text;
  }
}

/** The key under which a chain offers its {@link JobSpec}. It is the same in the ESM and the CommonJS copy. */
export const SPEC: unique symbol = Symbol.for("everydo.recipe");

/** The spec of a value that is a chain. */
export function specOf(chain: unknown): JobSpec | undefined {
  return (chain as { [SPEC]?: JobSpec } | null | undefined)?.[SPEC];
}

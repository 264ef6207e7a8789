import type { MonthDay, YearDay } from "../time/read/days.js";
import type { Exception } from "../time/read/exception.js";
import type { Moment } from "../time/read/moment.js";
import type { Unit } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import type { Cron } from "../triggers/cron/cron.js";
import type { Window } from "../triggers/filter.js";
import type { RollDirection } from "../triggers/roll.js";
import type { Recurrence } from "../triggers/rrule/recurrence.js";
import type { Trigger } from "../triggers/trigger.js";
import type { CompileContext } from "./context.js";

/** `every(count).to(upTo).unit`, or `after(count).unit`. */
export interface Period {
  readonly kind: "every" | "after";
  readonly count: number;
  readonly upTo: number | undefined;
  readonly unit: Unit;
}

/** A start that brings its compiler along, so that a bundle without such chains need not hold it. */
interface CompiledStart {
  /** `begin` is the instant of `.starting`, and `name` the job's. */
  compile(steps: Steps, context: CompileContext, begin: number | undefined, name: string | undefined): Trigger;
}

/** `cron(…)` */
export interface CronStart extends CompiledStart {
  readonly kind: "cron";
  readonly cron: Cron;
}

/** `rrule(text)` */
export interface RecurrenceStart extends CompiledStart {
  readonly kind: "rrule";
  readonly recurrence: Recurrence;
}

/** How a chain begins. */
export type Start =
  | Period
  | { readonly kind: "once"; readonly moment: Moment }
  | CronStart
  | RecurrenceStart
  | { readonly kind: "anyOf"; readonly members: readonly (Trigger | Timing)[] }
  | { readonly kind: "continuously" };

/** A chain's timing steps, read and checked. */
export interface Steps {
  /** Milliseconds into the minute, hour or day. */
  readonly at?: readonly number[];
  readonly weekdays?: readonly number[];
  readonly days?: readonly (MonthDay | YearDay)[];
  readonly zone?: Zone;
  readonly aligned?: boolean;
  readonly starting?: Moment;
  readonly until?: Moment;
  /** The text form's `for 2 months`: an end that counts from `starting`, or else from the registration. */
  readonly lasts?: Period;
  /** The daily windows from whose starts the period counts. */
  readonly during?: readonly Window[];
  /** The daily windows that filter the runs. */
  readonly windows?: readonly Window[];
  /** 1 to 12. */
  readonly months?: readonly number[];
  readonly roll?: RollDirection;
  readonly exceptions?: readonly Exception[];
  // The job follows these itself: they are not in its trigger.
  readonly times?: number;
  readonly jitter?: number;
  readonly afterCompletion?: boolean;
  readonly continuous?: boolean;
  readonly immediately?: boolean;
}

/** When a chain runs, as plain data. */
export interface Timing {
  readonly start: Start;
  readonly steps: Steps;
}

/** The steps of a chain that has none yet. */
export const NO_STEPS: Steps = {};

/** Whether a member of `anyOf` is a ready trigger, and not a chain. */
export function isTrigger(member: unknown): member is Trigger {
  return typeof (member as Trigger | null | undefined)?.next === "function";
}

/** The unit of a chain that starts with `every`. */
export function unitOf({ start }: Timing): Unit | undefined {
  return start.kind === "every" ? start.unit : undefined;
}

/** The weekdays that filter a chain's runs. For weeks they are the schedule itself. */
export function weekdayFilter({ start, steps }: Timing): readonly number[] | undefined {
  return start.kind === "every" && start.unit === "week" ? undefined : steps.weekdays;
}

/** Whether the text form holds all of a timing: it has no predicate and no ready trigger. */
export function isPortable({ start, steps }: Timing): boolean {
  if (steps.exceptions?.some(({ kind }) => kind === "predicate")) return false;
  return start.kind !== "anyOf" || start.members.every((member) => !isTrigger(member) && isPortable(member));
}

/** Whether a chain has one run: it starts with `once` or `after`. */
export function isOneOff({ start }: Timing): boolean {
  return start.kind === "once" || start.kind === "after";
}

/** Whether each period of a chain counts from the end of the last run. */
export function countsFromEnd({ steps }: Timing): boolean {
  return steps.afterCompletion === true || steps.continuous === true;
}

/** Whether a chain, or a member of it, has `.except`. */
export function hasExceptions({ start, steps }: Timing): boolean {
  if (steps.exceptions) return true;
  return start.kind === "anyOf" && start.members.some((member) => !isTrigger(member) && hasExceptions(member));
}

/** Whether a chain holds a trigger that is not a chain. */
export function hasReadyTrigger({ start }: Timing): boolean {
  return start.kind === "anyOf" && start.members.some((member) => isTrigger(member) || hasReadyTrigger(member));
}

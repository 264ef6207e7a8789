import type { Moment, Present } from "../time/read/moment.js";
import type { Trigger } from "../triggers/trigger.js";

/** How far back a late run may lie, by default, under `.missed("skip")`. */
export const DEFAULT_GRACE = 60_000;
/** How many late runs are made up, by default, under `.missed("all")`. */
export const DEFAULT_LIMIT = 1000;

/** The backing-off of `.retry`, in milliseconds. */
export interface RetryPolicy {
  readonly retries: number;
  readonly delay: number;
  readonly factor: number;
  readonly maxDelay?: number;
}

/** What a job is called and how its runs are handled. Stores keep it as JSON, `state` aside. */
export interface Policy {
  readonly name?: string;
  readonly tags?: readonly string[];
  readonly overlap?: "queue" | number;
  readonly missed?: { readonly mode: "once" | "all" | "skip"; readonly grace?: number; readonly limit?: number };
  readonly timeout?: number;
  readonly retry?: RetryPolicy;
  readonly priority?: number;
  /** Makes a job's first state. */
  readonly state?: () => unknown;
}

/** The timing steps that the job heeds itself, beside its trigger. */
export interface Pacing {
  readonly times?: number;
  readonly jitter?: number;
  readonly afterCompletion?: boolean;
  readonly continuous?: boolean;
  readonly immediately?: boolean;
  readonly starting?: Moment;
}

/** All that a chain leaves open until it is registered. `zone` and `seed` are made when first read. */
export interface Setting extends Present {
  readonly seed: number;
  /** How far an elapsed grid has moved since `origin`. */
  readonly shift: number;
}

/** A finished chain, as the runtime sees it. */
export interface Recipe {
  readonly policy: Policy;
  readonly steps: Pacing;
  /** Whether the text form holds all of the timing. */
  readonly isPortable: boolean;
  compile(setting: Setting): Trigger;
  firstRun(trigger: Trigger, setting: Setting): number | null;
  /** Whether the runs after `instant` follow elapsed time, and not the wall clock. */
  isElapsedAt(instant: number, setting: Setting): boolean;
  withPolicy(policy: Policy): Recipe;
  /** The timing, in the text form. */
  toString(): string;
}

/** The key under which a chain offers its {@link Recipe}. It is the same in the ESM and the CommonJS copy. */
export const RECIPE: unique symbol = Symbol.for("everydo.recipe");

/** The recipe of a value that is a chain. */
export function recipeOf(chain: unknown): Recipe | undefined {
  return (chain as { [RECIPE]?: Recipe } | null | undefined)?.[RECIPE];
}

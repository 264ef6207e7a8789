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
  /** The share of each wait that may be cut at random. It is left out if it is 0. */
  readonly jitter?: number;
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

/** The policy of a chain that has set none. */
export const NO_POLICY: Policy = {};

/** How late a run may be and still start. */
export function graceOf({ missed }: Policy): number {
  return missed?.grace ?? (missed?.mode === "skip" ? DEFAULT_GRACE : Infinity);
}

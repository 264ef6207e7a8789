import type { SchedulerContext } from "../runtime/context.js";

/** Runs a scheduler's jobs once across replicas. Get one from `bullmq()`. */
export interface Engine {
  /** Which kind it is. */
  readonly name: string;
}

/** The key of an engine's one method, which is not public. */
export const ATTACH: unique symbol = Symbol.for("everydo.attach");

/** An {@link Engine} as the scheduler sees it. */
export interface Attachable {
  [ATTACH](context: SchedulerContext): SchedulerContext["driver"];
}

import { EngineDriver } from "./drivers/bullmq/engine-driver.js";
import { type BullmqOptions, readSettings } from "./drivers/bullmq/server/settings.js";
import { ATTACH, type Attachable, type Engine } from "./drivers/engine.js";
import { ScheduleError } from "./time/errors.js";

export type { BullmqOptions };

/**
 * An engine that runs each slot of a named job or task on one of the replicas, through BullMQ on Redis or PostgreSQL.
 *
 * @example new Scheduler({ engine: bullmq({ queue: "jobs", connection: "redis://localhost:6379" }) })
 */
export function bullmq(options: BullmqOptions): Engine {
  const settings = readSettings(options);
  const engine: Engine & Attachable = {
    name: "bullmq",
    [ATTACH](context) {
      if (context.clock.watchRun) {
        throw new ScheduleError(
          "INVALID_ARGUMENT",
          "An engine runs on real time and cannot follow a test clock: leave out { engine } in such tests.",
        );
      }
      return new EngineDriver(context, settings);
    },
  };
  return engine;
}

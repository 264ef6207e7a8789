import { Logger, type OnApplicationBootstrap, type OnModuleDestroy, type OnModuleInit } from "@nestjs/common";
import type { DiscoveryService } from "@nestjs/core";
import { registerSpec, type Scheduler } from "../scheduler.js";
import { ScheduleError } from "../time/errors.js";
import type { Duration } from "../time/read/duration.js";
import { discoverMethods } from "./discover.js";

/** Ties a scheduler to the life of a Nest application. */
export class SchedulerLifecycle implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy {
  readonly #scheduler: Scheduler;
  readonly #discovery: DiscoveryService;
  readonly #shutdownTimeout: Duration | undefined;

  constructor(scheduler: Scheduler, discovery: DiscoveryService, shutdownTimeout: Duration | undefined) {
    this.#scheduler = scheduler;
    this.#discovery = discovery;
    this.#shutdownTimeout = shutdownTimeout;
  }

  onModuleInit(): void {
    for (const { place, spec, work } of discoverMethods(this.#discovery)) {
      try {
        registerSpec(this.#scheduler, spec, work);
      } catch (cause) {
        if (!(cause instanceof ScheduleError)) throw cause;
        // The stack does not lead to the decorator.
        throw new ScheduleError(cause.code, `Cannot schedule ${place}: ${cause.message}`, { cause });
      }
    }
  }

  onApplicationBootstrap(): void {
    this.#scheduler.start();
  }

  async onModuleDestroy(): Promise<void> {
    if (await this.#scheduler.stop({ timeout: this.#shutdownTimeout })) return;
    new Logger("Scheduler").warn("Runs were still under way at the shutdownTimeout, and have been aborted.");
  }
}

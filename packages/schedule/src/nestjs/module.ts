import { type ConfigurableModuleAsyncOptions, ConfigurableModuleBuilder, type DynamicModule } from "@nestjs/common";
import { DiscoveryModule, DiscoveryService, ModulesContainer } from "@nestjs/core";
import { assertInstalledVersion, type Peer } from "../peer.js";
import { Scheduler, schedulerClasses } from "../scheduler.js";
import { cannotRead, ScheduleError } from "../time/errors.js";
import { SchedulerLifecycle } from "./lifecycle.js";
import { logToNest } from "./log.js";
import { createScheduler, SCHEDULER_OPTIONS, type SchedulerModuleOptions } from "./options.js";

/** `useFactory` with `inject`, or `useClass` or `useExisting` for a provider that has `createSchedulerOptions()`. */
export interface SchedulerModuleAsyncOptions
  extends ConfigurableModuleAsyncOptions<SchedulerModuleOptions, "createSchedulerOptions"> {}

const NEST: Peer = {
  name: "@nestjs/core",
  entry: "nestjs",
  install: "@nestjs/core@12 @nestjs/common@12",
  versions: { from: [11, 0], lastMajor: 12 },
};

const { ConfigurableModuleClass: OptionsModule } = new ConfigurableModuleBuilder<SchedulerModuleOptions>({
  optionsInjectionToken: SCHEDULER_OPTIONS,
})
  .setFactoryMethodName("createSchedulerOptions")
  .build();

/**
 * Nest starts modules from the farthest to the root, ends them in reverse, and counts a global one as the farthest.
 * Jobs use other modules' providers, so the scheduler must start after all of them and stop before any closes.
 */
function startLastAndStopFirst(modules: ModulesContainer): void {
  const [own, twin] = [...modules.values()].filter((module) => module.hasProvider(SchedulerLifecycle));
  if (twin) {
    const advice = "call forRoot() or forRootAsync() once, in the root module; its Scheduler is global";
    throw new ScheduleError(
      "INVALID_ARGUMENT",
      `SchedulerModule is set up twice, so each job would run twice: ${advice}.`,
    );
  }
  if (own) own.distance = -1;
}

function withScheduler({ imports = [], providers = [] }: DynamicModule): DynamicModule {
  assertInstalledVersion(NEST);
  const scheduler = { provide: Scheduler, inject: [SCHEDULER_OPTIONS], useFactory: createScheduler };
  const lifecycle = {
    provide: SchedulerLifecycle,
    inject: [Scheduler, SCHEDULER_OPTIONS, DiscoveryService, ModulesContainer],
    useFactory(own: Scheduler, options: SchedulerModuleOptions, discovery: DiscoveryService, all: ModulesContainer) {
      startLastAndStopFirst(all);
      logToNest(own);
      return new SchedulerLifecycle(own, discovery, options.shutdownTimeout);
    },
  };
  return {
    module: SchedulerModule,
    global: true,
    imports: [DiscoveryModule, ...imports],
    // A provider may name the class of another copy, which may load after this call. Nest reads these as the app starts.
    get providers() {
      const others = [...schedulerClasses()].filter((other) => other !== Scheduler);
      return [...providers, scheduler, lifecycle, ...others.map((provide) => ({ provide, useExisting: Scheduler }))];
    },
    get exports() {
      return [...schedulerClasses()];
    },
  };
}

/** Gives a Nest application one injectable `Scheduler`, which runs its `@Scheduled` methods. Import it once. */
// biome-ignore lint/complexity/noStaticOnlyClass: a Nest module is a class.
export class SchedulerModule {
  /** With options that are known at once. */
  static forRoot(options: SchedulerModuleOptions = {}): DynamicModule {
    return withScheduler(OptionsModule.register(options));
  }

  /** With options that come from other providers. */
  static forRootAsync(options: SchedulerModuleAsyncOptions): DynamicModule {
    if (!options?.useFactory && !options?.useClass && !options?.useExisting) {
      const advice = "give useFactory, useClass or useExisting";
      throw cannotRead("INVALID_ARGUMENT", "the options of forRootAsync()", options, advice);
    }
    return withScheduler(OptionsModule.registerAsync(options));
  }
}

export { SchedulerModule, type SchedulerModuleAsyncOptions } from "./nestjs/module.js";
export { SCHEDULER_OPTIONS, type SchedulerModuleOptions } from "./nestjs/options.js";
export { Scheduled } from "./nestjs/scheduled.js";

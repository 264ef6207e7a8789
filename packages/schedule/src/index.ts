export { NonRetryableError, RetryAfterError } from "./api/errors.js";
export type { SchedulerEvents, Task, TaskOptions } from "./api/job.js";
export {
  CancelJob,
  type Job,
  type JobFilter,
  type JobStats,
  type Middleware,
  type Run,
  type Schedule,
} from "./api/job.js";
export {
  after,
  cancelJob,
  clear,
  continuously,
  cron,
  defaultScheduler,
  every,
  getJob,
  getJobs,
  idle,
  idleSeconds,
  nextRun,
  on,
  once,
  rrule,
  runAll,
  runBetween,
  runLoop,
  runPending,
  schedule,
  start,
  stop,
  waitUntil,
} from "./default-scheduler.js";
export type { Engine } from "./drivers/engine.js";
export type { Store } from "./drivers/store/store.js";
export { anyOf } from "./dsl/any-of.js";
export type { Chain, ChainKind } from "./dsl/chain-types.js";
export type { MissedOptions, RetryOptions } from "./dsl/policies.js";
export type {
  NeedsUnit,
  NeedsUnitOfSingleWait,
  NeedsUnitOfWait,
  NeedsUnitOrDay,
  NeedsUnitOrRange,
} from "./dsl/unit-types.js";
export { repeat } from "./repeat.js";
export type { WaitOptions } from "./runtime/wait-until.js";
export { Scheduler } from "./scheduler.js";
export type { SchedulerOptions } from "./scheduler-options.js";
export type { Clock, RunWatch, TimerOptions } from "./time/clock.js";
export { ScheduleError, type ScheduleErrorCode } from "./time/errors.js";
export { type Duration, readDuration } from "./time/read/duration.js";
export type { DatePredicate } from "./time/read/exception.js";
export { readInstant } from "./time/read/instant.js";
export type { When } from "./time/read/moment.js";
export type { CronFields } from "./triggers/cron/named-fields.js";
export { CronTrigger } from "./triggers/cron/trigger.js";
export { DateTrigger } from "./triggers/date.js";
export { IntervalTrigger } from "./triggers/interval.js";
export type { Trigger } from "./triggers/trigger.js";

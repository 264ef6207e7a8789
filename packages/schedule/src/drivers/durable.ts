import type { JobSpec } from "../dsl/job-spec.js";
import { applyCommand, type Command } from "../job/commands.js";
import { startCursor } from "../job/cursor.js";
import type { JobContext } from "../job/effects.js";
import type { SchedulerContext } from "../runtime/context.js";
import { type Action, type JobDriver, type JobEntry, taskCallOf } from "../runtime/driver.js";
import { createJob } from "../runtime/job-handle.js";
import { storable } from "../runtime/json.js";
import { assertStorable, nameOfCall, storableCall } from "../runtime/storable.js";
import { identityOf } from "./durable/record.js";
import { type DurableData, type DurableState, toJobRecord } from "./durable/to-record.js";

// What stores and engines do alike.

/** A job as this process's code declares it. */
export interface Declaration {
  readonly spec: JobSpec;
  readonly action: Action;
  readonly version: string;
}

/** Tells the jobs that `.do()` declares in code from those that it makes at run time. */
export class StartUp {
  /** The code that first called `start()` or `runPending()` has yielded. */
  isOver = false;
  #isEnding = false;

  /** Ends start-up once the code that is running has had its say, since it may go on declaring. */
  end(then: () => void): void {
    if (this.#isEnding) return;
    this.#isEnding = true;
    queueMicrotask(() => {
      this.isOver = true;
      then();
    });
  }

  isMadeAtRunTime(spec: JobSpec, action: Action): boolean {
    return taskCallOf(action) !== undefined && (spec.policy.name === undefined || this.isOver);
  }
}

/** A new job that has a name, and that can be stored. It throws if not. */
export function createDurableJob<Data extends DurableData>(
  context: SchedulerContext,
  driver: JobDriver,
  chain: JobSpec,
  action: Action,
  isTransient: boolean,
  createData: (isTransient: boolean, state: unknown) => Data,
): JobEntry<Data> {
  const call = taskCallOf(action);
  const spec = call && chain.policy.name === undefined ? chain.withPolicy({ name: nameOfCall(call) }) : chain;
  assertStorable(spec, isTransient);
  const state = storable(spec.policy.state?.(), "state");
  const checked = call && !call.isStored ? storableCall(call) : action;
  const cursor = startCursor(spec, context.now(), context);
  return createJob(context, driver, cursor, checked, createData(isTransient, state));
}

/** `applyCommand`, with what a reschedule means for the job's record. */
export function applyDurableCommand(job: DurableState, command: Command, now: number, context: JobContext): void {
  if (command.type !== "reschedule") {
    applyCommand(job, command, now, context);
    return;
  }
  const { data } = job;
  const { spec } = command;
  assertStorable(spec, data.isTransient);
  const state = spec.policy.state ? storable(spec.policy.state(), "state") : data.state;
  const declared = data.isTransient ? undefined : (data.declared ?? identityOf(toJobRecord(job)));
  applyCommand(job, command, now, context);
  Object.assign(data, { state, declared, grid: undefined });
}

/** Warns that a job which this process has is ending, because its record has become another job's. */
export function warnRedefined(job: JobEntry, { events }: SchedulerContext): void {
  events.warn(job, "REPLACED", `Job ${job.label} has ended here: another process has redefined it.`);
}

/** Warns of a reschedule that has found no job. The other commands have nothing to do then. */
export function warnIfTooLate(job: JobEntry, command: Command, { events }: SchedulerContext): void {
  if (command.type !== "reschedule") return;
  events.warn(job, "NOTHING_TO_RUN", `Job ${job.label} was not rescheduled: it has ended in another process.`);
}

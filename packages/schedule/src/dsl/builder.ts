import type { Job, Task, Work } from "../api/job.js";
import { addTags, NO_TAGS, readLabel } from "../api/tags.js";
import type { Clock } from "../time/clock.js";
import { cannotRead } from "../time/errors.js";
import { extend } from "../time/extend.js";
import { type Duration, readPositiveDuration } from "../time/read/duration.js";
import { readRange } from "../time/read/instant.js";
import { readWhen, resolveMoment, type When } from "../time/read/moment.js";
import { readWholeNumber } from "../time/read/number.js";
import type { Zone } from "../time/zone.js";
import { runsBefore } from "../triggers/previous.js";
import { hasRunAt, nextOf, type Trigger } from "../triggers/trigger.js";
import { assertAnchored } from "./anchored.js";
import { type CompileContext, LazyContext } from "./context.js";
import { JobSpec, SPEC } from "./job-spec.js";
import {
  copyState,
  type MissedOptions,
  type RetryOptions,
  readMissed,
  readOverlap,
  readPriority,
  readRetry,
} from "./policies.js";
import type { Policy } from "./policy.js";
import { previewRuns } from "./preview.js";
import * as step from "./steps.js";
import type { Timing } from "./timing.js";
import { toCron } from "./to-cron.js";

/** What a chain needs of the scheduler that it belongs to. */
export interface ChainOwner {
  readonly clock: Clock;
  readonly zone: Zone;
  now(): number;
  register(spec: JobSpec, work: Work | Task<never>, args: unknown[]): Job;
  enqueue(spec: JobSpec, task: Task<never> | string, args: unknown[]): Promise<Job>;
  ticks(spec: JobSpec): AsyncIterableIterator<Date>;
}

const MOST_RUNS = 1_000_000;

function readRunCount(count: unknown, what: string): number {
  const wanted = readWholeNumber(count, what, 0);
  if (wanted > MOST_RUNS) throw cannotRead("LIMIT_EXCEEDED", what, count, "the limit is 1,000,000 runs");
  return wanted;
}

/** A chain at run time. The `Chain` type documents its steps, and says which fit where. */
export class Builder {
  readonly #owner: ChainOwner;
  readonly #spec: JobSpec;

  constructor(owner: ChainOwner, timing: Timing, policy: Policy) {
    this.#owner = owner;
    this.#spec = new JobSpec(timing, policy);
  }

  at(time: unknown, zone?: unknown): Builder {
    return this.#timed(step.at(this.#spec, time, zone));
  }

  on(...days: unknown[]): Builder {
    return this.#timed(step.on(this.#spec, days));
  }

  in(zone: unknown): Builder {
    return this.#timed(step.inZone(this.#spec, zone));
  }

  inMonths(...months: unknown[]): Builder {
    return this.#timed(step.inMonths(this.#spec, months));
  }

  aligned(): Builder {
    return this.#timed(step.aligned(this.#spec));
  }

  starting(when: unknown): Builder {
    return this.#timed(step.starting(this.#spec, when));
  }

  until(end: unknown): Builder {
    return this.#timed(step.until(this.#spec, end));
  }

  during(from: unknown, to: unknown): Builder {
    return this.#timed(step.during(this.#spec, from, to));
  }

  between(from: unknown, to: unknown): Builder {
    return this.#timed(step.between(this.#spec, from, to));
  }

  except(...dates: unknown[]): Builder {
    return this.#timed(step.except(this.#spec, dates));
  }

  roll(direction: unknown): Builder {
    return this.#timed(step.roll(this.#spec, direction));
  }

  times(count: unknown): Builder {
    return this.#timed(step.times(this.#spec, count));
  }

  immediately(): Builder {
    return this.#timed(step.immediately(this.#spec));
  }

  jitter(duration: Duration): Builder {
    return this.#timed(step.jitter(this.#spec, duration));
  }

  afterCompletion(): Builder {
    return this.#timed(step.afterCompletion(this.#spec));
  }

  overlap(policy: unknown): Builder {
    return this.#ruled({ overlap: readOverlap(policy) });
  }

  missed(policy: unknown, options?: MissedOptions): Builder {
    return this.#ruled({ missed: readMissed(policy, options) });
  }

  timeout(duration: Duration): Builder {
    return this.#ruled({ timeout: readPositiveDuration(duration, "a timeout") });
  }

  retry(retries: unknown, options?: RetryOptions): Builder {
    return this.#ruled({ retry: readRetry(retries, options) });
  }

  priority(priority: unknown): Builder {
    return this.#ruled({ priority: readPriority(priority) });
  }

  named(name: unknown): Builder {
    return this.#ruled({ name: readLabel(name, "a job's name") });
  }

  tag(...tags: unknown[]): Builder {
    return this.#ruled({ tags: addTags(this.#spec.policy.tags ?? NO_TAGS, tags) });
  }

  state(initial: unknown): Builder {
    const kept = copyState(initial);
    return this.#ruled({ state: () => copyState(kept) });
  }

  do(work: Work | Task<never>, ...args: unknown[]): Job {
    return this.#owner.register(this.#spec, work, args);
  }

  enqueue(task: Task<never> | string, ...args: unknown[]): Promise<Job> {
    return this.#owner.enqueue(this.#spec, task, args);
  }

  preview(count: unknown, from?: When): Date[] {
    const wanted = readRunCount(count, "the length of a preview");
    const runs = previewRuns(this.#spec, this.#contextAt(from), wanted, () => this.#owner.clock.random());
    return runs.map((run) => new Date(run));
  }

  previous(count: unknown, from?: When): Date[] {
    const wanted = readRunCount(count, "the number of previous runs");
    const context = this.#contextAt(from);
    return runsBefore(this.#anchored("previous", context), context.origin, wanted).map((run) => new Date(run));
  }

  matches(when: When): boolean {
    const context = this.#contextAt(this.#instantOf(when));
    return hasRunAt(this.#anchored("matches", context), context.origin);
  }

  occurrences(from: When, to: When): Iterable<Date> {
    const [start, end] = readRange(from, to, this.#zone);
    const trigger = this.#anchored("occurrences", this.#contextAt(start));
    return {
      *[Symbol.iterator]() {
        for (let run = nextOf(trigger, start); run !== null && run <= end; run = nextOf(trigger, run))
          yield new Date(run);
      },
    };
  }

  toCron(): string | undefined {
    return toCron(this.#spec, this.#contextAt(undefined), this.#spec.policy.name);
  }

  toTrigger(from?: When): Trigger {
    const spec = this.#spec;
    const context = this.#contextAt(from);
    const trigger = spec.compile(context);
    // This refuses a schedule that never matches.
    spec.firstSlots(spec.steps.afterCompletion ? spec.compileSlots(context) : trigger, context);
    return trigger;
  }

  toString(): string {
    return this.#spec.toString();
  }

  toJSON(): string {
    return this.#spec.toString();
  }

  get #zone(): Zone {
    return this.#spec.steps.zone ?? this.#owner.zone;
  }

  #instantOf(when: When): number {
    return resolveMoment(readWhen(when), { origin: 0, zone: this.#zone });
  }

  /** The trigger of a chain that `method` needs to be anchored. */
  #anchored(method: string, context: CompileContext): Trigger {
    assertAnchored(this.#spec, method);
    return this.#spec.compile(context);
  }

  /** The context of a registration at `when`. */
  #contextAt(when: When | undefined): CompileContext {
    return new LazyContext(this.#owner, when === undefined ? this.#owner.now() : this.#instantOf(when));
  }

  #timed(timing: Timing): Builder {
    return new Builder(this.#owner, timing, this.#spec.policy);
  }

  #ruled(policy: Policy): Builder {
    return new Builder(this.#owner, this.#spec, extend(this.#spec.policy, policy));
  }

  static {
    Object.defineProperties(Builder.prototype, {
      [SPEC]: {
        get(this: Builder) {
          return this.#spec;
        },
      },
      [Symbol.asyncIterator]: {
        value(this: Builder) {
          return this.#owner.ticks(this.#spec);
        },
      },
      [Symbol.for("nodejs.util.inspect.custom")]: { value: Builder.prototype.toString },
    });
  }
}

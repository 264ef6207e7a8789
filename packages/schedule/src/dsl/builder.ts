import type { Job } from "../api/job.js";
import { addTags, NO_TAGS, readLabel } from "../api/tags.js";
import type { Task } from "../runtime/backend.js";
import { Cursor, type Surroundings } from "../runtime/cursor.js";
import { slotsUpTo } from "../runtime/due.js";
import { type Policy, RECIPE, type Recipe } from "../runtime/recipe.js";
import type { Work } from "../runtime/scheduled-job.js";
import { ticks } from "../runtime/ticks.js";
import { cannotRead } from "../time/errors.js";
import { type Duration, readPositiveDuration } from "../time/read/duration.js";
import { readWhen, resolveMoment, type When } from "../time/read/moment.js";
import { readWholeNumber } from "../time/read/number.js";
import type { Trigger } from "../triggers/trigger.js";
import {
  copyState,
  type MissedOptions,
  type RetryOptions,
  readMissed,
  readOverlap,
  readPriority,
  readRetry,
} from "./policies.js";
import { Spec } from "./spec.js";
import * as step from "./steps.js";
import type { Timing } from "./timing.js";

/** The scheduler that a chain belongs to. */
export interface Host {
  readonly around: Surroundings;
  register(recipe: Recipe, work: Work | Task<never>, args: unknown[]): Job;
}

const LONGEST_PREVIEW = 1_000_000;

/** A chain at run time. The `Chain` type documents its steps, and says which fit where. */
export class Builder {
  readonly #host: Host;
  readonly #spec: Spec;

  constructor(host: Host, timing: Timing, policy: Policy) {
    this.#host = host;
    this.#spec = new Spec(timing, policy);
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

  aligned(): Builder {
    return this.#timed(step.aligned(this.#spec));
  }

  starting(when: unknown): Builder {
    return this.#timed(step.starting(this.#spec, when));
  }

  until(end: unknown): Builder {
    return this.#timed(step.until(this.#spec, end));
  }

  between(from: unknown, to: unknown): Builder {
    return this.#timed(step.between(this.#spec, from, to));
  }

  except(...dates: unknown[]): Builder {
    return this.#timed(step.except(this.#spec, dates));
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
    return this.#host.register(this.#spec, work, args);
  }

  preview(count: unknown, from?: When): Date[] {
    const wanted = readWholeNumber(count, "the length of a preview", 0);
    if (wanted > LONGEST_PREVIEW)
      throw cannotRead("LIMIT_EXCEEDED", "the length of a preview", count, "the limit is 1,000,000 runs");
    const { trigger, slot } = new Cursor(this.#spec, this.#host.around, this.#instant(from));
    return slotsUpTo(trigger, slot, Infinity, Math.min(wanted, this.#spec.steps.times ?? Infinity)).map(
      (run) => new Date(run),
    );
  }

  toTrigger(from?: When): Trigger {
    return new Cursor(this.#spec, this.#host.around, this.#instant(from)).trigger;
  }

  toString(): string {
    return this.#spec.toString();
  }

  #instant(when: When | undefined): number {
    const { around } = this.#host;
    if (when === undefined) return around.now();
    return resolveMoment(readWhen(when), { origin: 0, zone: this.#spec.steps.zone ?? around.zone });
  }

  #timed(timing: Timing): Builder {
    return new Builder(this.#host, timing, this.#spec.policy);
  }

  #ruled(policy: Policy): Builder {
    return new Builder(this.#host, this.#spec, { ...this.#spec.policy, ...policy });
  }

  static {
    Object.defineProperties(Builder.prototype, {
      [RECIPE]: {
        get(this: Builder) {
          return this.#spec;
        },
      },
      [Symbol.asyncIterator]: {
        value(this: Builder) {
          return ticks(this.#spec, this.#host.around);
        },
      },
      [Symbol.for("nodejs.util.inspect.custom")]: { value: Builder.prototype.toString },
    });
  }
}

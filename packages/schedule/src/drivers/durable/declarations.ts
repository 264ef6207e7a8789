import type { JobSpec } from "../../dsl/job-spec.js";
import { startCursor } from "../../job/cursor.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { type Action, type JobEntry, taskCallOf } from "../../runtime/driver.js";
import { show } from "../../time/errors.js";
import { digestOf } from "./digest.js";
import { cancelled } from "./edits.js";
import { timingOf } from "./from-record.js";
import { hasFinished } from "./placement.js";
import type { Declarer, JobRecord } from "./record.js";
import { register } from "./register.js";
import { toNewRecord } from "./to-record.js";

const MOST_REPORTED = 100;

/** A job as this process's code declares it. */
export interface Declaration {
  readonly spec: JobSpec;
  readonly action: Action;
}

/** What a store or an engine knows of which schedulers are there. */
export interface Peers {
  /** This scheduler, as one that declares a version. */
  declarer(version: string): Declarer;
  isSelf(declarer: Declarer): boolean;
  isLive(declarer: Declarer): boolean;
  /** Whether this scheduler's entry on a record must be written again before it lapses. */
  isAgeing?(declarer: Declarer): boolean;
}

/** A digest of what code says about a job. */
export function versionOf({ schedule, policy, task, payload, cursor }: JobRecord): string {
  return digestOf(JSON.stringify([schedule, cursor.zone, Object.entries(policy).sort(), task, payload]));
}

function othersOn(record: JobRecord | undefined, peers: Peers): Declarer[] {
  return (record?.declarers ?? []).filter((each) => !peers.isSelf(each) && peers.isLive(each));
}

/** The live declarers of a record, with this scheduler among them if it gives a version. */
export function declarersOf(record: JobRecord | undefined, version: string | undefined, peers: Peers): Declarer[] {
  return [...othersOn(record, peers), ...(version === undefined ? [] : [peers.declarer(version)])];
}

/** The record of a job that is being registered. If it is declared, it lists this scheduler and the live ones of `old`. */
export function declare(fresh: JobRecord, old: JobRecord | undefined, peers: Peers): JobRecord {
  if (fresh.transient) return fresh;
  const version = versionOf(fresh);
  return { ...fresh, version, declarers: declarersOf(old, version, peers) };
}

/**
 * The jobs that this process declares in code, by key. Each record lists the schedulers that declare it. So during a
 * deploy the latest declaration holds while one of its processes lives, and a job that none declares can be told.
 */
export class Declarations {
  readonly #context: SchedulerContext;
  /** Of a job that has finished for good, only the version is kept. */
  readonly #byKey = new Map<string, { readonly version: string; readonly declaration?: Declaration }>();
  readonly #reported = new Set<string>();

  constructor(context: SchedulerContext) {
    this.#context = context;
  }

  get size(): number {
    return this.#byKey.size;
  }

  keys(): string[] {
    return [...this.#byKey.keys()];
  }

  has(key: string): boolean {
    return this.#byKey.has(key);
  }

  get(key: string): Declaration | undefined {
    return this.#byKey.get(key)?.declaration;
  }

  versionOf(key: string): string | undefined {
    return this.#byKey.get(key)?.version;
  }

  set(key: string, declaration: Declaration, fresh: JobRecord): void {
    this.#byKey.set(key, { version: versionOf(fresh), declaration });
  }

  delete(key: string): void {
    this.#byKey.delete(key);
  }

  /** This process's declaration, if its function can serve the record. */
  serving(key: string, record: JobRecord): Declaration | undefined {
    const own = this.get(key);
    if (!own || record.transient || taskCallOf(own.action)?.task !== record.task) return undefined;
    return record.portable || timingOf(record, [own.spec]) ? own : undefined;
  }

  /** Forgets a declaration that a record has ended, and lets go of a function that will not run again. */
  follow(key: string, record: JobRecord): void {
    const version = this.versionOf(key);
    if (version === undefined) return;
    if (record.transient || record.cancelled) this.delete(key);
    else if (version === record.version && hasFinished(record) && !record.history.failure)
      this.#byKey.set(key, { version });
  }

  /**
   * The record that is to be written, if any: this process's declaration where the one in force has lost its last
   * process, or else the same record with this scheduler on its list.
   */
  review(key: string, record: JobRecord, peers: Peers): JobRecord | undefined {
    const context = this.#context;
    const version = this.versionOf(key);
    if (version === undefined || record.transient || record.cancelled) return undefined;
    const own = this.get(key);
    const declarers = declarersOf(record, version, peers);
    if (own && !declarers.some((each) => each.version === record.version)) {
      const { spec, action } = own;
      const now = context.now();
      const fresh = {
        ...toNewRecord(startCursor(spec, now, context), taskCallOf(action), false, now),
        version,
        declarers,
      };
      return register(record, { fresh, spec, isEnqueued: false, now }, context).record;
    }
    const listed = record.declarers?.find((each) => peers.isSelf(each));
    return listed && !peers.isAgeing?.(listed) ? undefined : { ...record, declarers };
  }

  /** What `prune()` makes of a record, if it is a declared job that this process has not declared. */
  prune(key: string, record: JobRecord): JobRecord | undefined {
    return record.transient || this.has(key) ? undefined : { ...cancelled(record), transient: true };
  }

  /** Warns, once for each, of a job that was declared in code and that no live process declares. */
  reportIfUndeclared(key: string, record: JobRecord, peers: Peers, jobOf: () => JobEntry | undefined): void {
    if (this.has(key) || record.transient || record.cancelled || othersOn(record, peers).length > 0) return;
    if (this.#reported.has(key) || this.#reported.size >= MOST_REPORTED) return;
    this.#reported.add(key);
    const job = jobOf();
    const fate = job?.call && job.phase !== "done" ? "It goes on running" : "Its record stays";
    const more = this.#reported.size === MOST_REPORTED ? " Any further such jobs are not reported." : "";
    const message = `The stored job ${show(record.policy.name)} was declared in code, and no live process declares it now. ${fate} until scheduler.prune() removes it.${more}`;
    this.#context.warn(job, "UNDECLARED", message);
  }
}

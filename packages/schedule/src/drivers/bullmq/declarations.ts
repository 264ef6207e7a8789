import { passDue } from "../../job/commands.js";
import { startCursor } from "../../job/cursor.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { taskCallOf } from "../../runtime/driver.js";
import { storable } from "../../runtime/json.js";
import { adoptRuns } from "../durable/from-record.js";
import type { Declaration } from "../durable.js";
import { UndeclaredJobs } from "../undeclared.js";
import { cancel, register } from "./edits.js";
import { type EngineJob, toNewRecord } from "./engine-job.js";
import type { Heartbeat } from "./heartbeat.js";
import type { Jobs } from "./jobs.js";
import type { Declarer, EngineRecord, Stored } from "./packing.js";
import { DECLARED } from "./placement.js";
import type { Edit, Records } from "./records.js";

/**
 * Each declared job's record lists the replicas that declare it. So during a deploy the latest declaration holds while
 * one of its replicas lives, and a job that none declares can be told.
 */
export class Declarations {
  readonly #context: SchedulerContext;
  readonly #records: Records;
  readonly #jobs: Jobs;
  readonly #heartbeat: Heartbeat;
  readonly #undeclared: UndeclaredJobs;

  constructor(context: SchedulerContext, records: Records, jobs: Jobs, heartbeat: Heartbeat) {
    this.#context = context;
    this.#records = records;
    this.#jobs = jobs;
    this.#heartbeat = heartbeat;
    this.#undeclared = new UndeclaredJobs(context.events);
  }

  /** A new record that declares a version, with the declarers that it takes over from the old one. */
  declare(fresh: EngineRecord, version: string, old: EngineRecord | undefined): EngineRecord {
    return { ...fresh, version, declarers: [...this.#othersOn(old), this.#heartbeat.declarer(version)] };
  }

  /** Declares a job again that the server has lost. */
  restore(job: EngineJob): void {
    const context = this.#context;
    const { id } = job.data;
    // Some of the slots since this replica last looked have run elsewhere.
    passDue(job, context.now(), context);
    adoptRuns(job, [], context);
    const record = this.declare(toNewRecord(job, true), this.#jobs.declarations.get(id)?.version as string, undefined);
    void this.#jobs.save(job, () => this.#records.update(id, undefined, (stored) => (stored ? undefined : record)));
  }

  /** Puts back this process's declarations where the one in force has lost its last replica, and warns of undeclared jobs. */
  async review(): Promise<void> {
    for await (const page of this.#records.scan(DECLARED)) {
      const changes = page.map(([id, stored]) =>
        this.#jobs.declarations.has(id)
          ? this.#change(id, stored, (latest) => latest && this.#reviewOwn(id, latest.record))
          : this.#reportIfUndeclared(id, stored),
      );
      await Promise.all(changes);
    }
  }

  /** Removes the declared jobs that this process has not declared, and gives their names. */
  async prune(): Promise<string[]> {
    const names = new Set<string>();
    const remove =
      (id: string): Edit =>
      (stored) => {
        if (!stored || stored.record.transient || this.#jobs.declarations.has(id)) return undefined;
        if (!stored.record.cancelled) names.add(stored.record.policy.name);
        return { ...cancel(stored.record), transient: true };
      };
    for await (const page of this.#records.scan(DECLARED))
      await Promise.all(page.map(([id, stored]) => this.#change(id, stored, remove(id))));
    return [...names];
  }

  #othersOn(record: EngineRecord | undefined): Declarer[] {
    const heartbeat = this.#heartbeat;
    return (record?.declarers ?? []).filter((each) => !heartbeat.isSelf(each) && heartbeat.isLive(each));
  }

  #reviewOwn(id: string, record: EngineRecord): EngineRecord | undefined {
    const version = this.#jobs.declarations.get(id)?.version;
    if (version === undefined || record.transient || record.cancelled) return undefined;
    const own = this.#jobs.declarationOf(id);
    const isInForce =
      version === record.version || this.#othersOn(record).some((each) => each.version === record.version);
    if (own && !isInForce)
      return register(record, this.declare(this.#recordOf(own), version, record), own.spec, this.#context);
    if (record.declarers?.some((each) => this.#heartbeat.isSelf(each))) return undefined;
    return { ...record, declarers: this.declare(record, version, record).declarers };
  }

  /** The record that a declaration would have if the code ran now. */
  #recordOf({ spec, action }: Declaration): EngineRecord {
    const context = this.#context;
    const state = storable(spec.policy.state?.(), "state");
    const data = { isTransient: false, declared: undefined, grid: undefined, state };
    const cursor = startCursor(spec, context.now(), context);
    return toNewRecord(
      { cursor, phase: "active", runs: undefined, summary: undefined, call: taskCallOf(action), data },
      true,
    );
  }

  #reportIfUndeclared(id: string, stored: Stored): void {
    const { record } = stored;
    if (!this.#context.loop.isOn || record.transient || record.cancelled || this.#othersOn(record).length > 0) return;
    if (!this.#undeclared.isNews(record.policy.name)) return;
    const job = this.#jobs.get(id) ?? this.#records.tolerate(id, () => this.#jobs.follow(id, stored));
    this.#undeclared.report(record.policy.name, job);
    this.#context.flush();
  }

  #change(id: string, seen: Stored, edit: Edit): Promise<void> {
    const jobs = this.#jobs;
    const change = async (): Promise<void> => {
      const stored = await this.#records.update(id, seen, edit);
      if (stored !== seen) jobs.follow(id, stored);
      this.#context.flush();
    };
    return jobs.outbox.add(id, change).catch((error) => this.#records.report(id, error));
  }
}

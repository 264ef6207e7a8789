import type { SchedulerContext } from "../../runtime/context.js";
import { declarersOf } from "../durable/declarations.js";
import { recreate, withoutEvents } from "../durable/edits.js";
import type { Heartbeat } from "./heartbeat.js";
import type { EngineJob, Jobs } from "./jobs.js";
import { type EngineRecord, type Stored, unparked } from "./packing.js";
import { DECLARED } from "./placement.js";
import type { Records } from "./records.js";

/** Applies the rules of `Declarations` to the declared jobs on the server. */
export class Declarers {
  readonly #context: SchedulerContext;
  readonly #records: Records;
  readonly #jobs: Jobs;
  readonly #heartbeat: Heartbeat;

  constructor(context: SchedulerContext, records: Records, jobs: Jobs, heartbeat: Heartbeat) {
    this.#context = context;
    this.#records = records;
    this.#jobs = jobs;
    this.#heartbeat = heartbeat;
  }

  /** Declares a job again that the server has lost. */
  restore(job: EngineJob): void {
    const context = this.#context;
    const { mirror } = this.#jobs;
    const { key, record: shown } = job.data;
    const version = mirror.declarations.versionOf(key);
    const last = recreate(shown, mirror.localOf(key, job), context.now(), context);
    const record = { ...last, version, declarers: declarersOf(undefined, version, this.#heartbeat) };
    void this.#jobs.save(job, withoutEvents, () =>
      this.#records.update(key, undefined, (stored) => (stored ? undefined : unparked(record))),
    );
  }

  /** Puts back this process's declarations where the one in force has lost its last replica, and warns of undeclared jobs. */
  async review(): Promise<void> {
    const jobs = this.#jobs;
    const { declarations } = jobs.mirror;
    for await (const page of this.#records.scan(DECLARED)) {
      const changes = page.map(([id, stored]) => {
        if (declarations.has(id))
          return this.#change(id, stored, (record) => declarations.review(id, record, this.#heartbeat));
        const jobOf = () => jobs.get(id) ?? this.#records.tolerate(id, () => jobs.follow(id, stored));
        if (this.#context.loop.isOn) declarations.reportIfUndeclared(id, stored.record, this.#heartbeat, jobOf);
        return undefined;
      });
      await Promise.all(changes);
    }
  }

  /** `prune()` */
  async prune(): Promise<string[]> {
    const names = new Set<string>();
    const remove = (id: string, record: EngineRecord): EngineRecord | undefined => {
      const pruned = this.#jobs.mirror.declarations.prune(id, record);
      if (pruned && !record.cancelled) names.add(record.policy.name);
      return pruned;
    };
    for await (const page of this.#records.scan(DECLARED))
      await Promise.all(page.map(([id, stored]) => this.#change(id, stored, (record) => remove(id, record))));
    return [...names];
  }

  #change(id: string, seen: Stored, change: (record: EngineRecord) => EngineRecord | undefined): Promise<void> {
    const jobs = this.#jobs;
    const write = async (): Promise<void> => {
      const stored = await this.#records.update(id, seen, (latest) => {
        const record = latest && change(latest.record);
        return record && unparked(record);
      });
      if (stored !== seen) jobs.follow(id, stored);
    };
    return jobs.outbox.add(id, write).catch((error) => this.#records.report(id, error));
  }
}

import type { SchedulerContext } from "../../runtime/context.js";
import { endsWithin } from "../../runtime/timeout.js";
import { systemClock } from "../../time/system-clock.js";
import { SECOND } from "../../time/units.js";
import { Chore } from "./chore.js";
import { Declarers } from "./declarers.js";
import { Deliveries } from "./deliveries.js";
import { fileAll } from "./file-all.js";
import { Follower, type FollowerHost } from "./follower.js";
import { Upgrade } from "./format-1/upgrade.js";
import { Heartbeat, type HeartbeatHost } from "./heartbeat.js";
import type { EngineJob, Jobs } from "./jobs.js";
import { Pauses } from "./pauses.js";
import { Records } from "./records.js";
import { Connection } from "./server/connection.js";
import type { Settings } from "./server/settings.js";
import { Values } from "./values.js";

/** How long a stop waits for the server. */
const FAREWELL = 3 * SECOND;

/**
 * A scheduler's part on the server, from first use until a stop. It does only as much as it has been asked to:
 * one that only enqueues has no listener, no heartbeat and no worker.
 */
export class Replica implements FollowerHost, HeartbeatHost {
  readonly context: SchedulerContext;
  readonly jobs: Jobs;
  readonly connection: Connection;
  readonly records: Records;
  readonly values: Values;
  readonly pauses: Pauses;
  readonly upgrade: Upgrade;
  readonly follower: Follower;
  readonly heartbeat: Heartbeat;
  readonly declarers: Declarers;
  readonly deliveries: Deliveries;
  readonly #review: Chore;
  #hasJoined = false;
  /** A stop has sent the changes that were waiting, and takes no more. */
  hasSentAll = false;

  constructor(context: SchedulerContext, settings: Settings, jobs: Jobs) {
    this.context = context;
    this.jobs = jobs;
    this.connection = new Connection(settings, (code, message) => {
      context.warn(undefined, code, message);
    });
    this.records = new Records(this.connection, context);
    this.values = new Values(this.records);
    this.pauses = new Pauses(context, this.connection, this.records, this.values);
    this.upgrade = new Upgrade(this.connection, this.records, context);
    this.follower = new Follower(this);
    this.heartbeat = new Heartbeat(this);
    this.declarers = new Declarers(context, this.records, jobs, this.heartbeat);
    this.deliveries = new Deliveries(this);
    this.#review = new Chore(() => this.declarers.review(), this.connection.reportFailure);
  }

  /** Counts as live from now on, and follows all that `getJobs()` lists. */
  join(): void {
    if (this.#hasJoined) return;
    this.#hasJoined = true;
    this.heartbeat.start();
    this.follower.listAll();
  }

  /** Joins, and takes jobs. */
  start(): void {
    this.join();
    this.deliveries.start();
    fileAll(this.records).catch(this.connection.reportFailure);
    // One that joined long before has not warned of undeclared jobs.
    this.heartbeat.lookAfresh();
  }

  /** Gives its jobs back, sends the changes that wait, and leaves. `drained` says whether the runs under way have ended. */
  async leave(drained: Promise<boolean>): Promise<void> {
    const { outbox } = this.jobs;
    const givenBack = this.deliveries.stop();
    // A run that was aborted at the stop's timeout gets a moment to give its job back.
    await endsWithin(givenBack, systemClock, (await drained) ? FAREWELL : SECOND);
    // A long queue of changes may take its time, as long as it moves.
    for (let before = -1; before < outbox.finished && !outbox.isEmpty; ) {
      before = outbox.finished;
      await endsWithin(outbox.allSent(), systemClock, FAREWELL);
    }
    this.hasSentAll = true;
    // A lease that is not given up lapses by itself.
    await endsWithin(this.heartbeat.leave(), systemClock, SECOND);
  }

  async close(): Promise<void> {
    await endsWithin(this.connection.close(), systemClock, FAREWELL);
  }

  onLost(job: EngineJob): void {
    this.declarers.restore(job);
  }

  onParked(index: string, canRun: boolean): void {
    this.deliveries.parked.onParked(index, canRun);
  }

  onNotParked(id: string): void {
    this.deliveries.parked.onNotParked(id);
  }

  onMissed(): void {
    this.onPausesChanged();
    this.deliveries.parked.wantAll();
  }

  onPausesChanged(): void {
    if (this.context.tasks.names().length > 0) this.pauses.refresh();
  }

  onReplicaLeft(): void {
    this.heartbeat.refresh();
  }

  onBeat(): void {
    void this.upgrade.convertAll();
    this.follower.checkDeclared();
  }

  onForgotten(): void {
    this.follower.readAll();
  }

  onReplicasChanged(): void {
    void this.#review.request();
  }
}

import { PAUSES } from "../durable/values.js";
import { Chore } from "./chore.js";
import type { EngineJob, Jobs } from "./jobs.js";
import { type Notice, parseNotice, REMOVED, REPLICA_LEFT } from "./notice.js";
import type { EngineRecord, Stored } from "./packing.js";
import { isParkedIndex, LISTED, parkedIndexOf } from "./placement.js";
import { PAGE, type Records } from "./records.js";
import type { Connection } from "./server/connection.js";
import { type Row, revisionIn } from "./server/table.js";
import { idOfValue } from "./values.js";

/** Notices gather for this many milliseconds, so that a busy job is read only a few times a second. */
const GATHERING = 50;

const PAUSES_ID = idOfValue(PAUSES);

/** What a follower needs of its replica. */
export interface FollowerHost {
  readonly connection: Connection;
  readonly records: Records;
  readonly jobs: Jobs;
  /** A job that this process declares has no record, although nobody has removed it. */
  onLost(job: EngineJob): void;
  /** Jobs may have been parked in an index: one that this replica `canRun`, or one that it may know as a task's. */
  onParked(index: string, canRun: boolean): void;
  /** A job has been written, and is not parked. */
  onNotParked(id: string): void;
  /** Any notice may have been missed. */
  onMissed(): void;
  onReplicaLeft(): void;
  onPausesChanged(): void;
}

/** Keeps this process's jobs in line with their records. It reads a job on word of a change, and polls only for lost ones. */
export class Follower {
  readonly #host: FollowerHost;
  readonly #catchUp: Chore;
  readonly #check: Chore;
  /** The declared jobs that this round of checks has yet to look at. */
  #unchecked: string[] = [];
  /** The latest notice for each job that may need to be read. */
  #noticed = new Map<string, Notice | undefined>();
  #isListening = false;
  #wantsListed = false;
  #mustList = false;

  constructor(host: FollowerHost) {
    this.#host = host;
    this.#catchUp = new Chore(() => this.#readNoticed(), host.connection.reportFailure);
    this.#check = new Chore(() => this.#readNextDeclared(), host.connection.reportFailure);
  }

  /** Follows the jobs that this process has. */
  listen(): void {
    if (this.#isListening) return;
    this.#isListening = true;
    void this.#host.connection.listen((text) => this.#hear(text));
  }

  /** Also finds the task jobs that `getJobs()` lists. */
  listAll(): void {
    this.#wantsListed = true;
    if (this.#isListening) this.readAll();
    else this.listen();
  }

  /** Reads all jobs again. */
  readAll(): void {
    for (const id of this.#host.jobs.mirror.keys()) if (!this.#noticed.has(id)) this.#noticed.set(id, undefined);
    this.#mustList = this.#wantsListed;
    this.#host.onMissed();
    void this.#catchUp.request();
  }

  /** Looks whether declared jobs are still there, a page of them at each call. BullMQ's `drain` and the like send no notice. */
  checkDeclared(): void {
    void this.#check.request();
  }

  async #readNextDeclared(): Promise<void> {
    const { records, jobs } = this.#host;
    if (this.#unchecked.length === 0) this.#unchecked = [...jobs.mirror.declarations.keys()];
    const ids = this.#unchecked.splice(-PAGE).filter((id) => jobs.mirror.declarations.get(id) && !jobs.isUnsaved(id));
    const { found: missing } = await records.readSome(ids, () => true);
    if (missing.size > 0) this.readAll();
  }

  #hear(text: string | undefined): void {
    if (text === undefined) this.readAll();
    else if (text === REPLICA_LEFT) this.#host.onReplicaLeft();
    else {
      const notice = parseNotice(text);
      if (notice.id === PAUSES_ID) this.#host.onPausesChanged();
      const parked = notice.indexes.find(isParkedIndex);
      if (parked) this.#host.onParked(parked, this.#host.jobs.canRun(notice.id));
      else this.#host.onNotParked(notice.id);
      this.#noticed.set(notice.id, notice);
      void this.#catchUp.request();
    }
  }

  async #readNoticed(): Promise<void> {
    const { connection, records, jobs } = this.#host;
    await connection.wait(GATHERING);
    const noticed = this.#noticed;
    this.#noticed = new Map();
    const ids: string[] = [];
    for (const [id, notice] of noticed) {
      if (jobs.get(id) && jobs.isUnsaved(id)) this.#putOff(id, notice);
      else if (this.#isNews(id, notice)) ids.push(id);
    }
    for (let start = 0; start < ids.length; start += PAGE) await this.#read(ids.slice(start, start + PAGE), noticed);
    if (!this.#mustList) return;
    this.#mustList = false;
    for await (const page of records.pages(LISTED))
      await this.#read(
        page.filter((id) => !noticed.has(id)),
        noticed,
      );
  }

  /** This replica's own change may be earlier or later than the one that it has heard of, so it reads the job afterwards. */
  #putOff(id: string, notice: Notice | undefined): void {
    if (!this.#noticed.has(id)) this.#noticed.set(id, notice);
    void this.#catchUp.request();
  }

  #isNews(id: string, notice: Notice | undefined): boolean {
    const job = this.#host.jobs.get(id);
    if (job) return !notice || notice.revision !== job.data.own.revision;
    return this.#wantsListed && !!notice?.indexes.includes(LISTED);
  }

  async #read(all: readonly string[], noticed: ReadonlyMap<string, Notice | undefined>): Promise<void> {
    const { records, jobs } = this.#host;
    for (let ids = all; ids.length > 0; ) {
      const readAt = jobs.tick;
      const { found, rest } = await records.readSome(ids, this.#isKnown);
      for (const [id, stored] of found) records.tolerate(id, () => this.#follow(id, stored, readAt, noticed.get(id)));
      ids = rest;
    }
  }

  /** Most jobs that are read after a gap have not changed, and need no decoding. A parked one may be this replica's to take. */
  readonly #isKnown = ({ id, data, takenAt }: Row): boolean => {
    const known = this.#host.jobs.get(id)?.data;
    if (!known || (known.record as EngineRecord).parked) return false;
    return known.own.revision === revisionIn(data) && known.own.takenAt === takenAt;
  };

  #follow(id: string, stored: Stored | undefined, readAt: number, notice: Notice | undefined): void {
    const { jobs } = this.#host;
    const known = jobs.get(id);
    if (jobs.isAhead(id, readAt)) this.#putOff(id, notice);
    else if (stored) {
      jobs.follow(id, stored);
      if (stored.record.parked && jobs.canRun(id)) this.#host.onParked(parkedIndexOf(stored.record), true);
    } else if (known && jobs.mirror.declarations.get(id) && notice?.revision !== REMOVED) this.#host.onLost(known);
    else jobs.forget(id);
  }
}

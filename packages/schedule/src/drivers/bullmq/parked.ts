import type { SchedulerContext } from "../../runtime/context.js";
import type { Gate, Reservation } from "../../runtime/gate.js";
import { systemClock } from "../../time/system-clock.js";
import { dueOf } from "../durable/placement.js";
import { Chore } from "./chore.js";
import { sectionOf } from "./filing.js";
import type { Jobs } from "./jobs.js";
import type { Stored } from "./packing.js";
import { parkedIndexOfTask } from "./placement.js";
import type { List, Records } from "./records.js";
import type { Connection } from "./server/connection.js";

/** How many jobs are read ahead. Another replica may take them meanwhile. */
const READ_AHEAD = 50;

type Found = [id: string, stored: Stored];

const dueIn = ([, { record }]: Found): number => dueOf(record);

/** What {@link Parked} needs of its replica's deliveries. */
export interface ParkedHost {
  readonly context: SchedulerContext;
  readonly connection: Connection;
  readonly records: Records;
  readonly jobs: Jobs;
  readonly isWorking: boolean;
  /** Resolves to how many more jobs may be taken out of turn, once that is one or more. */
  roomOutOfTurn(): Promise<number>;
  /** Takes a job out of turn, and serves it. `permit` is the gate at which one has been reserved. Gives whether it has. */
  take(id: string, stored: Stored, permit?: Gate): Promise<boolean>;
  reserve(gate: Gate, wish: Omit<Reservation, "answer">): Promise<number>;
  unreserve(permit: Gate | undefined, count: number): void;
}

/**
 * Takes back the jobs that have been parked: by a replica that could not run them, or because their task was held.
 * Each is taken once, when this replica has a permit for it, and those of a task in the order of their due times.
 */
export class Parked {
  readonly #host: ParkedHost;
  /** By index. */
  readonly #chores = new Map<string, Chore>();
  readonly #tasksByIndex = new Map<string, string>();
  /** For each index that is being taken, the jobs that have been read ahead, by id and in order. */
  readonly #ahead = new Set<Map<string, Stored>>();
  /** The tasks that have parked jobs, as far as this replica knows. */
  readonly #behind = new Set<string>();
  /** By task, the earliest due time of the jobs that this replica has parked since it last read ahead. */
  readonly #earliest = new Map<string | undefined, number>();
  readonly #takeOthers: Chore;

  constructor(host: ParkedHost) {
    this.#host = host;
    this.#takeOthers = new Chore(() => this.#takeDueOfOthers(), host.connection.reportFailure);
  }

  /** Whether a job of this task would pass earlier ones if it started now. */
  isBehind(task: string): boolean {
    return this.#behind.has(task);
  }

  /** This replica has a task, whose jobs may be parked. */
  wantTask(task: string): void {
    const index = parkedIndexOfTask(task);
    this.#tasksByIndex.set(index, task);
    if (this.#host.context.tasks.has(task)) this.want(index);
  }

  /** This replica has parked a job because its task is held. */
  onHeld(task: string, due: number): void {
    this.#earliest.set(task, Math.min(due, this.#earliest.get(task) ?? Infinity));
    this.wantTask(task);
  }

  /** Jobs may have been parked in an index: one that this replica `canRun`, or one that it may know as a task's. */
  onParked(index: string, canRun: boolean): void {
    const task = this.#tasksByIndex.get(index);
    if (canRun || (task !== undefined && this.#host.context.tasks.has(task))) this.want(index);
  }

  /** A job has been written, and is not parked. Mostly another replica has taken it, so a take here would fail. */
  onNotParked(id: string): void {
    for (const ahead of this.#ahead) ahead.delete(id);
  }

  /** Looks at all that it has been asked to look at. */
  wantAll(): void {
    for (const task of this.#host.context.tasks.names()) this.wantTask(task);
    for (const index of this.#chores.keys()) this.want(index);
  }

  /** The worker is busy parking a backlog, so the due jobs of other tasks must be looked for. */
  passBacklog(): void {
    void this.#takeOthers.request();
  }

  want(index: string): void {
    const chore = this.#chores.get(index) ?? new Chore(() => this.#takeAll(index), this.#host.connection.reportFailure);
    this.#chores.set(index, chore);
    void chore.request();
  }

  async #takeAll(index: string): Promise<void> {
    const host = this.#host;
    const task = this.#tasksByIndex.get(index);
    // Only the index has what a replica of an earlier release has just parked.
    const lists: List[] = task === undefined ? [index] : [[sectionOf(task, "parked")], index];
    const ahead = new Map<string, Stored>();
    const takes: Promise<boolean>[] = [];
    let lastDue = -Infinity;
    const readAhead = async (): Promise<void> => {
      await Promise.all(takes.splice(0));
      this.#earliest.delete(task);
      ahead.clear();
      for (const found of await this.#findFirst(lists)) {
        ahead.set(...found);
        lastDue = dueIn(found);
      }
    };
    // Another replica is at the same jobs, or the next read has a failure to report.
    const dropAhead = (): void => ahead.clear();
    this.#ahead.add(ahead);
    try {
      while (host.isWorking) {
        if (ahead.size === 0) await readAhead();
        const [first] = ahead;
        if (!first) return;
        if (task !== undefined) this.#behind.add(task);
        const wanted = Math.min(ahead.size, await host.roomOutOfTurn());
        const gate = host.isWorking ? host.context.limiter.gateOf(task) : undefined;
        let count = gate ? await host.reserve(gate, { count: wanted, due: dueIn(first), isPatient: true }) : wanted;
        try {
          if (ahead.size === 0 || (this.#earliest.get(task) ?? Infinity) < lastDue) await readAhead();
          // The takes are not awaited, because a place that comes free while no reservation waits is given up.
          for (const [id, stored] of [...ahead].slice(0, count)) {
            const take = host.take(id, stored, gate);
            take.then((isTaken) => isTaken || dropAhead(), dropAhead);
            takes.push(take);
            ahead.delete(id);
            count--;
          }
        } finally {
          if (count > 0) host.unreserve(gate, count);
        }
      }
    } finally {
      this.#ahead.delete(ahead);
      if (task !== undefined) this.#behind.delete(task);
    }
  }

  async #findFirst(lists: readonly List[]): Promise<Found[]> {
    const { records, jobs } = this.#host;
    for (const list of lists) {
      for await (const page of records.scan(list, READ_AHEAD)) {
        const found = page.filter(([id, { record }]) => record.parked && jobs.mirror.canRun(id, record));
        if (found.length > 0) return found.sort((a, b) => dueIn(a) - dueIn(b));
      }
    }
    return [];
  }

  async #takeDueOfOthers(): Promise<void> {
    const host = this.#host;
    const { tasks, limiter } = host.context;
    for (const task of tasks.names()) {
      if (this.#behind.has(task) && limiter.gateOf(task)) continue;
      for await (const page of host.records.scan([sectionOf(task, "waiting")], READ_AHEAD)) {
        const now = systemClock.now();
        const due = page.filter(([, { record, takenAt }]) => takenAt === undefined && dueOf(record) <= now);
        // Jobs that are running stay in the list, and may fill its first pages.
        if (due.length === 0 && page.every(([, { takenAt }]) => takenAt !== undefined)) continue;
        const room = due.length > 0 ? await host.roomOutOfTurn() : 0;
        await Promise.all(due.slice(0, room).map(([id, stored]) => host.take(id, stored)));
        break;
      }
    }
  }
}

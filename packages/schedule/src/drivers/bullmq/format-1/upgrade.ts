import type { SchedulerContext } from "../../../runtime/context.js";
import { systemClock } from "../../../time/system-clock.js";
import { asRecord } from "../../durable/record.js";
import { Chore } from "../chore.js";
import { idOf } from "../packing.js";
import { isObsolete, moveOf } from "../placement.js";
import type { Records } from "../records.js";
import type { Call } from "../server/calls.js";
import type { Connection } from "../server/connection.js";
import { RETRY_DELAY } from "../server/server.js";
import { convert, isOldId, isRetired, MARK, oldIdOf } from "./convert.js";

const BATCH = 50;

/**
 * Moves the jobs of format 1 into the current queue. The old workers are paused first, since they write without a
 * check. Each job moves in one step, so a kill half-way loses and doubles nothing.
 */
export class Upgrade {
  readonly #connection: Connection;
  readonly #records: Records;
  readonly #context: SchedulerContext;
  readonly #sweep: Chore;
  readonly #unreadable = new Set<string>();
  /** Whether any job was left to convert at the last look. */
  #isPending: Promise<boolean> | undefined;
  #lookedAt = -Infinity;
  #paused: Promise<void> | undefined;

  constructor(connection: Connection, records: Records, context: SchedulerContext) {
    this.#connection = connection;
    this.#records = records;
    this.#context = context;
    this.#sweep = new Chore(() => this.#convertListed(), connection.reportFailure);
  }

  /** Converts all jobs. Those that an old replica is running follow when their runs have ended. */
  convertAll(): Promise<void> {
    return this.#sweep.request();
  }

  /** Converts the job with a name, after any run that an old replica has under way. Gives whether format 1 had one. */
  async convert(name: string): Promise<boolean> {
    for (;;) {
      const result = await this.#tryConvert(oldIdOf(name));
      if (result !== "locked") return result === "converted";
      await this.#connection.wait(RETRY_DELAY);
    }
  }

  /** {@link convert}, which costs no request unless jobs were left to convert a moment ago. */
  async convertIfPending(name: string, call?: Call): Promise<void> {
    const now = systemClock.now();
    if (now - this.#lookedAt > this.#connection.settings.lockDuration / 3) {
      this.#lookedAt = now;
      this.#isPending = this.#list(1).then((ids) => ids.length > 0);
    }
    const isPending = this.#isPending;
    if (await (call && isPending ? call.wait(isPending) : isPending)) await this.convert(name);
  }

  /** A queue with the old name may be somebody else's, whose jobs must stay. */
  async #list(limit: number): Promise<string[]> {
    return (await this.#connection.ask((table) => table.old.list(limit))).filter(isOldId);
  }

  async #convertListed(): Promise<void> {
    // The old queue may have been deleted and made anew since it was paused.
    this.#paused = undefined;
    const locked = new Set<string>();
    const absent = new Set<string>();
    const isLeft = (id: string) => locked.has(id) || absent.has(id) || this.#unreadable.has(id);
    const convertOne = async (id: string): Promise<void> => {
      try {
        const result = await this.#tryConvert(id, true);
        if (result === "locked") locked.add(id);
        else if (result === "absent") absent.add(id);
      } catch (error) {
        this.#unreadable.add(id);
        this.#records.report(id, error);
      }
    };
    for (;;) {
      const ids = new Set(await this.#list(BATCH + locked.size + absent.size + this.#unreadable.size));
      const fresh = [...ids].filter((id) => !isLeft(id));
      if (fresh.length === 0) break;
      await Promise.all(fresh.map(convertOne));
    }
    if (locked.size > 0)
      this.#connection.wait(RETRY_DELAY).then(() => this.convertAll(), this.#connection.reportFailure);
  }

  /** A job that `isListed` is retired even if it looks so already. */
  async #tryConvert(oldId: string, isListed = false): Promise<"absent" | "locked" | "converted"> {
    const connection = this.#connection;
    const records = this.#records;
    for (;;) {
      const rows = await connection.ask((table) => table.old.read(oldId));
      if (!rows) return "absent";
      if (!isListed && asRecord(rows.name, () => isRetired(rows))) return "converted";
      this.#paused ??= connection.ask((table) => table.old.pause());
      await this.#paused;
      if (rows.isLocked) return "locked";

      const id = idOf(rows.name);
      const stored = await records.read(id);
      const record = asRecord(rows.name, () => convert(rows, stored?.record, this.#context));
      const isWorthWriting = record && (stored || !isObsolete(record));
      const write = isWorthWriting
        ? records.prepare(id, stored, record, stored?.takenAt === undefined ? moveOf(record) : { state: "same" }).write
        : undefined;
      if (await connection.ask((table) => table.old.retire(rows, MARK, write))) return "converted";
    }
  }
}

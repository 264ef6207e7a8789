import type { IRedisClient } from "bullmq";
import { systemClock } from "../../../time/system-clock.js";
import { SECOND } from "../../../time/units.js";
import { batched } from "./batch.js";
import type { Catalog, Page } from "./catalog.js";
import { filedAs, KEPT_NOTICES, redisCatalog } from "./redis-catalog.js";
import { isKeyDenied } from "./redis-denials.js";
import { SCRIPTS, type ScriptName } from "./redis-scripts.js";
import type { QueueNames } from "./server.js";
import {
  type Batch,
  type Leases,
  type Move,
  type OldRows,
  type OldTable,
  type Row,
  revisionIn,
  type Table,
  type Write,
} from "./table.js";

const LONGEST_BLOCK = 10 * SECOND;
/** The wait between two reads of the notices, which lets them gather. */
const GATHERING = 20;
/** With more writes in one call, the server would be idle while they are being made. */
const WRITE_BATCHES = { size: 32, atOnce: Infinity };

type Field = string | null;
type Argument = string | number | Buffer;
type StreamEntry = [id: string, fields: [name: string, text: string]];

/** A blocking read can be lost with its connection, and never end. */
function unlessSilent<Result>(request: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new Error("no answer to a listener"));
    request.then(resolve, reject).finally(systemClock.setTimer(giveUp, 3 * LONGEST_BLOCK, { unref: true }));
  });
}

function moveFields(move: Move): Argument[] {
  if (move.state === "active") return [move.state, move.takenAt, move.token, move.lockDuration];
  return move.state === "delayed" ? [move.state, move.until] : [move.state];
}

/** The text is apart, so that Redis need not decode it. The other fields are all text, which Lua cannot round. */
function writeArguments({ id, expected, text, filing, leaves, notice = "", move, call }: Write): Argument[] {
  const { revision = "", takenAt = "" } = expected ?? {};
  const filed = [filedAs(revisionIn(text), filing), filing.timestamp, filing.indexes.join(" ")];
  const fields = [id, revision, takenAt, ...filed, leaves.join(" "), notice, ...moveFields(move)];
  const json = JSON.stringify(fields.map(String));
  return [text, call ? blankedAtFailure(json, call) : json];
}

/** ioredis sends a command after an outage, or sends it again, and none can be taken back. But its bytes can be blanked. */
function blankedAtFailure(text: string, call: NonNullable<Write["call"]>): Buffer {
  const bytes = Buffer.from(text);
  call.onFail(() => bytes.fill(0));
  return bytes;
}

/** A queue's jobs on Redis. Indexes are sets, and notices are a stream, since `PUBLISH` is denied by default. */
export class RedisTable implements Table {
  readonly old: OldTable;
  readonly catalog: Catalog = redisCatalog((name, args) => this.#run(name, args));
  readonly #client: IRedisClient;
  readonly #queue: string;
  readonly #lockDuration: number;
  readonly #openListener: () => IRedisClient;

  /** `keys` has what the keys of each queue begin with. */
  constructor(client: IRedisClient, keys: QueueNames, lockDuration: number, openListener: () => IRedisClient) {
    this.#client = client;
    this.#queue = keys.current;
    this.#lockDuration = lockDuration;
    this.#openListener = openListener;
    for (const [name, lua] of Object.entries(SCRIPTS))
      client.defineCommand(`everydo.${name}`, { numberOfKeys: 1, lua });
    this.old = oldTable((name, args) => this.#run(name, [keys.oldDefinitions, keys.oldProgress, ...args]));
  }

  async read(ids: readonly string[]): Promise<(Row | undefined)[]> {
    const rows = await this.#run<[Field, Field][]>("read", ids);
    return rows.map(([data, takenAt], index) =>
      data ? { id: ids[index] as string, data, takenAt: takenAt ? Number(takenAt) : undefined } : undefined,
    );
  }

  async page(index: string | undefined, from: string | undefined, size: number): Promise<Page> {
    const [next, ids] = await this.#run<[string, string[]]>("page", [index ? `ids:${index}` : "ids", from ?? 0, size]);
    return { ids, next: next === "0" ? undefined : next };
  }

  /** Each write of a batch still holds or fails by itself. */
  readonly write: Table["write"] = batched(
    async (writes: Write[]) =>
      (await this.#run<number[]>("write", writes.flatMap(writeArguments))).map((result) => result === 1),
    WRITE_BATCHES,
  );

  async take(count: number, token: string): Promise<Batch | undefined> {
    const takenAt = systemClock.now();
    type Answer = [rows: [id: string, data: Field, stalls: Field][], nextScore?: string] | null;
    const answer = await this.#run<Answer>("take", [count, token, takenAt, this.#lockDuration]);
    if (!answer) return undefined;
    return {
      jobs: answer[0].map(([id, data, stalls]) => ({ row: { id, data, takenAt }, isStalled: Number(stalls) > 0 })),
      nextDue: Math.floor(Number(answer[1] ?? Infinity) / 4096),
    };
  }

  async lease(token: string, end: number, forgetBefore: number, notice = ""): Promise<Leases> {
    const [added, pairs] = await this.#run<[number, string[]]>("lease", [token, end, forgetBefore, notice]);
    const ends = new Map<string, number>();
    for (let index = 0; index < pairs.length; index += 2) ends.set(pairs[index] as string, Number(pairs[index + 1]));
    return { isNew: added === 1, ends };
  }

  notify(notices: readonly string[]): Promise<void> {
    return this.#run("notify", notices);
  }

  async listen(hear: (notice: string | undefined) => void): Promise<never> {
    let id = await this.#run<string>("lastNotice", []);
    const listener = this.#openListener();
    try {
      hear(undefined);
      for (;;) {
        const request = listener.xread([{ key: `${this.#queue}notices`, id }], { BLOCK: LONGEST_BLOCK });
        const entries: StreamEntry[] = (await unlessSilent(request))?.[0][1] ?? [];
        if (entries.length >= KEPT_NOTICES) hear(undefined);
        for (const [, [, notice]] of entries) hear(notice);
        id = entries.at(-1)?.[0] ?? id;
        await new Promise<void>((resolve) => systemClock.setTimer(resolve, GATHERING));
      }
    } finally {
      if (listener.status !== "end") listener.disconnect();
    }
  }

  /** Redis tells only one worker when the next job is due. This has another look at the queue. */
  wakeWorker(): Promise<void> {
    return this.#run("wakeWorker", []);
  }

  #run<Result>(name: ScriptName, args: readonly Argument[]): Promise<Result> {
    return this.#client.runCommand(`everydo.${name}`, [this.#queue, ...args]);
  }
}

function oldTable(run: <Result>(name: ScriptName, args: Argument[]) => Promise<Result>): OldTable {
  /** A user who may use only the current queue's keys has no old jobs. */
  const look = <Result>(name: ScriptName, args: Argument[], nothing: Result): Promise<Result> =>
    run<Result>(name, args).catch((error) => (isKeyDenied(error) ? nothing : Promise.reject(error)));
  return {
    list: async (limit) => (await look<string[][]>("listOld", [limit - 1], [])).flat(),

    async read(id): Promise<OldRows | undefined> {
      const [definition, progress, locks] = await look<[Field[], Field[], number]>("readOld", [id], [[], [], 0]);
      const name = definition[0] ?? progress[0];
      if (!name) return undefined;
      return {
        id,
        name,
        definition: definition[1] ?? undefined,
        progress: progress[1] ?? undefined,
        isLocked: locks > 0,
      };
    },

    pause: () => run("pauseOld", []),

    async retire({ id, definition = "", progress = "" }, mark, write) {
      return (await run("retireOld", [id, definition, progress, mark, ...(write ? writeArguments(write) : [])])) === 1;
    },
  };
}

import type { IQueueBackend, Queue } from "bullmq";
import { messageOf, ScheduleError } from "../../../time/errors.js";
import { systemClock } from "../../../time/system-clock.js";
import { DAY, MINUTE } from "../../../time/units.js";
import { TESTED_VERSION } from "./peers.js";
import { ignore, type Library, queueNamesOf, type Server } from "./server.js";
import { type Move, REVISION_LENGTH, type Table } from "./table.js";

// The tables know BullMQ's private keys and columns, which a later version may change. So on such a version, a job in a
// queue of its own is passed back and forth between a table and BullMQ, and each must see what the other has done.

/** A lost answer can fail a try too, and a refusal is for good. */
const TRIES = 3;
const ID = "job-check";
const REVISION = "0".repeat(REVISION_LENGTH);
const TEXT = JSON.stringify([0, REVISION]);
/** PostgreSQL's errors for bad data, a broken constraint, and a name or type that does not fit. Not that for a lack of rights. */
const SQL_MISFIT = /^(?:22|23|42(?!501))/;

class Mismatch extends Error {}

/** A queue that is made for one check, on connections of its own. */
export interface Scratch {
  readonly server: Server;
  readonly name: string;
}

interface Parts {
  readonly table: Table;
  readonly queue: Queue;
  readonly backend: IQueueBackend;
  readonly canListen: boolean;
}

/** Throws a `ScheduleError` if BullMQ no longer works as the tables expect, and any other error if the server fails. */
export async function checkLayout(library: Library, version: string | undefined, open: () => Scratch): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await withParts(library, open(), passJob);
    } catch (error) {
      if (!isMismatch(error)) throw error;
      if (tries < TRIES) continue;
      throw new ScheduleError(
        "MISSING_PEER",
        `BullMQ ${version ?? "in this bundle"}, or the schema that it finds, is newer than those tested and does not work as ` +
          `@everydo/schedule/bullmq needs (${messageOf(error)}): upgrade @everydo/schedule, or run npm install bullmq@${TESTED_VERSION}.`,
      );
    }
  }
}

function isMismatch(error: unknown): boolean {
  if (error instanceof Mismatch || error instanceof TypeError || error instanceof SyntaxError) return true;
  return SQL_MISFIT.test(String(Object(error).code)) || /WRONGTYPE|attempt to /.test(messageOf(error));
}

async function withParts(library: Library, { server, name }: Scratch, work: (parts: Parts) => Promise<void>) {
  const { current } = queueNamesOf(name);
  const options = { ...server.options, stalledInterval: 1 };
  let queue: Queue | undefined;
  let backend: IQueueBackend | undefined;
  try {
    queue = new library.Queue(current, server.options, server.backend as never).on("error", ignore);
    backend = new library.Worker(current, null, options, server.backend).on("error", ignore).getBackend();
    await Promise.all([queue.waitUntilReady(), backend.waitUntilReady()]);
    const table = await server.openTable(queue, MINUTE);
    try {
      await work({ table, queue, backend, canListen: await server.canListen() });
    } finally {
      await remove(table).catch(ignore);
      await queue.obliterate({ force: true }).catch(ignore);
    }
  } finally {
    for (const each of [backend, queue?.getBackend()]) each?.close(true).catch(ignore);
    server.close();
  }
}

function expect(holds: unknown, failure: string): void {
  if (!holds) throw new Mismatch(failure);
}

async function tryMove(table: Table, move: Move): Promise<void> {
  const [row] = await table.read([ID]);
  const expected = row && { revision: REVISION, takenAt: row.takenAt };
  const filing = { section: "check", time: 0, indexes: [], timestamp: systemClock.now() };
  const write = { id: ID, expected, text: TEXT, move, filing, joins: [], leaves: [], notice: undefined };
  expect(await table.write(write), "a job cannot be written");
}

async function remove(table: Table): Promise<void> {
  if ((await table.read([ID]))[0]) await tryMove(table, { state: "removed" });
}

async function passJob({ table, queue, backend, canListen }: Parts): Promise<void> {
  const keeper = table.lockKeeper ?? backend;
  const makeDue = () => tryMove(table, { state: "delayed", until: systemClock.now() - MINUTE });
  const take = async () => (await table.take(1, "ours"))?.jobs[0];

  await backend.waitForJob(backend.minimumBlockTimeout);
  const word = canListen && backend.waitForJob(2).catch(ignore);
  await tryMove(table, { state: "delayed", until: systemClock.now() + DAY });
  expect(!canListen || (await word), "a worker gets no word of a new job");
  expect((await queue.getJobState(ID)) === "delayed", "a job for later is not delayed");
  expect((await queue.clean(MINUTE, 0, "delayed")).length === 0, "a new job counts as old");
  expect((await table.catalog.page(["check"], undefined, 1)).ids[0] === ID, "a job cannot be found by its section");
  expect(!(await backend.moveToActive("theirs"))[0], "a job is delivered before its time");

  await makeDue();
  const [fetched] = await backend.moveToActive("theirs");
  expect(fetched, "a due job is not delivered");
  const [row] = await table.read([ID]);
  expect(String(fetched.data).includes(REVISION), "a delivered job has lost its data");
  expect(row?.takenAt && row.takenAt === fetched.processedOn, "a delivered job does not say when it was taken");

  await makeDue();
  expect(await take(), "a due job cannot be taken");
  expect((await queue.getJobState(ID)) === "active", "a job that was taken is not active");
  for (const renewer of new Set([keeper, backend]))
    expect((await renewer.extendLocks([ID], ["ours"], MINUTE)).length === 0, "a lock cannot be renewed");

  await keeper.extendLocks([ID], ["ours"], 1);
  // BullMQ marks a job in one round, and frees it in the next.
  for (let round = 0; round < 3; round++) {
    await new Promise<void>((resolve) => systemClock.setTimer(resolve, 5));
    await keeper.moveStalledJobsToWait();
  }
  expect((await take())?.isStalled, "a job whose lock has lapsed does not come back as stalled");

  await makeDue();
  await queue.pause();
  expect(!(await take()), "a paused queue is not seen to be paused");
  await remove(table);
  expect(!(await queue.getJob(ID)), "a job that was removed is still there");
}

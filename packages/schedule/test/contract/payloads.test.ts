import { sqliteStore } from "@everydo/schedule/sqlite";
import { expect, test as single } from "vitest";
import { connect } from "../support/connect";
import { launch } from "../support/processes";
import { namesIn } from "../support/replicas";
import { refusal, setup } from "../support/setup";
import { contract, ENGINES } from "./suite";

const nest = (levels, wrap) => Array.from({ length: levels }).reduce(wrap, 0);

contract((test, { kind, inWorld }) => {
  test("a property that is undefined is dropped, from a payload and from state", async (world) => {
    const s = world.worker();
    const loose = { note: undefined, user: { id: 7, mail: undefined }, items: [{ gone: undefined }] };
    const tight = { user: { id: 7 }, items: [{}] };
    const chain = s.after(0).seconds.retry(1, { delay: 0 }).state({ count: 0, note: undefined });
    const job = await chain.enqueue("work", loose);
    const first = await world.attempt(1);
    expect([job.payload, first.payload, first.run.state]).toStrictEqual([tight, tight, { count: 1 }]);
    first.run.state.last = undefined;
    first.fail();
    expect([(await world.attempt(2)).run.state, world.warnings]).toEqual([{ count: 2 }, []]);
  });

  test("undefined in an array is refused, since JSON would make it null", async (world) => {
    const s = world.boot();
    for (const value of [[undefined], { ids: [1, undefined] }]) {
      expect(refusal(() => s.after(1).hour.enqueue("work", value)).code).toBe("NOT_STORABLE");
      expect(refusal(() => s.after(1).hour.state(value).enqueue("work")).code).toBe("NOT_STORABLE");
    }
    expect(await namesIn(s.findJobs())).toEqual([]);
  });

  test("a run that leaves state which cannot be stored gives a warning", async (world) => {
    await world.worker().every().hour.immediately().state({ count: 0 }).enqueue("work");
    const attempt = await world.attempt(1);
    attempt.run.state.at = new Date();
    attempt.succeed();
    await world.until(() => expect(world.warnings).toEqual(["NOT_STORABLE"]));
  });

  for (const [what, payload] of Object.entries({
    "2,000 objects deep": nest(2000, (next) => ({ next })),
    "2,000 arrays deep": nest(2000, (next) => [next]),
    "of just 4 MB": "x".repeat(4 * 2 ** 20 - 2),
    "that holds one object twice": Array(2).fill({ id: 7 }),
  })) {
    test(`a payload ${what} arrives whole`, async (world) => {
      await world.boot().after(0).seconds.enqueue("work", payload);
      world.worker();
      const attempt = await world.attempt(1);
      const [sent, ...arrived] = [payload, attempt.payload, attempt.run.job.payload].map((each) =>
        JSON.stringify(each),
      );
      expect(arrived.map((text) => text === sent)).toEqual([true, true]);
    });
  }

  test("one byte more is refused", (world) => {
    const chain = world.boot().after(1).hour;
    for (const payload of [
      "x".repeat(4 * 2 ** 20 - 1),
      { a: "x".repeat(4 * 2 ** 20 - 7) },
      `${"é".repeat(2 ** 21 - 1)}x`,
    ])
      expect(refusal(() => chain.enqueue("work", payload)).code).toBe("LIMIT_EXCEEDED");
  });

  const inSmallHeap = (megabytes, scene) =>
    inWorld(async ({ backend: { file, server } }) => {
      const flags = [`--max-old-space-size=${megabytes}`];
      const { exited, lines } = launch("fixtures/payloads.mjs", [JSON.stringify({ file, ...server, scene })], {
        flags,
      });
      expect(await exited).toBe(0);
      return lines;
    });

  if (kind === "memory") {
    single("an oversize payload is refused before it fills the heap", async () => {
      const lines = await inSmallHeap(256, "oversize");
      expect(lines.filter((line) => !/ (LIMIT_EXCEEDED|NOT_STORABLE)$/.test(line))).toEqual([]);
      expect(lines.length).toBe(8);
    });
  }

  if (["SQLite", ...ENGINES].includes(kind)) {
    single("findJobs and cancelJobs get through more payloads than the heap holds", async () => {
      expect(await inSmallHeap(64, "list")).toEqual(["listed 80", "cancelled 80"]);
    });
  }
});

const builtIn = process.getBuiltinModule("node:sqlite");
const DATABASES = {
  "node:sqlite with returnArrays": builtIn && (() => new builtIn.DatabaseSync(":memory:", { returnArrays: true })),
  "node:sqlite with readBigInts": builtIn && (() => new builtIn.DatabaseSync(":memory:", { readBigInts: true })),
  "better-sqlite3 with safe integers": !builtIn && (() => connect(":memory:").defaultSafeIntegers()),
};

for (const [what, open] of Object.entries(DATABASES)) {
  single.runIf(open)(`a store finds and runs its jobs on ${what}`, async () => {
    const database = open();
    await setup({ store: sqliteStore(database) })
      .s.after(1)
      .second.tag("a")
      .named("job")
      .enqueue("work", 7);
    const { s, clock, runs, record, seconds } = setup({ store: sqliteStore(database) });
    s.task("work", record);
    expect([(await s.findJob("job")).payload, await namesIn(s.findJobs({ tag: "a" })), seconds(s.nextRun())]).toEqual([
      7,
      ["job"],
      1,
    ]);
    s.start();
    await clock.advance("1m");
    expect([runs, s.getJobs()]).toEqual([[1], []]);
    await s.stop();
  });
}

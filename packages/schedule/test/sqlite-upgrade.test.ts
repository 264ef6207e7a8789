import { readFileSync } from "node:fs";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { connect } from "./support/connect";
import { eventually, scratchFile } from "./support/processes";
import { namesIn } from "./support/replicas";
import { iso, setup } from "./support/setup";

// The file of the release that has the index, the tags and the inbox. Its process died at 13:10.

const DUMP = readFileSync(new URL("fixtures/store-v1-indexed.sql", import.meta.url), "utf8").split("\n");
const isForInbox = (line) => line.startsWith("INSERT INTO everydo_inbox");
const burst = (...indexes) => indexes.map((index) => `burst ${index}`).sort();

function write(file, lines) {
  const database = connect(file);
  database.exec(["BEGIN;", ...lines, "COMMIT;"].join("\n"));
  database.close();
  return file;
}

function open(file) {
  const world = setup({ now: "2027-03-10T13:20Z", store: sqliteStore(file) });
  const seen = [];
  const note = ({ job, scheduledAt, attempt, startedAt }) => {
    const [due, started] = [scheduledAt, startedAt].map((date) => iso(date).slice(11, 16));
    seen.push(`${job.name} of ${due}, attempt ${attempt} at ${started}`);
  };
  world.s.task("note", (_, run) => note(run));
  return { ...world, seen, note, warnings: world.heard("warning") };
}

describe.skipIf(!available.SQLite)("a released SQLite file with an index and an inbox", () => {
  test("shows each job as it was left", async () => {
    const { s } = open(write(scratchFile(), DUMP));
    expect(await namesIn(s.findJobs({ task: "note" }))).toEqual([
      ...burst(...Array(20).keys()),
      ...["held", "paused", "repeating", "retrying", "waiting"],
    ]);
    expect(await namesIn(s.findJobs({ tag: "odd" }))).toEqual(burst(1, 3, 5, 7, 9, 11, 13, 15, 17, 19));
    expect(await namesIn(s.findJobs({ tag: "user 7" }))).toEqual(["paused", "waiting"]);
    expect(await namesIn(s.findJobs({ failed: true }))).toEqual(["failed"]);
    const lastError = { name: "TypeError", message: "no mailbox", code: "E_MAIL" };
    const expected = {
      failed: { status: "done", payload: { fails: true }, tags: ["user 7"], lastError },
      retrying: { nextRun: new Date("2027-03-10T14:02Z"), stats: { runs: 1, failures: 1 }, lastError },
      paused: { status: "paused", payload: { n: 1 } },
      waiting: { status: "scheduled", nextRun: new Date("2027-03-10T15:00Z"), tags: ["user 7", "mail"] },
      repeating: { lastRun: new Date("2027-03-10T13:00Z"), stats: { runs: 1 } },
      "burst 19": { payload: { n: 19 }, nextRun: new Date("2027-03-10T19:10Z") },
    };
    for (const [name, fields] of Object.entries(expected)) expect(await s.findJob(name), name).toMatchObject(fields);
  });

  test("runs all that it owes, once", async () => {
    const { s, clock, seen, note, warnings } = open(write(scratchFile(), DUMP));
    const counts = [];
    s.every()
      .hour.state({ sent: 0 })
      .named("report")
      .do(({ state }) => void counts.push(state.sent++));
    s.every().day.at("09:00").named("moved").do(note);
    s.after(1).minute.named("migrate").do(note);
    s.after(65).minutes.named("held function").do(note);
    s.start();
    (await s.findJob("failed")).requeue();
    (await s.findJob("paused")).resume();
    await clock.advanceTo("2027-03-10T20:00Z");
    expect(seen.sort()).toEqual([
      ...burst(...Array(20).keys()).map((name) => `${name} of 19:10, attempt 1 at 19:10`),
      "failed of 12:01, attempt 1 at 13:20",
      "held function of 13:05, attempt 2 at 13:20",
      "held of 13:05, attempt 2 at 13:20",
      "moved of 16:00, attempt 1 at 16:00",
      "paused of 17:00, attempt 1 at 17:00",
      "repeating of 14:00, attempt 1 at 14:00",
      "repeating of 15:00, attempt 1 at 15:00",
      "retrying of 12:02, attempt 2 at 14:02",
      "waiting of 15:00, attempt 1 at 15:00",
    ]);
    expect([counts, await namesIn(s.findJobs()), warnings.map(({ code }) => code)]).toEqual([
      [1, 2, 3, 4, 5, 6, 7],
      ["moved", "report"],
      ["NOTHING_TO_RUN"],
    ]);
    await s.stop();
  });
});

const FILES = {
  "that it made": () =>
    write(
      scratchFile(),
      DUMP.filter((line) => !isForInbox(line)),
    ),
  "that this release made": () => scratchFile(),
};

describe.skipIf(!available.SQLite).each(Object.keys(FILES))(
  "jobs that a released process puts in the inbox of a file %s",
  (which) => {
    function withLateRows(prepare = () => {}) {
      const file = FILES[which]();
      const world = open(file);
      prepare(world.s);
      write(file, DUMP.filter(isForInbox));
      return world;
    }
    const late = (lines) => lines.filter((line) => /^burst 1[6-9]/.test(line));

    test.each([
      ["findJob", async (s) => [(await s.findJob("burst 19")).name]],
      ["getJob", (s) => [s.getJob("burst 19").name]],
      ["findJobs", (s) => namesIn(s.findJobs({ tag: "odd" }))],
      ["getJobs", (s) => s.getJobs("odd").map(({ name }) => name)],
    ])("are found by %s", async (_, find) => {
      expect(await find(withLateRows().s)).toContain("burst 19");
    });

    test("can be cancelled and replaced", async () => {
      const { s, clock, seen } = withLateRows();
      await s.after(1).hour.named("burst 16").enqueue("note");
      s.clear("odd");
      s.start();
      await clock.advance("1d");
      expect(late(seen)).toEqual(["burst 16 of 14:20, attempt 1 at 14:20", "burst 18 of 19:10, attempt 1 at 19:10"]);
      await s.stop();
    });

    test("are run by a scheduler that had started before", async () => {
      const { s, clock, seen } = withLateRows((s) => s.start());
      await eventually(async () => {
        await clock.advance("1h");
        expect(late(seen)).toHaveLength(4);
      });
      await s.stop();
    });
  },
);

import { readFileSync } from "node:fs";
import { runMigrations } from "bullmq";
import pg from "pg";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

// The fixtures hold what release 0.1.0 stored on 10 January 2024: Redis commands, and PostgreSQL tables with a row.
// It had declared the jobs below. Then it paused, cancelled and rescheduled (to 7 hours) the ones so named, and
// made three reminders. "declared" and "finished" had run once, and "retrying" had failed once.

const HOUR = 3_600_000;
const linesOf = (name) =>
  readFileSync(new URL(`fixtures/bullmq-v1-${name}.jsonl`, import.meta.url), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

const FIXTURES = {
  Redis: {
    slots: { grid: "2024-01-10T23:00:00.505Z", rescheduled: "2024-01-10T19:00:02.012Z" },
    async load(server) {
      for (const command of linesOf("redis")) await server.send(...command);
    },
  },
  PostgreSQL: {
    slots: { grid: "2024-01-10T23:00:01.605Z", rescheduled: "2024-01-10T19:00:03.108Z" },
    async load(server) {
      const client = new pg.Client(server.url);
      await client.connect();
      await runMigrations(client);
      for (const [name, row] of linesOf("postgres")) {
        const table = `bullmq.${name}`;
        await client.query(`INSERT INTO ${table} SELECT * FROM jsonb_populate_record(NULL::${table}, $1)`, [row]);
      }
      await client.end();
    },
  },
};

for (const [kind, { slots, load }] of Object.entries(FIXTURES)) {
  describe.skipIf(!available[kind])(`format 1 on ${kind}`, () => {
    const server = useServer(kind);

    test("carries on", async () => {
      await load(server);
      const { scheduler: s, warnings } = replicaOn(server.url, { queue: "jobs" });
      const runs = [];
      const note = (name) => (run) => void runs.push(`${name}, attempt ${run.attempt}`);
      s.task("remind", ({ user }) => void runs.push(`remind ${user}`));
      const jobs = {
        declared: s
          .every(5)
          .hours.immediately()
          .named("declared")
          .tag("reports")
          .state({ count: 0 })
          .do(({ state }) => void runs.push(`declared, count ${++state.count}`)),
        grid: s.every(11).hours.named("grid").do(note("grid")),
        paused: s.every().hour.named("paused").do(note("paused")),
        finished: s.after(0).seconds.named("finished").do(note("finished")),
        rescheduled: s.every().hour.named("rescheduled").do(note("rescheduled")),
        retrying: s.after(0).seconds.named("retrying").retry(3, { delay: "1h" }).do(note("retrying")),
      };
      s.start();

      await eventually(() => {
        expect([...runs].sort()).toEqual([
          "declared, count 2",
          "grid, attempt 1",
          "remind 1",
          "remind 2",
          "rescheduled, attempt 1",
          "retrying, attempt 2",
        ]);
        expect(
          s
            .getJobs()
            .map(({ name, status }) => `${name} ${status}`)
            .sort(),
        ).toEqual([
          "declared scheduled",
          "grid scheduled",
          "paused paused",
          "rescheduled scheduled",
          "trial:3 scheduled",
        ]);
      });
      expect((jobs.grid.nextRun - Date.parse(slots.grid)) % (11 * HOUR)).toBe(0);
      expect((jobs.rescheduled.nextRun - Date.parse(slots.rescheduled)) % (7 * HOUR)).toBe(0);
      expect(String(jobs.rescheduled)).toContain("every 7 hours");
      expect(s.getJob("trial:3").nextRun).toEqual(new Date("2099-06-01T09:00Z"));
      expect([jobs.declared.stats.runs, jobs.finished.stats.runs, jobs.retrying.stats.failures]).toEqual([2, 1, 1]);
      expect(warnings.map(({ code, job }) => [code, job?.name])).toEqual([["NOTHING_TO_RUN", "finished"]]);

      jobs.paused.resume();
      await jobs.paused.saved;
      expect(jobs.paused.status).toBe("scheduled");
      await s.stop();
      expect(runs).toHaveLength(6);
    });
  });
}

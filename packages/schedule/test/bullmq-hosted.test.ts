import pg from "pg";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { namesIn, replicaOn, tickingOn } from "./support/replicas";
import { useServer } from "./support/servers";

/** Two replicas enqueue, run, find and change jobs. Gives the codes of each one's warnings. */
async function workTogether(connection, queue = crypto.randomUUID()) {
  const web = replicaOn(connection, { queue });
  const worker = tickingOn(connection, { queue });
  const sent = [];
  worker.scheduler.task("send", (number) => void sent.push(number));
  const numbers = [...Array(30).keys()];
  await Promise.all(numbers.map((number) => web.scheduler.after(0).seconds.enqueue("send", number)));
  await eventually(() => expect(sent.toSorted((a, b) => a - b)).toEqual(numbers));
  await worker.runsAgain(5);

  const tick = await web.scheduler.findJob("tick");
  tick.pause();
  await eventually(() => expect(worker.job.status).toBe("paused"));
  worker.job.tag("seen");
  await eventually(() => expect(tick.tags).toEqual(["seen"]));
  expect(await web.scheduler.findJob("absent")).toBeUndefined();
  expect(await namesIn(web.scheduler.findJobs({ tag: "seen" }))).toEqual(["tick"]);
  return [web, worker].map(({ warnings }) => warnings.map(({ code }) => code));
}

/** An enqueue and a find both reject with advice, although there is no timeout. */
async function expectAdvice(connection, advice) {
  const { scheduler } = replicaOn(connection);
  const refusal = { code: "STORE_FAILED", message: expect.stringContaining(advice) };
  await expect(scheduler.after(1).day.enqueue("work")).rejects.toMatchObject(refusal);
  await expect(namesIn(scheduler.findJobs())).rejects.toMatchObject(refusal);
}

describe.skipIf(!available.PostgreSQL)("PostgreSQL", () => {
  const server = useServer("PostgreSQL");

  test("makes its tables and works for a role that owns only its schema", async () => {
    await server.send("CREATE ROLE app LOGIN; CREATE SCHEMA app_jobs AUTHORIZATION app");
    const connection = { connectionString: server.url.replace("everydo@", "app@"), schema: "app_jobs" };
    expect(await workTogether(connection)).toEqual([[], []]);
  });

  test("gives advice to a role that has no schema", async () => {
    await server.send("CREATE ROLE guest LOGIN");
    await expectAdvice(
      { connectionString: server.url.replace("everydo@", "guest@"), schema: "none" },
      "own the schema",
    );
  });

  describe.skipIf(!available.PgBouncer).each([
    ["session", []],
    ["transaction", ["POLLING"]],
  ])("behind PgBouncer in %s mode", (mode, warnings) => {
    const pooler = useServer("PgBouncer", { before: server, mode });

    test(`makes its tables and works, with the warnings [${warnings}]`, async () => {
      expect(await workTogether({ connectionString: pooler.url, schema: `In_${mode}` })).toEqual([warnings, warnings]);
    });

    test("gives advice for a pool whose options it refuses", async () => {
      const pool = new pg.Pool({ connectionString: pooler.url, options: "-c search_path=bullmq" });
      onTestFinished(() => pool.end());
      await expectAdvice(pool, "pass a URL or options without them");
    });

    test("leaves the search path of the sessions that others use as it was", async () => {
      await tickingOn(pooler.url).runsAgain();
      const others = new pg.Pool({ connectionString: pooler.url, max: 8 });
      onTestFinished(() => others.end());
      const ask = () => others.query("SELECT current_setting('search_path') AS path FROM pg_sleep(0.1)");
      const answers = await Promise.all(Array.from({ length: 8 }, ask));
      expect(new Set(answers.map(({ rows }) => rows[0].path))).toEqual(new Set(['"$user", public']));
    });
  });
});

describe.skipIf(!available.Redis)("Redis", () => {
  const server = useServer("Redis");
  const as = (user) => server.url.replace("//", `//${user}:hunter2@`);
  beforeAll(async () => {
    await server.send("ACL", "SETUSER", "safe", "on", "nopass", "~*", "+@all", "-@dangerous");
    await server.send("ACL", "SETUSER", "keys", "on", "nopass", "~bull:jobs-everydo-2:*", "+@all");
  });

  test("works for a user without INFO, and its worker still waits for less than a second", async () => {
    const printed = vi.spyOn(console, "warn");
    onTestFinished(() => printed.mockRestore());
    await server.send("CONFIG", "SET", "slowlog-log-slower-than", 0, "slowlog-max-len", 10_000);
    expect(await workTogether(as("safe"))).toEqual([[], []]);
    const commands = (await server.send("SLOWLOG", "GET", -1)).map(([, , , command]) => command);
    expect(commands.some((command) => command[0] === "bzpopmin" && command[2] < 1)).toBe(true);
    expect(printed).not.toHaveBeenCalled();
  });

  test("gives advice to a user who may not use the queue's keys, or run scripts", async () => {
    await expectAdvice(as("keys"), "let the Redis user use the keys");
    await server.send("ACL", "SETUSER", "plain", "on", "nopass", "~*", "+@all", "-@scripting");
    await expectAdvice(as("plain"), "let the Redis user run");
  });

  test("works for a user who may use only the queue's own keys", async () => {
    expect(await workTogether(as("keys"), "jobs")).toEqual([[], []]);
  });
});

import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { bullmq } from "@everydo/schedule/bullmq";
import { Redis } from "ioredis";
import pg from "pg";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { useRelay } from "./support/relay";
import { namesIn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";
import { refusal } from "./support/setup";

const failure = (text) => ({ code: "STORE_FAILED", message: expect.stringContaining(text) });
const NOT_STORED = failure("was not stored");
const MAY_BE_STORED = failure("may have been stored");

const enqueue = (scheduler, name) => scheduler.after(1).day.named(name).enqueue("work");

/** Resolves when a process reaches its server again, by when it has sent all that it was going to. */
const isBack = (scheduler) => eventually(() => enqueue(scheduler, "back"));

const FAILING_FAST = {
  Redis: [
    { enableOfflineQueue: false },
    { commandTimeout: 1000 },
    { maxRetriesPerRequest: 0 },
    { retryStrategy: null },
    { retryStrategy: (times) => (times < 2 ? 10 : null) },
  ],
  PostgreSQL: [{ connectionTimeoutMillis: 2000 }, { query_timeout: 2000 }],
};

test.each([0, -1, "soon", null])("a timeout of %j is refused", (timeout) => {
  const error = refusal(() => bullmq({ queue: "jobs", connection: "redis://127.0.0.1:1", timeout }));
  expect(error.code).toBe("INVALID_DURATION");
});

for (const kind of ["Redis", "PostgreSQL"]) {
  // The tests wait for real timeouts, so they run at once.
  describe.skipIf(!available[kind]).concurrent(`a call to ${kind}`, () => {
    const server = useServer(kind);
    const withOptions = (url, options) =>
      kind === "Redis" ? { url, ...options } : { connectionString: url, ...options };

    /** A web process behind a relay, and a process that sees what the server has. */
    async function setUp(onFinished, options, connectionTo = (url) => url) {
      const relay = await useRelay(server.url, onFinished);
      const queue = crypto.randomUUID();
      const direct = replicaOn(server.url, { queue, onFinished }).scheduler;
      await direct.findJob("none");
      const { scheduler: web, warnings } = replicaOn(connectionTo(relay.url), { queue, onFinished, ...options });
      const goDown = async () => {
        relay.refuse();
        // The next request must not find a connection that has yet to learn of it.
        await eventually(() => expect(relay.links.size).toBe(0));
        await sleep(100);
      };
      return { relay, direct, web, warnings, goDown, stored: () => namesIn(direct.findJobs()) };
    }

    const ownClient = (onFinished) => (url) => {
      const client =
        kind === "Redis"
          ? new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => 100 }).on("error", () => {})
          : new pg.Pool({ connectionString: url, options: "-c search_path=bullmq" });
      onFinished(() => void (kind === "Redis" ? client.disconnect() : client.end()));
      return client;
    };

    test.for(["a URL", "the user's client"])(
      "fails in an outage, and no write is sent later, with %s",
      async (given, { onTestFinished }) => {
        const connectionTo = given === "a URL" ? undefined : ownClient(onTestFinished);
        const { relay, direct, web, goDown, stored } = await setUp(onTestFinished, { timeout: 1000 }, connectionTo);
        const job = await eventually(() => enqueue(web, "before"));
        web.start();
        await goDown();

        // The pause waits with the client, the tag in the outbox, and most of the burst for their turn.
        job.pause();
        const made = web.after(1).day.do(web.task("work", () => {}));
        const changes = [job.saved, job.tag("late").saved, made.saved];
        for (let number = 0; number < 100; number++) changes.push(enqueue(web, `burst ${number}`));
        const finds = [web.findJob("before"), web.findJob("absent"), namesIn(web.findJobs())];
        await Promise.all([
          ...changes.slice(0, 2).map((saved) => expect(saved).rejects.toMatchObject(NOT_STORED)),
          ...changes.slice(2).map((saved) => expect(saved).rejects.toMatchObject({ code: "STORE_FAILED" })),
          ...finds.map((found) => expect(found).rejects.toMatchObject(failure("has not answered within 1s."))),
        ]);

        expect([job.status, job.tags, made.status, web.getJobs()]).toEqual(["scheduled", [], "done", []]);

        await relay.accept();
        await isBack(web);
        expect(await stored()).toEqual(["back", "before"]);
        expect((await direct.findJob("before")).toJSON()).toMatchObject({ status: "scheduled", tags: [] });
      },
    );

    test("fails before the first connection, and the declared jobs are registered later", async ({
      onTestFinished,
    }) => {
      const { relay, web, goDown, stored } = await setUp(onTestFinished, { timeout: 1000 });
      await goDown();
      const declared = web
        .every()
        .day.named("declared")
        .do(() => {});
      await Promise.all([
        expect(declared.saved).rejects.toMatchObject(failure("is still sent")),
        expect(enqueue(web, "lost")).rejects.toMatchObject(NOT_STORED),
      ]);
      await relay.accept();
      await isBack(web);
      await eventually(async () => expect(await stored()).toEqual(["back", "declared"]));
      await eventually(() => declared.saved);
    });

    test("says that a write which has gone out may be stored, and never repeats it", async ({ onTestFinished }) => {
      const { relay, web, stored } = await setUp(onTestFinished, { timeout: 1000 });
      await isBack(web);
      const frozen = relay.freezeAt(/unanswered/);
      await expect(enqueue(web, "unanswered")).rejects.toMatchObject(MAY_BE_STORED);
      (await frozen).client.destroy();
      await isBack(web);
      expect(await stored()).toEqual(["back"]);
    });

    test("leaves a job as it was when its replacement has failed", async ({ onTestFinished }) => {
      const { relay, web, goDown } = await setUp(onTestFinished, { timeout: 1000 });
      await isBack(web);
      await goDown();
      await expect(web.after(2).days.named("back").enqueue("work")).rejects.toMatchObject(NOT_STORED);
      await relay.accept();
      const job = await eventually(() => web.findJob("back"));
      expect(job.toJSON().schedule).toBe("after 1 day");
    });

    test("does not give up on the end of a run", async ({ onTestFinished }) => {
      const { relay, direct, web, goDown, stored } = await setUp(onTestFinished, { timeout: 200 });
      let runs = 0;
      const hasRun = new Promise((resolve) => web.task("once", () => goDown().then(() => resolve(++runs))));
      await direct.after(0).seconds.enqueue("once");
      web.start();
      await hasRun;
      await sleep(1000);
      await relay.accept();
      await eventually(async () => expect(await stored()).toEqual([]));
      expect(runs).toBe(1);
    });

    test("waits out an outage without a timeout", async ({ onTestFinished }) => {
      const { relay, web, warnings, goDown, stored } = await setUp(onTestFinished);
      await isBack(web);
      await goDown();
      const enqueued = enqueue(web, "patient");
      await eventually(() => expect(warnings).not.toEqual([]));
      await sleep(1000);
      await relay.accept();
      await enqueued;
      expect(await stored()).toEqual(["back", "patient"]);
    });

    test.for(FAILING_FAST[kind].map((options) => [inspect(options), options]))(
      "fails if the connection has %s, which does not stop its worker",
      async ([, options], { onTestFinished }) => {
        const { relay, web, goDown, stored } = await setUp(onTestFinished, {}, (url) => withOptions(url, options));
        for (const _moment of ["before the first connection", "later"]) {
          await goDown();
          await expect(enqueue(web, "lost")).rejects.toMatchObject(NOT_STORED);
          await expect(web.findJob("back")).rejects.toMatchObject({ code: "STORE_FAILED" });
          await relay.accept();
          await isBack(web);
        }
        expect(await stored()).toEqual(["back"]);
        const hasRun = new Promise((resolve) => web.task("soon", resolve));
        web.start();
        await web.after(100).milliseconds.enqueue("soon");
        await hasRun;
      },
    );

    test.runIf(kind === "Redis")("that fails fast still lets its blocking reads wait", async ({ onTestFinished }) => {
      const connection = { url: server.url, enableOfflineQueue: false, commandTimeout: 2000 };
      const { scheduler, warnings } = replicaOn(connection, { onFinished: onTestFinished });
      scheduler.start();
      await sleep(4000);
      expect(warnings).toEqual([]);
    });
  });
}

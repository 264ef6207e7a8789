import { sqliteStore } from "@everydo/schedule/sqlite";
import { describe, expect, test as single } from "vitest";
import { available } from "../support/available";
import { connect } from "../support/connect";
import { eventually, launch, said, scratchFile } from "../support/processes";
import { namesIn } from "../support/replicas";
import { fail, refusal, setup } from "../support/setup";
import { mapStore, TICK } from "../support/worlds";
import { contract, DURABLE, ENGINES, STORES } from "./suite";

// What a process can see and do of the jobs that another one runs.

contract((test, { kind, inWorld }) => {
  /** The two ways in which a worker comes by the job "job". */
  const ORIGINS = {
    enqueued: (_, chain) => chain.enqueue("work"),
    declared: (world, chain) => chain.do((run) => world.work(run)).saved,
  };

  for (const [origin, register] of Object.entries(ORIGINS)) {
    /** A worker with the job "job", and that job as a process without its function finds it. */
    async function withJob(world, chainOf) {
      const worker = world.worker();
      await register(world, chainOf(worker).named("job"));
      const web = world.boot();
      return { worker, web, job: await web.findJob("job") };
    }

    for (const [what, chainOf] of Object.entries({
      "a one-off": (s) => s.after(0).seconds,
      "a repeating job": (s) => s.every().hour.immediately(),
    })) {
      test(`status and lastRun show the run of ${what} (${origin}) in another process`, async (world) => {
        const before = world.now();
        const { job } = await withJob(world, (s) => chainOf(s).retry(1, { delay: "1h" }));
        const attempt = await world.attempt(1);
        const found = await world.boot().findJob("job");
        for (const handle of [found, job]) {
          await world.until(() => expect(handle.toJSON().status).toBe("running"));
          expect(+handle.lastRun).toBeGreaterThanOrEqual(before);
          expect(+handle.lastRun).toBeLessThanOrEqual(world.now());
        }
        attempt.fail();
        await world.until(() => expect([job.status, job.stats.runs]).toEqual(["scheduled", 1]));
      });
    }

    test(`cancel({ abort: true }) aborts the run (${origin}) in whichever process has it`, async (world) => {
      const { job, web } = await withJob(world, (s) => s.after(0).seconds.retry(1, { delay: 0 }));
      const { run } = await world.attempt(1);
      job.cancel({ abort: true });
      // Nobody asks the worker anything, so it has to notice by itself.
      await eventually(() => expect(run.signal.reason?.code).toBe("CANCELLED"));
      await world.until(() => expect(world.errors).toMatchObject([{ willRetry: false }]));
      expect([await web.findJob("job"), world.attempts.length]).toEqual([undefined, 1]);
    });

    test(`a plain cancel() lets the run (${origin}) go on`, async (world) => {
      const { job } = await withJob(world, (s) => s.after(0).seconds);
      const { run } = await world.attempt(1);
      job.cancel();
      await world.until(() => expect(run.job.status).toBe("done"));
      await world.pass(TICK);
      expect(run.signal.aborted).toBe(false);
    });

    test(`an aborting cancel reaches the run (${origin}) although the name is used again at once`, async (world) => {
      const { job, web } = await withJob(world, (s) => s.after(0).seconds);
      const { run } = await world.attempt(1);
      job.cancel({ abort: true });
      await web.after(1).hour.named("job").enqueue("work");
      await world.until(() => expect([run.signal.aborted, world.errors.length]).toEqual([true, 1]));
      await world.until(async () => expect((await web.findJob("job")).status).toBe("scheduled"));
    });

    for (const [what, chainOf] of Object.entries({
      "a one-off": (s) => s.after(1).hour,
      "a repeating job": (s) => s.every().hour.times(1),
    })) {
      test.on(DURABLE)(
        `runNow() without the function runs ${what} (${origin}) once, and leaves its schedule`,
        async (world) => {
          const { job } = await withJob(world, chainOf);
          const { nextRun } = job;
          for (const count of [1, 2]) {
            expect(await job.runNow()).toBe(true);
            (await world.attempt(count)).succeed();
            await world.until(() =>
              expect([job.status, job.stats.runs, job.nextRun]).toEqual(["scheduled", count, nextRun]),
            );
          }
          expect([new Set(world.attempts.map(({ run }) => run.id)).size, world.warnings]).toEqual([2, []]);
        },
      );
    }

    test.on(DURABLE)(`a request runs a paused job (${origin}), which stays paused`, async (world) => {
      const { job } = await withJob(world, (s) => s.every().hour);
      job.pause();
      expect(await job.runNow()).toBe(true);
      (await world.attempt(1)).succeed();
      await world.until(() => expect([job.status, job.stats.runs]).toEqual(["paused", 1]));
    });

    test.on(DURABLE)(`a request during a run (${origin}) is skipped as an overlap`, async (world) => {
      const { job } = await withJob(world, (s) => s.every().hour.immediately());
      const attempt = await world.attempt(1);
      expect(await job.runNow()).toBe(true);
      attempt.succeed();
      await world.until(() => expect([world.skips, job.status, job.stats.runs]).toEqual([["overlap"], "scheduled", 1]));
      expect(world.attempts).toHaveLength(1);
    });

    test.on(DURABLE)(
      `with .overlap("queue"), requests during a run (${origin}) give one run after it`,
      async (world) => {
        const { job } = await withJob(world, (s) => s.every().hour.immediately().overlap("queue"));
        const attempt = await world.attempt(1);
        expect([await job.runNow(), await job.runNow()]).toEqual([true, true]);
        await world.pass(TICK);
        expect(world.attempts).toHaveLength(1);
        attempt.succeed();
        (await world.attempt(2)).succeed();
        await world.pass(TICK);
        await world.until(() => expect([job.status, job.stats.runs]).toEqual(["scheduled", 2]));
      },
    );

    test.on(DURABLE)(`a requested run (${origin}) is retried, and outlives a stop`, async (world) => {
      const chainOf = (s) => s.every().hour.retry(1, { delay: 10 });
      const { job, worker } = await withJob(world, chainOf);
      await job.runNow();
      (await world.attempt(1)).fail();
      await world.attempt(2);
      await world.shutDown(worker);
      await withJob(world, chainOf);
      await world.attempt(3);
      const { id } = world.attempts[0].run;
      expect(world.attempts.map(({ run }) => [run.id, run.attempt])).toEqual([1, 2, 2].map((attempt) => [id, attempt]));
      expect(world.errors.map(({ willRetry }) => willRetry)).toEqual([true, true]);
    });
  }

  test("requests that wait for a process with the task are merged", async (world) => {
    const job = await world.boot().every().hour.named("job").enqueue("work", 7);
    const { nextRun } = job;
    for (let count = 0; count < 3; count++) {
      expect(await (await world.boot().findJob("job")).runNow()).toBe(true);
      await world.pass(10);
    }
    const [worker] = [world.worker(), world.worker()];
    (await world.attempt(1)).succeed();
    await world.pass(TICK);
    const found = await worker.findJob("job");
    await world.until(() => expect([found.status, found.stats.runs, found.nextRun]).toEqual(["scheduled", 1, nextRun]));
    expect([world.attempts.map(({ payload }) => payload), world.skips]).toEqual([[7], []]);
  });

  test("a request goes with its job, and a job that is done takes none", async (world) => {
    const job = await world.boot().every().hour.enqueue("work");
    await job.runNow();
    job.cancel();
    await job.saved;
    expect(await job.runNow()).toBe(false);
    world.worker();
    await world.pass(TICK);
    expect(world.attempts).toEqual([]);
  });

  test("runNow() with the function runs here, and resolves when the attempt has ended", async (world) => {
    const [here] = [world.worker(), world.worker()];
    const job = await here.every().hour.enqueue("work");
    const results = [];
    void job.runNow().then((result) => results.push(result));
    const attempt = await world.attempt(1);
    expect([attempt.scheduler === here, results]).toEqual([true, []]);
    attempt.succeed();
    await world.until(() => expect(results).toEqual([true]));
  });

  test.on(DURABLE)("getJob, getJobs and clear leave out a function that is in another process", async (world) => {
    await world.boot().every().hour.tag("a").named("job").do(fail).saved;
    const web = world.boot();
    await web.findJob("job");
    expect([web.getJob("job"), web.getJobs(), web.idleSeconds()]).toEqual([undefined, [], null]);
    web.clear("a");
    await world.shutDown(web);
    expect((await world.boot().findJob("job")).status).toBe("scheduled");
  });

  // Cancelling many

  /** Jobs of each origin and in each state with the tag "user 7", and two without it. */
  async function addAccount(world) {
    const worker = world.worker();
    const tagged = (chain, name) => chain.tag("user 7").named(name);
    await tagged(worker.after(0).seconds, "failed").enqueue("work");
    (await world.attempt(1)).fail();
    await world.finished(worker, "failed");
    await tagged(worker.every().hour.immediately(), "running").enqueue("work");
    await tagged(worker.every().hour, "function").do(fail).saved;
    await tagged(worker.after(1).hour, "other task").enqueue("mail");
    const paused = await tagged(worker.after(1).hour, "paused").enqueue("work");
    paused.pause();
    await paused.saved;
    await worker.after(1).hour.tag("user 70").named("other user").enqueue("work");
    await worker.every().hour.named("untagged").do(fail).saved;
    return { worker, running: await world.attempt(2) };
  }

  const ALL = ["failed", "function", "other task", "other user", "paused", "running", "untagged"];
  const allNames = async (s) =>
    [...(await namesIn(s.findJobs())), ...(await namesIn(s.findJobs({ failed: true })))].sort();

  for (const [filter, left] of [
    [{ tag: "user 7" }, ["other user", "untagged"]],
    [{ task: "work" }, ["function", "other task", "untagged"]],
    [{ tag: "user 7", task: "work" }, ["function", "other task", "other user", "untagged"]],
  ]) {
    test(`cancelJobs(${JSON.stringify(filter)}) cancels and counts the jobs of any origin`, async (world) => {
      const { running } = await addAccount(world);
      const web = world.boot();
      expect([await web.cancelJobs(filter), await web.cancelJobs(filter)]).toEqual([ALL.length - left.length, 0]);
      expect([await allNames(world.boot()), running.run.signal.aborted]).toEqual([left, false]);
      running.succeed();
      await world.pass(TICK);
      expect(await allNames(web)).toEqual(left);
    });
  }

  test("cancelJobs takes many pages of jobs, and this process's unnamed functions", async (world) => {
    const s = world.boot();
    await Promise.all(Array.from({ length: 250 }, () => s.after(1).hour.tag("a").enqueue("work")));
    const local = s.every().hour.tag("a").do(fail);
    expect([await s.cancelJobs({ tag: "a" }), local.status, await allNames(s)]).toEqual([251, "done", []]);
  });

  test("cancelJobs refuses a filter that is empty or wrong, and cancels nothing", async (world) => {
    const s = world.boot();
    await s.after(1).hour.tag("a").named("job").enqueue("work");
    for (const filter of [undefined, {}, { tag: undefined }, { tags: "a" }, { tag: 7 }, { failed: true }, "a"])
      await expect(async () => s.cancelJobs(filter)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    expect(await allNames(s)).toEqual(["job"]);
  });

  test("clear(tag) cancels the enqueued jobs with that tag, or on an engine warns that it has not", async (world) => {
    await world.boot().after(1).hour.tag("user 7").named("enqueued").enqueue("work");
    const s = world.boot();
    await s.every().hour.tag("user 7", "user 8").named("declared").do(fail).saved;
    s.clear("user 8");
    s.clear("user 7");
    const expected = ENGINES.includes(kind) ? [["enqueued"], ["NOT_CLEARED"]] : [[], []];
    await world.until(async () => expect([await allNames(s), world.warnings]).toEqual(expected));
  });

  describe.skipIf(kind === "memory" || kind === STORES[0])("a worker in a real process", () => {
    const launchWorker = ({ backend: { file, server } }, lines, options) =>
      launch("fixtures/worker.mjs", [JSON.stringify({ file, ...server, ...options })], { lines });
    const bootOnRealTime = (world) => world.boot({ clock: undefined });

    single("with keepAlive and only tasks, waits for jobs until it is stopped", () =>
      inWorld(async (world) => {
        const lines = [];
        const worker = launchWorker(world, lines);
        await eventually(() => expect(lines).toEqual(["idle"]));
        await bootOnRealTime(world).after(0).seconds.enqueue("work");
        await eventually(() => expect(said(lines, "begin")).toHaveLength(1));
        expect(await worker.kill("SIGTERM")).toBe(0);
      }),
    );

    single("that is killed in a requested run, leaves that to the next", () =>
      inWorld(async (world) => {
        const lines = [];
        const job = await bootOnRealTime(world).every().hour.enqueue("work", { hangs: true });
        await job.runNow();
        const first = launchWorker(world, lines);
        await eventually(() => expect(said(lines, "begin")).toHaveLength(1));
        await first.kill();
        launchWorker(world, lines);
        const [[id]] = said(lines, "begin");
        await eventually(() => expect(said(lines, "begin")[1]).toEqual([id, "2"]));
      }),
    );
  });
});

single("in memory too, keepAlive keeps a process up until stop()", async () => {
  const worker = launch("fixtures/worker.mjs", ["{}"]);
  await eventually(() => expect(worker.lines).toEqual(["idle"]));
  expect(await worker.kill("SIGTERM")).toBe(0);
});

single("keepAlive and unref are refused together, and nothing starts", async () => {
  const { s, clock, runs, record } = setup();
  s.after(1).second.do(record);
  expect(refusal(() => s.start({ keepAlive: true, unref: true })).code).toBe("INVALID_ARGUMENT");
  await clock.advance("1m");
  expect(runs).toEqual([]);
});

describe("on a store that fails", () => {
  /** Each gives a store, a function that breaks it, and one that mends it. */
  const FAILURES = {
    "a locked file"() {
      const file = scratchFile();
      const [own, other] = [connect(file), connect(file)];
      own.exec("PRAGMA busy_timeout = 1");
      return [sqliteStore(own), () => other.exec("BEGIN EXCLUSIVE"), () => other.exec("ROLLBACK")];
    },
    "a file that takes no writes"() {
      const database = connect(scratchFile());
      return [sqliteStore(database), ...[1, 0].map((flag) => () => database.exec(`PRAGMA query_only = ${flag}`))];
    },
    "a user's own store"() {
      const working = mapStore();
      const store = { ...working };
      return [
        store,
        () => Object.assign(store, { read: fail, update: fail, changesSince: fail }),
        () => Object.assign(store, working),
      ];
    },
  };

  for (const [failure, open] of Object.entries(FAILURES)) {
    single.skipIf(failure.includes("file") && !available.SQLite)(
      `clear and cancelJobs say so: ${failure}`,
      async () => {
        const [store, breakIt, mendIt] = open();
        const [{ s: producer }, { s, heard }] = [setup({ store }), setup({ store })];
        heard("warning");
        await producer.after(1).hour.tag("a").named("job").enqueue("work");
        breakIt();
        expect([() => s.clear("a"), () => s.clear()].map((work) => refusal(work).code)).toEqual(
          Array(2).fill("STORE_FAILED"),
        );
        await expect(async () => s.cancelJobs({ tag: "a" })).rejects.toMatchObject({ code: "STORE_FAILED" });
        mendIt();
        expect(await namesIn(s.findJobs())).toEqual(["job"]);
      },
    );
  }
});

import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { NonRetryableError } from "@everydo/schedule";
import { workerPool } from "@everydo/schedule/workers";
import { describe, expect, onTestFinished, test } from "vitest";
import { isRunning, scratchFile } from "./support/processes";
import { refusal, setup } from "./support/setup";

const TASKS = new URL("fixtures/tasks.mjs", import.meta.url);

describe.each(["thread", "process"])("a %s pool", (isolation) => {
  function open(options = {}, module = TASKS) {
    const pool = workerPool(module, { size: 1, isolation, ...options });
    onTestFinished(() => pool.close());
    return pool;
  }

  test("runs ESM and CommonJS functions elsewhere, and clones rich values", async () => {
    const pool = open();
    const value = { date: new Date(0), map: new Map([[1n, new Uint8Array([7])]]) };
    const { pid, threadId } = await pool.call("whoAmI");
    expect(
      isolation === "thread" ? [pid === process.pid, threadId > 0] : [pid !== process.pid, threadId === 0],
    ).toEqual([true, true]);
    expect(await pool.call("echo", value)).toEqual(value);
    expect(await open({}, new URL("tasks.cjs", TASKS)).call("double", 21)).toBe(42);
  });

  test("of size 1 keeps the order of calls and the module's state, also after an error", async () => {
    const pool = open();
    const results = await Promise.allSettled([
      pool.call("remember", 1),
      pool.call("fail"),
      pool.call("wait", 20),
      pool.call("remember", 2),
    ]);
    expect(results.at(-1).value).toEqual([1, 2]);
  });

  test("passes on an error's kind, message, stack, properties and cause", async () => {
    const error = await open()
      .call("fail")
      .catch((error) => error);
    expect(error).toBeInstanceOf(TypeError);
    expect(error).toMatchObject({
      message: "boom",
      code: "E_BOOM",
      stack: expect.stringContaining("tasks.mjs"),
      cause: { message: "root" },
    });
  });

  test("passes on the errors of an AggregateError", async () => {
    await expect(open().call("failAll")).rejects.toMatchObject({
      name: "AggregateError",
      errors: [{ message: "first" }],
    });
  });

  test("keeps an idle worker and its state, however long", async () => {
    const pool = open();
    const { clock } = setup();
    using _ = clock.install({ globals: true });
    await pool.call("remember", 1);
    await clock.advance("100d");
    expect(await pool.call("remember", 2)).toEqual([1, 2]);
  });

  test.each([
    ["exit", /exited with code 3 during "exit"/],
    ["stray", /during "stray".*stray/],
    ["crash", /during "crash".*boom/],
  ])("replaces a worker after %s, and goes on with the calls that wait", async (name, message) => {
    const pool = open();
    const [lost, next] = await Promise.allSettled([pool.call(name), pool.call("sum", [1, 2])]);
    expect([lost.reason.code, lost.reason.message, next.value]).toEqual([
      "WORKER_FAILED",
      expect.stringMatching(message),
      3,
    ]);
  });

  test.runIf(isolation === "process")("reports a worker that is killed", async () => {
    const pool = open();
    await expect(pool.call("getKilled")).rejects.toThrow("killed by SIGKILL");
    expect(await pool.call("sum", [4])).toBe(4);
  });

  test.each([
    ["a timeout", "TIMEOUT", ({ clock }) => clock.advance("1m", { wait: false })],
    ["an aborting cancel", "CANCELLED", (_, job) => job.cancel({ abort: true })],
    ["an aborting stop", "STOPPED", ({ s }) => s.stop({ abort: true })],
  ])("kills a busy loop on %s, and leaves other calls alone", async (_, code, abort) => {
    const pool = open({ size: 2 });
    const world = setup();
    const errors = world.heard("error");
    const before = await Promise.all([pool.call("whoAmI"), pool.call("whoAmI")]);
    const job = world.s.after(0).seconds.timeout("1m").do(pool.task("spin"));
    world.s.runPending();
    await pool.call("wait", 50);
    const other = pool.call("wait", 100);
    await abort(world, job);
    await job.idle();
    expect([errors[0].error.code, await other]).toEqual([code, "waited"]);
    // A close waits for every worker, so it would hang on one that still spins.
    await pool.close();
    if (isolation === "process") expect(before.filter(({ pid }) => isRunning(pid))).toEqual([]);
  });

  test("works with retries, continuously(), pausing and CancelJob", async () => {
    const pool = open();
    const { s, clock, heard } = setup();
    const [errors, successes] = [heard("error"), heard("success")];
    const looping = s.continuously().do(pool.task("remember", 0));
    s.on("success", ({ result }) => result.length === 3 && looping.pause());
    s.after(1).second.retry(1).do(pool.task("fail"));
    const ending = s.every(5).seconds.do(pool.task("finish"));
    s.start();
    await clock.advance("20s");
    expect([successes.length, looping.status, ending.status]).toEqual([4, "paused", "done"]);
    expect(errors.map(({ willRetry }) => willRetry)).toEqual([true, false]);
  });

  test("passes on NonRetryableError, its subclasses and RetryAfterError", async () => {
    const pool = open({}, new URL("refusals.mjs", TASKS));
    const { s, clock, heard, seconds } = setup();
    const errors = heard("error");
    const refused = s.after(0).seconds.retry(3).do(pool.task("refuse"));
    const waits = ["30s", new Date(clock.now() + 45_000)];
    const deferred = waits.map((wait) => s.after(0).seconds.do(pool.task("defer", wait)));
    await s.runPending();
    expect(errors.map(({ willRetry }) => willRetry)).toEqual([false, true, true]);
    expect(refused.lastError).toBeInstanceOf(NonRetryableError);
    expect(refused.lastError).toMatchObject({ name: "AccountGone", message: "gone", cause: { message: "410" } });
    expect(deferred.map(({ nextRun }) => seconds(nextRun))).toEqual([30, 45]);
  });

  test("explains bad modules, names, arguments and results", async () => {
    const pool = open();
    const broken = scratchFile("broken.mjs");
    writeFileSync(broken, "export const = 1;");
    expect(refusal(() => open({}, "no-such-file.js")).message).toContain("no-such-file.js");
    expect(refusal(() => pool.task("echo", () => {})).message).toContain("cannot be cloned");
    await expect(open({}, broken).call("any")).rejects.toThrow(/Cannot load .*broken\.mjs/);
    await expect(pool.call("toString")).rejects.toThrow(/no function "toString"; it has: .*sum/);
    await expect(pool.call("giveFunction")).rejects.toThrow('The result of "giveFunction" cannot be cloned');
  });

  test("limits its queue, and closes only after the calls it has", async () => {
    const pool = open({ maxQueue: 1 });
    const calls = Promise.allSettled([pool.call("wait", 30), pool.call("whoAmI"), pool.call("sum", [])]);
    await pool[Symbol.asyncDispose]();
    const [first, second, third] = await calls;
    expect([first.value, third.reason.code, isRunning(second.value.pid)]).toEqual([
      "waited",
      "LIMIT_EXCEEDED",
      isolation === "thread",
    ]);
    await expect(pool.call("sum", [])).rejects.toThrow("closed");
  });
});

describe.each(["thread", "process"])("a worker %s gets the parent's --require and --import", (isolation) => {
  const script = fileURLToPath(new URL("fixtures/preloads.mjs", import.meta.url));
  test.each([
    ["in a script", [script]],
    ["under Node's test runner", ["--test", script]],
    ["beside --eval", ["--input-type=module", "--eval", `await import(${JSON.stringify(pathToFileURL(script))})`]],
  ])("%s", async (_, start) => {
    const required = scratchFile("required.cjs");
    writeFileSync(required, "globalThis.required = true;");
    const preloads = ["--require", required, "--import=data:text/javascript,globalThis.imported=true"];
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ["--max-old-space-size=500", ...preloads, ...start],
      {
        env: { ...process.env, ISOLATION: isolation },
      },
    );
    expect(stdout).toContain("required true, imported true");
  });
});

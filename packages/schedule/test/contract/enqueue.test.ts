import { Scheduler } from "@everydo/schedule";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { available } from "../support/available";
import { namesIn } from "../support/replicas";
import { fail, refusal } from "../support/setup";
import { TICK, WORLDS } from "../support/worlds";

// Jobs made at run time behave the same in memory, where one scheduler plays every process, and on each backend.

for (const [kind, prepare] of Object.entries(WORLDS)) {
  describe.skipIf(available[kind] === false)(kind, () => {
    const makeWorld = prepare();
    let world;
    let only;
    let seen;
    let warnings;
    beforeEach(() => {
      [world, only, seen, warnings] = [makeWorld(), undefined, [], []];
    });

    function boot(options) {
      if (only) return only;
      const scheduler = new Scheduler({ ...world.options(), ...options });
      scheduler.on("warning", ({ code }) => warnings.push(code));
      scheduler.on("error", () => {});
      onTestFinished(() => scheduler.stop({ abort: true }));
      if (kind === "memory") only = scheduler;
      return scheduler;
    }

    /** A started process whose task "remind" fails for a payload that says so, until `mend` is called. */
    function worker(options) {
      const scheduler = boot(options);
      let isBroken = true;
      scheduler.task("remind", (payload, { id, attempt }) => {
        seen.push(payload?.fails ? [id, attempt] : payload);
        if (payload?.fails && isBroken) throw Object.assign(new TypeError("no mailbox"), { code: "E_MAIL" });
      });
      scheduler.start();
      const mend = () => {
        isBroken = false;
      };
      return { scheduler, mend };
    }

    /** Lets time pass until a job has failed for good, and gives it. */
    async function failed(scheduler, name) {
      for (let tries = 0; tries < 200; tries++) {
        const job = await scheduler.findJob(name);
        if (job?.status === "done") return job;
        await world.pass(TICK / 4);
      }
      throw new Error(`${name} is not kept as failed`);
    }

    test("a process that never starts enqueues by a task's name, and can use a job's name again and again", async () => {
      const web = boot();
      for (const round of [1, 2, 3]) {
        const job = await web.after(10).milliseconds.named("trial:7").enqueue("remind", { round });
        expect([job.name, job.task, job.payload]).toEqual(["trial:7", "remind", { round }]);
        const { scheduler } = worker();
        await world.until(() => expect(seen).toHaveLength(round));
        await scheduler.stop();
      }
      expect([seen, await web.findJob("trial:7"), warnings]).toEqual([
        [{ round: 1 }, { round: 2 }, { round: 3 }],
        undefined,
        [],
      ]);
    });

    test("another process finds a job, changes it and cancels it", async () => {
      const [web1, web2] = [boot(), boot()];
      await web1
        .after(3 * TICK)
        .milliseconds.named("gone")
        .enqueue("remind", "gone");
      await web1.after(1).hour.named("moved").tag("user 7").enqueue("remind", "moved");
      const [gone, moved] = [await web2.findJob("gone"), await web2.findJob("moved")];
      expect([moved.status, moved.tags, await web2.findJob("moved"), await web2.findJob("absent")]).toEqual([
        "scheduled",
        ["user 7"],
        moved,
        undefined,
      ]);
      gone.cancel();
      moved.reschedule(web2.after(4 * TICK).milliseconds);
      await Promise.all([gone.saved, moved.saved]);
      worker();
      await world.until(() => expect(seen).toEqual(["moved"]));
      expect([gone.status, await web1.findJob("gone")]).toEqual(["done", undefined]);
    });

    test("the same name and chain keep their time and take the new payload, and another chain starts afresh", async () => {
      const web = boot();
      const first = await web
        .after(3 * TICK)
        .milliseconds.named("job")
        .enqueue("remind", 1);
      const due = +first.nextRun;
      await world.pass(20);
      expect(
        +(
          await web
            .after(3 * TICK)
            .milliseconds.named("job")
            .enqueue("remind", 2)
        ).nextRun,
      ).toBe(due);
      expect(
        +(
          await web
            .after(4 * TICK)
            .milliseconds.named("job")
            .enqueue("remind", 3)
        ).nextRun,
      ).toBeGreaterThan(due + TICK);
      worker();
      await world.until(() => expect(seen).toEqual([3]));
    });

    test("a job that is set again while it waits for a retry runs once, with the new payload", async () => {
      const web = boot();
      const chain = web
        .after(0)
        .seconds.retry(3, { delay: 3 * TICK })
        .named("job");
      await chain.enqueue("remind", { fails: true });
      const { scheduler } = worker();
      await world.until(() => expect(seen).toHaveLength(1));
      await scheduler.stop();
      await chain.enqueue("remind", "new");
      worker();
      await world.pass(5 * TICK);
      expect(seen.slice(1)).toEqual(["new"]);
    });

    test.each([0, -1])(
      "a one-off that is set again %d ms off its date keeps the retry that it is owed",
      async (shift) => {
        const date = Number(world.now());
        const chainAt = (time) =>
          boot()
            .once(new Date(time))
            .retry(3, { delay: 3 * TICK })
            .named("job");
        await chainAt(date).enqueue("remind", { fails: true });
        const { scheduler } = worker();
        await world.until(() => expect(seen).toHaveLength(1));
        await scheduler.stop();
        await chainAt(date + shift).enqueue("remind", "new");
        worker();
        await world.until(() => expect(seen.slice(1)).toEqual(["new"]));
        expect(warnings).toEqual([]);
      },
    );

    test.skipIf(kind === "memory")("a reschedule that comes after a cancel elsewhere gives a warning", async () => {
      const scheduler = boot();
      const job = await scheduler.after(1).day.named("job").enqueue("remind");
      const twin = await boot().findJob("job");
      twin.cancel();
      await twin.saved;
      await job.reschedule(scheduler.after(2).days).saved;
      expect([job.status, warnings, await boot().findJob("job")]).toEqual(["done", ["NOTHING_TO_RUN"], undefined]);
    });

    test.skipIf(kind === "memory")(
      "a reschedule that comes after the last run elsewhere holds while the job is kept",
      async () => {
        const scheduler = boot();
        const job = await scheduler.after(0).seconds.named("job").enqueue("remind", { fails: true });
        const first = worker().scheduler;
        await failed(first, "job");
        await first.stop();
        await job.reschedule(scheduler.after(TICK).milliseconds).saved;
        worker();
        await world.until(() => expect(seen).toHaveLength(2));
      },
    );

    test("a repeating job keeps its grid, count and state", async () => {
      await boot().every(TICK).milliseconds.times(3).missed("all").overlap("queue").state({ n: 0 }).enqueue("count");
      const scheduler = boot();
      scheduler.task("count", (_, { state, scheduledAt }) => seen.push([++state.n, +scheduledAt]));
      scheduler.start();
      await world.until(() => expect(seen).toHaveLength(3));
      expect(seen.map(([n, slot]) => [n, (slot - seen[0][1]) / TICK])).toEqual([1, 2, 3].map((n) => [n, n - 1]));
    });

    test("a task can enqueue its own name again, and the new run waits for the old", async () => {
      const scheduler = boot();
      const arm = (round) => scheduler.after(0).seconds.named("poll").enqueue("poll", round);
      scheduler.task("poll", async (round, { sleep }) => {
        seen.push(`begin ${round}`);
        if (round < 3) await arm(round + 1);
        await sleep(TICK);
        seen.push(`end ${round}`);
      });
      await arm(1);
      scheduler.start();
      await world.until(() => expect(seen).toEqual([1, 2, 3].flatMap((round) => [`begin ${round}`, `end ${round}`])));
    });

    test("a job of an unknown task waits for it, with one warning", async () => {
      const scheduler = boot();
      for (const payload of [1, 2]) await scheduler.after(0).seconds.enqueue("later", payload);
      scheduler.start();
      await world.until(() => expect(warnings).toEqual(["UNKNOWN_TASK"]));
      scheduler.task("later", (payload) => seen.push(payload));
      await world.until(() => expect(seen.sort()).toEqual([1, 2]));
    });

    test("the payload is copied on the way in and on the way out", async () => {
      const payload = { ids: [1] };
      const job = await boot().after(TICK).milliseconds.enqueue("remind", payload);
      payload.ids.push(2);
      job.payload.ids.push(3);
      worker();
      await world.until(() => expect(seen).toEqual([{ ids: [1] }]));
    });

    test("bad input throws at once, and stores nothing", async () => {
      const s = boot();
      const refusals = [
        () => s.after(1).day.enqueue(() => {}),
        () => s.after(1).day.enqueue(" "),
        () => s.after(1).day.enqueue("remind", 1, 2),
        () => s.after(1).day.enqueue("remind", { at: new Date() }),
        () => s.after(1).day.named("a\0b").enqueue("remind"),
        () => s.after(1).day.state(new Map()).enqueue("remind"),
        () =>
          s
            .every()
            .day.except(() => false)
            .enqueue("remind"),
        () => s.after(1).day.enqueue("remind", "é".repeat(2 ** 21)),
        () => s.findJobs({ tags: "a" }),
        () => s.findJob(7),
      ];
      expect(refusals.map((work) => refusal(work).code)).toEqual([
        ...Array(3).fill("INVALID_ARGUMENT"),
        ...Array(4).fill("NOT_STORABLE"),
        "LIMIT_EXCEEDED",
        ...Array(2).fill("INVALID_ARGUMENT"),
      ]);
      expect(await namesIn(s.findJobs())).toEqual([]);
    });

    test("findJobs lists each job once, by tag and by task, also while they are being cancelled", async () => {
      const web = boot();
      const names = Array.from({ length: 250 }, (_, index) => `job ${String(index).padStart(3, "0")}`);
      const add = (name, index) =>
        web
          .after(1)
          .day.named(name)
          .tag(`tag ${index % 2}`)
          .enqueue(`task ${index % 5}`);
      await Promise.all(names.map(add));
      const admin = boot();
      expect(await namesIn(admin.findJobs())).toEqual(names);
      expect(await namesIn(admin.findJobs({ tag: "tag 1", task: "task 0" }))).toEqual(
        names.filter((_, index) => index % 10 === 5),
      );
      const cancelled = [];
      for await (const job of admin.findJobs({ tag: "tag 0" })) cancelled.push(job.cancel() ?? job.saved);
      await Promise.all(cancelled);
      expect([cancelled.length, (await namesIn(web.findJobs())).length]).toEqual([125, 125]);
    });

    test("findJobs ends although the loop adds jobs", async () => {
      const s = boot();
      for (const payload of [1, 2, 3]) await s.after(1).day.enqueue("remind", payload);
      for await (const job of s.findJobs()) if (seen.push(job.payload) < 50) await s.after(2).days.enqueue("remind", 0);
      expect(seen.sort()).toEqual([1, 2, 3]);
    });

    test("a one-off that fails for good is kept with its payload and error, and requeue gives it fresh retries", async () => {
      const web = boot();
      await web.after(0).seconds.retry(1, { delay: 10 }).named("job").enqueue("remind", { fails: true });
      await web.after(1).day.named("waiting").enqueue("remind");
      const { scheduler, mend } = worker();
      const job = await failed(web, "job");
      expect([job.payload, job.stats.failures, job.nextRun, web.getJob("job")]).toEqual([
        { fails: true },
        2,
        null,
        undefined,
      ]);
      expect(job.lastError).toBeInstanceOf(Error);
      expect(job.lastError).toMatchObject({ name: "TypeError", message: "no mailbox", code: "E_MAIL" });
      expect([await namesIn(web.findJobs({ failed: true })), await namesIn(web.findJobs())]).toEqual([
        ["job"],
        ["waiting"],
      ]);
      expect(refusal(() => job.reschedule(web.after(1).day)).message).toContain("done");

      job.requeue();
      expect(refusal(() => job.requeue()).message).toContain("not failed");
      await job.saved;
      scheduler.start();
      await world.until(() => expect(seen).toHaveLength(4));
      mend();
      (await failed(scheduler, "job")).requeue();
      await world.until(() => expect(seen).toEqual([1, 2, 1, 2, 1].map((attempt) => [seen[0][0], attempt])));
      await scheduler.stop();
      expect(await web.findJob("job")).toBeUndefined();
    });

    test("a failed job goes with cancel(), with a new job of its name, and after keepFailed", async () => {
      const { scheduler: s } = worker({ keepFailed: 10 * TICK });
      const names = ["cancelled", "old", "replaced"];
      for (const name of names) await s.after(0).seconds.named(name).enqueue("remind", { fails: true });
      const [cancelled] = [await failed(s, names[0]), await failed(s, names[1]), await failed(s, names[2])];
      cancelled.cancel();
      await cancelled.saved;
      const fresh = await s.after(1).day.named("replaced").enqueue("remind");
      expect([await namesIn(s.findJobs({ failed: true })), fresh.stats.runs, fresh.lastError]).toEqual([
        ["old"],
        0,
        undefined,
      ]);
      await world.pass(11 * TICK);
      expect([await s.findJob("old"), await namesIn(s.findJobs({ failed: true }))]).toEqual([undefined, []]);
    });

    test("a failed function that has a name is kept too, and a repeating job is not", async () => {
      const s = boot();
      let calls = 0;
      const declared = s
        .after(0)
        .seconds.named("once")
        .do(() => ++calls === 1 && fail());
      s.every(10).milliseconds.times(1).named("repeating").do(fail);
      s.start();
      await world.until(() => expect(s.getJobs()).toEqual([]));
      expect(await namesIn(s.findJobs({ failed: true }))).toEqual(["once"]);
      declared.requeue();
      await world.until(() => expect([calls, declared.status, declared.lastError]).toEqual([2, "done", undefined]));
    });

    test("the handle from enqueue is the one that its run and its events have", async () => {
      const scheduler = boot();
      scheduler.task("task", (_, run) => seen.push(run.job));
      scheduler.start();
      const job = await scheduler.after(TICK).milliseconds.enqueue("task");
      job.on("done", (event) => seen.push(event.job));
      await world.until(() => expect(seen).toHaveLength(2));
      expect([seen.every((other) => other === job), job.status, job.stats.runs]).toEqual([true, "done", 1]);
    });
  });
}

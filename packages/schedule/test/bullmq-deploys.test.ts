import { beforeEach, describe, expect, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { drivenReplica, namesIn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

const DAY = 86_400_000;
const idle = () => {};

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(kind, () => {
    const server = useServer(kind);
    let queue;
    beforeEach(() => {
      queue = crypto.randomUUID();
    });

    /** Starts a replica whose code is `declare`. */
    async function deploy(declare, options) {
      const { scheduler: s, warnings } = replicaOn(server.url, { queue, ...options });
      const job = declare(s);
      s.start();
      await Promise.all(s.getJobs().map(({ saved }) => saved));
      return { s, job, warnings };
    }
    const scheduleOf = (job) => job.toJSON().schedule;

    test("a change only to the filters keeps the grid", async () => {
      const payday = (s) => s.every(2).weeks.named("pay");
      const first = await deploy((s) => payday(s).except("2001-01-01").do(idle));
      await first.s.stop();
      const { job } = await deploy((s) =>
        payday(s)
          .except(() => false)
          .do(idle),
      );
      expect(job.nextRun).toEqual(first.job.nextRun);
    });

    test("a predicate is asked again when the run is due", async () => {
      const { scheduler: s } = replicaOn(server.url, { queue });
      const holidays = new Set();
      const job = s
        .every(50)
        .milliseconds.except((_, date) => holidays.has(date))
        .named("job")
        .do(idle);
      await job.saved;
      for (const days of [0, 1]) holidays.add(new Date(+job.nextRun + days * DAY).toISOString().slice(0, 10));
      s.start();
      await eventually(() => expect(job.nextRun - Date.now()).toBeGreaterThan(DAY / 2));
      await s.stop();
      expect(job.stats.runs).toBe(0);
    });

    describe("when an old replica restarts in the middle of a deploy", () => {
      const release = (hours) => (s) => s.every(hours).hours.named("sync").do(idle);

      test("there is no fight while both live, and the new code wins once it has gone", async () => {
        const fresh = await deploy(release(2));
        const old = await deploy(release(1));
        await eventually(() => expect(scheduleOf(fresh.job)).toBe("every hour"));
        // Each replica looks at its declarations when another leaves. The warning shows that this one has.
        await (await deploy((s) => s.every().day.named("other").do(idle))).s.stop();
        await eventually(() => expect(fresh.warnings.map(({ code }) => code)).toEqual(["UNDECLARED"]));
        expect(scheduleOf(await old.s.findJob("sync"))).toBe("every hour");
        await old.s.stop();
        await eventually(() => expect(scheduleOf(fresh.job)).toBe("every 2 hours"));
        expect(fresh.s.getJob("sync")).toBe(fresh.job);
      });

      test("a job that the new code could not follow comes back", async () => {
        const fresh = await deploy(release(2));
        const old = await deploy((s) =>
          s
            .every()
            .hour.except(() => false)
            .named("sync")
            .do(idle),
        );
        await eventually(() => expect(fresh.warnings.map(({ code }) => code)).toEqual(["REPLACED"]));
        await old.s.stop();
        await eventually(() => expect(scheduleOf(fresh.s.getJob("sync"))).toBe("every 2 hours"));
      });

      test("the new code also wins when the old replica dies", async () => {
        const fresh = await deploy((s) => s.every().hour.named("sync").do(idle), { lockDuration: "1s" });
        const old = drivenReplica({ url: server.url, queue, declared: ["sync"], lockDuration: "1s" }, []);
        await eventually(() => expect(scheduleOf(fresh.job)).toBe("every 40 milliseconds"));
        await old.kill();
        await eventually(() => expect(scheduleOf(fresh.job)).toBe("every hour"));
      });
    });

    test("a job that no live replica declares is named in a warning, and prune() removes what this one does not declare", async () => {
      const declare =
        (...names) =>
        (s) =>
          names.map((name) =>
            s
              .every()
              .day.named(name)
              .do(name === "digest" ? s.task("send", idle) : idle),
          );
      const old = await deploy(declare("digest", "cleanup", "kept", "cancelled"));
      await old.s.after(9).days.named("reminder").enqueue("send");
      old.s.getJob("cancelled").cancel();
      await old.s.stop();
      const other = await deploy(declare("another's"));
      const { s, warnings } = await deploy((s) => [s.task("send", idle), declare("kept")(s)]);
      await eventually(() => expect(warnings).toHaveLength(2));
      expect(warnings.map(({ code, job, message }) => [code, job.name, message.includes(job.name)]).sort()).toEqual([
        ["UNDECLARED", "cleanup", true],
        ["UNDECLARED", "digest", true],
      ]);
      expect([(await s.prune()).sort(), await s.prune()]).toEqual([["another's", "cleanup", "digest"], []]);
      await eventually(() => expect(other.job[0].status).toBe("done"));
      expect([await namesIn(s.findJobs()), s.getJobs().map(({ name }) => name)]).toEqual([
        ["kept", "reminder"],
        ["kept"],
      ]);
    });

    test("what only one of three replicas can run reaches that one, slot after slot", async () => {
      const others = [await deploy(idle), await deploy(idle)];
      const [slots, payloads] = [[], []];
      await deploy((s) => {
        s.task("new", (payload) => payloads.push(payload));
        s.every(50)
          .milliseconds.times(20)
          .missed("all")
          .named("new")
          .do((run) => void slots.push(+run.scheduledAt));
      });
      const sent = [...Array(50).keys()];
      await Promise.all(sent.map((payload) => others[0].s.after(payload).milliseconds.enqueue("new", payload)));
      await eventually(() => expect([new Set(slots).size, payloads.toSorted((a, b) => a - b)]).toEqual([20, sent]));
    });

    test("jobs that were parked for want of a task run on a replica that starts later", async () => {
      const old = await deploy(idle);
      await old.s.after(0).seconds.enqueue("new");
      await eventually(() => expect(old.warnings.map(({ code }) => code)).toEqual(["UNKNOWN_TASK"]));
      await old.s.stop();
      let runs = 0;
      await deploy((s) => s.task("new", () => runs++));
      await eventually(() => expect(runs).toBe(1));
    });

    test("a stop waits for the end of a parked job that its replica has taken", async () => {
      const old = await deploy(idle);
      await old.s.after(0).seconds.named("job").enqueue("new");
      await eventually(() => expect(old.warnings).toHaveLength(1));
      const begun = [];
      const { s } = await deploy((s) => s.task("new", (_, { id, sleep }) => begun.push(id) && sleep(200)));
      await eventually(() => expect(begun).toHaveLength(1));
      await s.stop();
      expect(await old.s.findJob("job")).toBeUndefined();
    });

    test("a run that kills its replica is given up after 5 crashes, and not one that was beside it", async () => {
      const { scheduler: web } = replicaOn(server.url, { queue });
      await web.after(0).seconds.named("bystander").enqueue("work", { takes: 700 });
      await web.after(0).seconds.named("poison").enqueue("work", { takes: 150, kills: true });
      const events = [];
      const of = (kind, name) => events.filter((event) => event.kind === kind && event.name === name);
      for (let boots = 0; boots < 5; boots++)
        expect(await drivenReplica({ url: server.url, queue, lockDuration: 600 }, events).exited).toBe("SIGKILL");
      drivenReplica({ url: server.url, queue, lockDuration: 600 }, events);
      await eventually(async () =>
        expect([await namesIn(web.findJobs()), of("error", "poison").length]).toEqual([[], 1]),
      );
      expect(of("begin", "poison").map(({ attempt }) => attempt)).toEqual([1, 2, 3, 4, 5]);
      expect([await namesIn(web.findJobs({ failed: true })), (await web.findJob("poison")).lastError.code]).toEqual([
        ["poison"],
        "CRASHED",
      ]);
      expect(of("end", "bystander")).not.toEqual([]);
    });
  });
}

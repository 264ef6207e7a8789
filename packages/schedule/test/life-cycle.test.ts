import { AsyncLocalStorage } from "node:async_hooks";
import { anyOf, CancelJob, repeat } from "@everydo/schedule";
import { describe, expect, test } from "vitest";
import { fail, iso, refusal, setup as setupScheduler } from "./support/setup";
import { mapStore } from "./support/worlds";

const noop = () => {};
const timeOf = (date) => iso(date).slice(11, 16);

describe.each([
  ["in memory", () => undefined],
  ["on a store", mapStore],
])("%s", (_, open) => {
  const setup = (options) => setupScheduler({ store: open(), ...options });

  describe("a pump", () => {
    test.each([
      ['missed("all")', (chain) => chain.missed("all"), ["20s", "1s"]],
      ['overlap("queue")', (chain) => chain.overlap("queue"), ["10s", "10s"]],
    ])("does not wait for a run that %s has queued behind a retry, and the next one does", async (_, step, waits) => {
      const { s, clock, heard } = setup();
      heard("error");
      let calls = 0;
      step(s.every(10).seconds.retry(1, { delay: "15s" }).named("job")).do(async () => ++calls === 1 && fail());
      clock.jump(waits[0]);
      const first = await s.runPending();
      clock.jump(waits[1]);
      expect(await s.runPending()).toBe(0);
      s.getJob("job").reschedule(s.after(1).day);
      clock.jump("15s");
      expect([first, await s.runPending()]).toEqual([1, 2]);
    });

    test("that thousands of jobs call again runs each of them once, and on one level of the stack", async () => {
      const { s, clock } = setup();
      let [depth, deepest] = [0, 0];
      const work = () => {
        deepest = Math.max(deepest, ++depth);
        void s.runPending();
        void jobs[0].runNow();
        depth--;
      };
      const jobs = Array.from({ length: 3000 }, (_, index) =>
        s
          .every()
          .minute.named(`job ${index}`)
          .do(index ? work : noop),
      );
      clock.jump("1m");
      expect([await s.runPending(), deepest]).toEqual([3000, 1]);
    });
  });

  test("a run has the async context of the call that drives it, and of nobody else", async () => {
    const { s, clock } = setup({ concurrency: 1 });
    const tenant = new AsyncLocalStorage();
    const seen = [];
    const add = (name, seconds) =>
      tenant.run(`registrar of ${name}`, () =>
        s
          .after(seconds)
          .seconds.named(name)
          .do(({ sleep }) => {
            seen.push([name, tenant.getStore()]);
            tenant.enterWith(`run of ${name}`);
            return name === "manual" || sleep("2s");
          }),
      );
    add("pumped", 0);
    tenant.run("pump", () => s.runPending());
    tenant.run("loop", () => s.start());
    for (const name of ["first", "second"]) add(name, 1);
    const manual = add("manual", 99);
    tenant.run("request", () => manual.runNow());
    await clock.advance("10s");
    expect(Object.fromEntries(seen)).toEqual({ pumped: "pump", manual: "request", first: "loop", second: "loop" });
  });

  describe("jitter", () => {
    test.each([
      ["times that lie close", (s) => s.every().day.at(["09:00", "09:05"]).jitter("30m"), "4m", "100d", 200],
      ["a period shorter than it", (s) => s.every(10).seconds.jitter("1m").until("1000s"), "9s", "1h", 100],
    ])("costs no run with %s", async (_, chain, length, span, count) => {
      const { s, clock, heard } = setup();
      const [starts, skips] = [heard("start"), heard("skip")];
      chain(s)
        .named("job")
        .do(({ sleep }) => sleep(length));
      s.start();
      await clock.advance(span);
      expect([starts.length, skips]).toEqual([count, []]);
      expect(starts.filter(({ run }) => run.startedAt > run.scheduledAt).length).toBeGreaterThan(0.9 * count);
    });

    test("costs no run under a pump that comes seldom", async () => {
      const { s, clock, heard } = setup();
      const starts = heard("start");
      s.every(10).minutes.jitter("10m").until("1000m").named("job").do(noop);
      for (let pumps = 0; pumps < 340; pumps++) await Promise.all([clock.jump("3m"), s.runPending()]);
      expect(starts).toHaveLength(100);
    });

    test.each([1, 2, 3, 4, 5])("doubles no run after a sleep (seed %d)", async (seed) => {
      const { s, clock, heard } = setup({ seed });
      const starts = heard("start");
      s.every().hour.jitter("50m").named("job").do(noop);
      s.start();
      clock.jump(`${seed + 1}h 5m`);
      await clock.advance("54m");
      expect(starts).toHaveLength(1);
    });

    test("does not delay an immediate run, and keeps each run within its filters", async () => {
      const { s, clock, heard } = setup({ now: "2027-03-10T08:00Z" });
      const starts = heard("start");
      s.every(20)
        .minutes.aligned()
        .between("09:00", "10:00")
        .immediately()
        .jitter("3h")
        .named("a")
        .do(({ sleep }) => sleep("5m"));
      s.every().day.at("23:50").on("wed").jitter("3h").named("b").do(noop);
      s.start();
      await clock.advance("70d");
      const [[first, ...rest], weekly] = ["a", "b"].map((name) =>
        starts.filter(({ job }) => job.name === name).map(({ run }) => run.startedAt),
      );
      const isInside = (start) => start % 86_400_000 >= 9 * 3_600_000 && start % 86_400_000 <= 10 * 3_600_000;
      expect([timeOf(first), rest.length, rest.every(isInside)]).toEqual(["08:00", 280, true]);
      expect(weekly.map((start) => start.getUTCDay())).toEqual(Array(10).fill(3));
    });
  });

  describe("reschedule", () => {
    test.each([
      ["starting at the last slot", (s, run) => s.every(20).minutes.starting(run.scheduledAt), [600, 1800, 3000]],
      ["once at the last slot", (s, run) => s.once(run.scheduledAt), [600]],
      ["after no time", (s) => s.after(0).seconds, [600, 600.001, 600.002]],
      ["immediately", (s) => s.every().day.immediately(), [600, 600.001, 600.002]],
    ])("%s repeats no slot", async (_, chain, expected) => {
      const { s, clock, seconds, heard } = setup();
      heard("warning");
      const slots = [];
      s.every(10)
        .minutes.named("job")
        .do((run) => (slots.push(seconds(run.scheduledAt)) < 3 ? run.job.reschedule(chain(s, run)) : CancelJob));
      s.start();
      await clock.advance("1h");
      expect(slots).toEqual(expected);
    });

    test.each(["before any run", "after a run", "in a run"])(
      "%s gives the same state, end and retries",
      async (when) => {
        const { s, clock, seconds, heard } = setup();
        heard("error");
        const seen = [];
        const next = s.every(20).minutes.afterCompletion().until("1h").state({ n: 10 });
        let isRescheduled = false;
        const change = () => {
          isRescheduled = job.reschedule(next);
        };
        const job = s
          .every()
          .day.state({ n: 0 })
          .retry(1, { delay: 0 })
          .named("job")
          .do(({ state, attempt }) => {
            if (!isRescheduled) return when === "in a run" ? change() : state.n++;
            seen.push([seconds() / 60, state.n++]);
            return state.n === 11 && attempt === 1 && fail();
          });
        if (when !== "before any run") await job.runNow();
        if (when !== "in a run") change();
        s.start();
        await clock.advance("3h");
        expect(seen).toEqual([
          [20, 10],
          [20, 11],
          [40, 12],
          [60, 13],
        ]);
      },
    );

    test("after CancelJob gives the job its retries back", async () => {
      const { s, clock, heard } = setup();
      const errors = heard("error");
      const results = [({ sleep }) => sleep("10s"), () => CancelJob];
      const job = s
        .every()
        .second.overlap(2)
        .retry(1)
        .named("job")
        .do((run) => (results.shift() ?? fail)(run));
      s.start();
      await clock.advance("3s");
      job.reschedule(s.after(1).minute);
      await clock.advance("2m");
      expect(errors.map(({ willRetry }) => willRetry)).toEqual([true, false]);
    });
  });

  describe.each([
    ["by name", (_, chain, work) => chain.named("job").do(work)],
    ["by reschedule", (s, chain, work) => s.getJob("job")?.reschedule(chain) ?? chain.named("job").do(work)],
  ])("a schedule that is applied again %s", (_, apply) => {
    test.each([
      ["unchanged", (s) => s.cron("0 9 * * *")],
      ["with jitter", (s) => s.cron("0 9 * * *").jitter("30m")],
      ["changed each time", (s, round) => s.cron("0 9 * * *").times(100 + round)],
    ])("%s keeps the run that is due", async (_, chain) => {
      const { s, clock } = setup();
      const slots = [];
      let round = 0;
      const reload = () => apply(s, chain(s, round++), ({ scheduledAt }) => slots.push(timeOf(scheduledAt)));
      s.cron("*/5 * * * *").priority(1).do(reload);
      reload();
      s.start();
      await clock.advance("3d");
      expect(slots).toEqual(Array(3).fill("09:00"));
    });

    test("keeps a run that waits for its turn, and a retry", async () => {
      const { s, clock, heard, runs, record } = setup({ concurrency: 1 });
      heard("error");
      const load = () =>
        apply(
          s,
          s.cron("1 12 * * *").retry(1, { delay: "1m" }),
          ({ attempt }) => record() ?? (attempt === 1 && fail()),
        );
      s.after(0).seconds.do(({ sleep }) => sleep("2m"));
      load();
      s.start();
      for (let reloads = 0; reloads < 8; reloads++) await Promise.all([load(), clock.advance("25s")]);
      expect(runs).toEqual([120, 180]);
    });

    test("does not overlap the run under way", async () => {
      const { s, clock, runs, record } = setup();
      s.start();
      for (let reloads = 0; reloads < 8; reloads++) {
        apply(s, s.cron("* * * * *"), ({ sleep }) => record() ?? sleep("270s"));
        await clock.advance("90s");
      }
      expect(runs).toEqual([60, 360, 660]);
    });
  });

  describe('missed("all")', () => {
    test("queues the slots of a sleep that began in mid-run, and those that come while it catches up", async () => {
      const { s, clock, heard, seconds } = setup();
      const [starts, skips] = [heard("start"), heard("skip")];
      s.every()
        .minute.missed("all")
        .named("job")
        .do(({ sleep }) => sleep("30s"));
      s.start();
      await clock.advance("70s");
      clock.setWallTime(clock.now() + 600_000);
      await clock.advance("19m");
      expect([starts.map(({ run }) => seconds(run.scheduledAt) / 60), skips]).toEqual([
        Array.from({ length: 30 }, (_, index) => index + 1),
        [],
      ]);
    });

    test.each([
      [Infinity, [4, 5]],
      [3, []],
    ])("skips beyond its limit, but not beyond times(%d)", async (times, skipped) => {
      const { s, clock, heard, seconds } = setup();
      const skips = heard("skip");
      s.every().second.times(Math.min(times, 99)).missed("all", { limit: 3 }).named("job").do(noop);
      clock.jump("5s");
      expect([await s.runPending(), skips.map(({ scheduledAt }) => seconds(scheduledAt))]).toEqual([3, skipped]);
    });
  });

  describe("a late run", () => {
    const hours = (s) => s.every().hour.aligned().between("09:00", "17:00");

    test.each([
      ["outside its windows is skipped", hours, "03:00", [], 5],
      ["within a minute of them runs", hours, "17:00:50", ["17:00"], 0],
      ["inside the next day's window runs", hours, "2027-03-11 09:30", ["09:00"], 0],
      ["runs if the chain sets missed", (s) => hours(s).missed("once"), "03:00", ["17:00"], 0],
      [
        "of a member without windows runs",
        (s) => s.schedule(anyOf(hours(s), s.cron("30 14 * * *"))),
        "03:00",
        ["14:30"],
        3,
      ],
      ["of a job with other filters runs", (s) => s.every().day.at("23:00").except("03-11"), "03:00", ["23:00"], 0],
    ])("%s", async (_, chain, wake, ran, skipped) => {
      const { s, clock, heard } = setup();
      const [starts, skips] = [heard("start"), heard("skip")];
      chain(s).named("job").do(noop);
      clock.setWallTime(wake.includes(" ") ? wake : `2027-03-${wake < "12" ? 11 : 10} ${wake}`);
      await s.runPending();
      expect([starts.map(({ run }) => timeOf(run.scheduledAt)), skips.map(({ reason }) => reason)]).toEqual([
        ran,
        Array(skipped).fill("missed"),
      ]);
    });

    test("that has waited for its turn until its window closed is skipped, and does not count", async () => {
      const { s, clock, heard, runs, record } = setup({ now: "2027-03-10T16:30Z", concurrency: 1 });
      const skips = heard("skip");
      s.after(0).seconds.do(({ sleep }) => sleep("1h"));
      hours(s).times(1).named("job").do(record);
      s.start();
      await clock.advance("1d");
      expect([runs, skips.length]).toEqual([[16.5 * 3600], 1]);
    });
  });

  test.each(["its turn", "its retry", "its run to fail"])("a pause keeps a one-off that waits for %s", async (wait) => {
    const { s, clock, heard, runs, record } = setup({ concurrency: 1 });
    heard("error");
    if (wait === "its turn") s.after(0).seconds.do(({ sleep }) => sleep("5s"));
    const job = s
      .after(1)
      .second.retry(1, { delay: "5s" })
      .named("job")
      .do(async ({ attempt, sleep }) => {
        if (attempt > 1 || wait === "its turn") return record();
        await sleep(wait === "its retry" ? 0 : "5s");
        fail();
      });
    s.start();
    await clock.advance("2s");
    job.pause();
    await clock.advance("58s");
    expect(job.status).toBe("paused");
    job.resume();
    await clock.advance(0);
    expect([runs, job.status]).toEqual([[60], "done"]);
  });

  test("an except predicate is asked again when the run is due", async () => {
    const { s, clock, runs, record } = setup();
    const holidays = new Set();
    s.every()
      .day.except((_, date) => holidays.has(date))
      .named("job")
      .do(record);
    holidays.add("2027-03-11");
    s.start();
    await clock.advance("2d");
    expect(runs).toEqual([2 * 86_400]);
  });

  test("anyOf runs a member at the registration, and none of the others' past slots", async () => {
    const { s, clock, heard, seconds } = setup();
    const starts = heard("start");
    s.schedule(anyOf(s.once(clock.now() - 30_000), s.cron("*/10 * * * * *")))
      .missed("all")
      .named("job")
      .do(noop);
    s.start();
    await clock.advance("10s");
    expect(starts.map(({ run }) => seconds(run.scheduledAt))).toEqual([-30, 10]);
  });
});

test("a named after() is a debounce, also when it is due or its last run is under way", async () => {
  const { s, clock, runs, record } = setupScheduler();
  const save = () =>
    s
      .after(5)
      .seconds.named("save")
      .do(({ sleep }) => record() ?? sleep("20s"));
  for (const wait of ["3s", "5s", "7s"]) clock.jump(save() && wait);
  save();
  s.start();
  await clock.advance("6s");
  save();
  await clock.advance("1m");
  expect(runs).toEqual([20, 40]);
});

test.each([
  ['missed("all")', {}, (s, work, clock) => clock.jump(s.every(1).milliseconds.times(40).missed("all").do(work) && 40)],
  [
    "concurrency",
    { concurrency: 1 },
    (s, work) => Array.from({ length: 40 }, () => s.after(0).seconds.do(async () => work(await 0))),
  ],
])("under %s, the loop takes turns with other timers, and other jobs keep their pace", async (_, options, add) => {
  const { s, clock } = setupScheduler(options);
  let [streak, longest, total, before] = [0, 0, 0, 0];
  const work = () => {
    longest = Math.max(longest, ++streak);
    total++;
    clock.jump(4);
  };
  const takeTurn = () => {
    streak = 0;
    if (total < 40) clock.setTimer(takeTurn, 0);
  };
  add(s, work, clock);
  s.after(20)
    .milliseconds.priority(1)
    .do(() => {
      before = total;
    });
  s.start();
  takeTurn();
  await clock.advance("1s");
  expect([total, longest <= 6, before < 12]).toEqual([40, true, true]);
});

test("a generator function is refused, since calling it would run nothing", () => {
  const { s } = setupScheduler();
  function* steps() {}
  async function* asyncSteps() {}
  const attempts = [
    () => s.every().day.do(steps),
    () => s.every().day.do(asyncSteps.bind(null), 1),
    () => s.task("task", asyncSteps),
    () => repeat(s.every().day)(steps, { kind: "method" }),
  ];
  for (const attempt of attempts) expect(refusal(attempt).message).toContain("generator");
  expect(s.getJobs()).toEqual([]);
});

test("a named once() that has run does not run again when its config is reloaded", async () => {
  const { s, clock, heard, runs, record } = setupScheduler();
  heard("warning");
  s.start();
  for (let reloads = 0; reloads < 20; reloads++) {
    s.once("2027-03-10 12:01").named("launch").do(record);
    await clock.advance("7s");
  }
  expect(runs).toEqual([60]);
});

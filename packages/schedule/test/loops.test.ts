import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { fail, never, setup } from "./support/setup";

describe("continuously", () => {
  test("runs again as each run ends, and not while paused", async () => {
    const { s, clock, runs, record } = setup();
    const job = s.continuously().do(({ sleep }) => record() ?? sleep("2s"));
    s.start();
    await clock.advance("3s");
    job.pause();
    await clock.advance("7s");
    expect(s.nextRun()).toBeNull();
    job.resume();
    await clock.advance("2s");
    expect(runs).toEqual([0, 2, 10, 12]);
  });

  test("runs once per pump, each time with a new id", async () => {
    const { s } = setup();
    const ids = new Set();
    s.continuously().do(({ id }) => ids.add(id));
    expect([await s.runPending(), await s.runPending(), ids.size]).toEqual([1, 1, 2]);
  });

  test("waits for its window", async () => {
    const { s, clock, runs, record } = setup();
    s.continuously()
      .between("12:01", "12:02")
      .do(({ sleep }) => record() ?? sleep("40s"));
    s.start();
    await clock.advance("1h");
    expect(runs).toEqual([60, 100]);
  });

  test("does not hang the test clock when it takes no time", async () => {
    const { s, clock, runs, record } = setup();
    const job = s.continuously().do(() => {});
    s.after(300).days.do(record);
    s.start();
    await clock.advance("365d");
    expect([runs.length, job.stats.runs > 1000]).toEqual([1, true]);
  });
});

describe("for await", () => {
  test("gives the ticks without start(), and break releases the timer", async () => {
    const { s, clock, seconds } = setup();
    const ticks = [];
    const loop = async () => {
      for await (const tick of s.every(1 / 30).seconds) if (ticks.push(seconds(tick)) === 30) break;
    };
    await Promise.all([loop(), clock.advance("2s")]);
    await clock.next();
    expect([ticks[0], ticks[29], seconds(), s.getJobs()]).toEqual([0.033, 1, 2, []]);
  });

  test("skips ticks for a slow body, and ends with the schedule", async () => {
    const { s, clock, seconds } = setup();
    const ticks = [];
    const loop = async () => {
      for await (const tick of s.every(10).seconds.times(3)) await clock.sleep(ticks.push(seconds(tick)) && "25s");
    };
    await Promise.all([loop(), clock.advance("5m")]);
    expect(ticks).toEqual([10, 40, 70]);
  });

  test("lets time move when it is inside a job", async () => {
    const { s, clock, runs, record } = setup();
    s.after(1).second.do(async () => {
      for await (const _ of s.every(10).seconds.times(3)) record();
    });
    s.start();
    await clock.advance("1m");
    expect(runs).toEqual([11, 21, 31]);
  });

  const io = () => readFile(import.meta.filename);

  test("holds time for each body's I/O, while the test and other bodies sleep", async () => {
    const { s, clock, runs, record } = setup();
    const loop = async (work) => {
      for await (const _ of s.every(10).seconds.times(3)) await work();
    };
    await Promise.all([
      loop(() => clock.sleep("5s")),
      loop(() =>
        io()
          .then(record)
          .then(() => clock.sleep("1s"))
          .then(io)
          .then(record),
      ),
      clock.sleep("1m"),
      clock.advance("1m"),
    ]);
    expect(runs).toEqual([10, 11, 20, 21, 30, 31]);
  });

  test("holds time for nested bodies in a job, which can still sleep afterwards", async () => {
    const { s, clock, runs, record } = setup();
    s.after(1).second.do(async () => {
      for await (const _outer of s.every(10).seconds.times(2)) {
        for await (const _inner of s.every().second)
          if (await io().then(() => record() ?? runs.length % 2 === 0)) break;
        await clock.sleep("1s");
      }
      await clock.sleep("5s");
      await io().then(record);
    });
    s.start();
    await clock.advance("1m");
    expect(runs).toEqual([12, 13, 22, 23, 29]);
  });

  test("lets time move when next() is called by hand", async () => {
    const { s, clock, seconds } = setup();
    const ticks = [];
    // More iterators than the test's time limit would allow, if the clock waited for any.
    for (let count = 0; count < 100; count++) {
      const iterator = s.every().second[Symbol.asyncIterator]();
      const [{ done, value }] = await Promise.all([iterator.next(), clock.advance("2s")]);
      ticks.push(done || seconds(value));
    }
    expect(ticks).toEqual(ticks.map((_, index) => 2 * index + 1));
  });

  test("lets time move when the body waits for the test", async () => {
    const { s, clock, runs, record } = setup();
    let open;
    void (async () => {
      for await (const _ of s.every(10).seconds) {
        await new Promise((resolve) => {
          open = resolve;
        });
        record();
      }
    })();
    for (let count = 0; count < 100; count++) await clock.advance("20s").then(() => open());
    expect(runs).toEqual(Array.from({ length: 100 }, (_, index) => 20 * (index + 1)));
  });

  test("throws what the trigger throws", async () => {
    const { s, clock } = setup();
    const limit = clock.now();
    const loop = async () => {
      for await (const _ of s.schedule({ next: (after) => (after > limit ? fail() : after + 1) }));
    };
    await Promise.all([expect(loop()).rejects.toThrow("boom"), clock.advance("1s")]);
  });
});

describe("waitUntil", () => {
  test("gives the first truthy value, also inside a job", async () => {
    const { s, clock, seconds, heard } = setup();
    const successes = heard("success");
    s.after(0).seconds.do(() => s.waitUntil(async () => seconds() > 2.5 && seconds(), { every: "1s" }));
    s.start();
    await clock.advance("1m");
    expect(successes[0].result).toBe(3);
  });

  test.each([() => false, never])("times out on %s", async (predicate) => {
    const { s, clock } = setup();
    await Promise.all([
      expect(s.waitUntil(predicate, { timeout: "5s" })).rejects.toMatchObject({ code: "TIMEOUT" }),
      clock.advance("5s"),
    ]);
  });

  test("rejects for an abort and for the predicate's error", async () => {
    const { s } = setup();
    const controller = new AbortController();
    const waiting = s.waitUntil(() => false, { signal: controller.signal });
    controller.abort("enough");
    await expect(waiting).rejects.toBe("enough");
    await expect(s.waitUntil(fail)).rejects.toThrow("boom");
  });
});

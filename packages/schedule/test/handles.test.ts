import { inspect } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import { fail, setup } from "./support/setup";

afterEach(() => vi.restoreAllMocks());

function membersOf(value) {
  const names = [];
  for (let level = value; level !== Object.prototype; level = Object.getPrototypeOf(level))
    names.push(...Object.getOwnPropertyNames(level));
  return [...new Set(names)]
    .filter((name) => name !== "constructor")
    .sort()
    .join(" ");
}

test("a job and a run have only their documented members", async () => {
  const { s, heard } = setup();
  const starts = heard("start");
  const job = s.every().day.do(() => {});
  await job.runNow();
  expect(membersOf(job)).toBe(
    "cancel idle lastError lastRun name nextRetry nextRun on pause payload requeue reschedule resume runBetween runNow saved stats status tag tags task toJSON toString trigger zone",
  );
  expect(membersOf(starts[0].run)).toBe("attempt id job scheduledAt signal sleep startedAt state toJSON");
});

test("a frozen job and a frozen run work on", async () => {
  const { s, clock } = setup();
  const seen = [];
  const job = Object.freeze(
    s
      .every()
      .hour.state(0)
      .do((run) => seen.push(++Object.freeze(run).state)),
  );
  s.start();
  await clock.advance("2h");
  job.tag("a").pause();
  expect([seen, job.status, job.tags]).toEqual([[1, 2], "paused", ["a"]]);
});

/** Wraps each object that is read through it, as the reactive state of a UI library does. */
const deepProxy = (target) =>
  new Proxy(target, {
    get(object, key, receiver) {
      const value = Reflect.get(object, key, receiver);
      return typeof value === "object" && value && !(value instanceof Date) ? deepProxy(value) : value;
    },
  });

test.each([
  ["a proxy", (target) => new Proxy(target, {})],
  ["a deep proxy", deepProxy],
])("a job and a run work through %s", async (_, wrap) => {
  const { s, clock } = setup();
  const seen = [];
  const chain = s.every().hour.named("job");
  const job = wrap(chain.do((run) => seen.push([wrap(run).attempt, wrap(run).job.status])));
  s.start();
  await clock.advance("1h");
  await job.tag("a").runNow();
  job.pause();
  expect([seen, job.stats.runs, String(job)]).toEqual([
    Array(2).fill([1, "running"]),
    2,
    'Job "job" (every hour): paused',
  ]);
  s.cancelJob(job);
  expect([job.status, s.getJobs()]).toEqual(["done", []]);
});

test("a copy of a run has its fields", async () => {
  const { s, clock } = setup();
  let copy;
  const job = s
    .after(1)
    .second.named("job")
    .state("state")
    .do(({ signal, ...rest }) => {
      copy = { ...rest, aborted: signal.aborted };
      return rest.sleep("1s");
    });
  s.start();
  await clock.advance("5s");
  const at = new Date("2027-03-10T12:00:01Z");
  const fields = { id: "job@2027-03-10T12:00:01Z", scheduledAt: at, startedAt: at, attempt: 1, state: "state" };
  expect(copy).toEqual({ ...fields, job, sleep: expect.any(Function), aborted: false });
  expect(job.stats.lastDurationMs).toBe(1000);
});

test("jobs, runs and chains print and turn into JSON", async () => {
  const { s, heard } = setup();
  const starts = heard("start");
  const chain = s.every().hour.in("Asia/Tokyo");
  const job = chain
    .named("job")
    .tag("a")
    .do(() => {});
  await job.runNow();
  expect(JSON.parse(JSON.stringify({ chain, job }))).toEqual({
    chain: "every hour in Asia/Tokyo",
    job: {
      name: "job",
      tags: ["a"],
      schedule: String(chain),
      status: "scheduled",
      nextRun: "2027-03-10T13:00:00.000Z",
      lastRun: "2027-03-10T12:00:00.000Z",
    },
  });
  expect(inspect(starts[0].run)).toContain("id: 'job@2027-03-10T12:00:00Z#1'");
});

test("a job tells its zone, task, payload and last error", async () => {
  const { s, heard } = setup({ zone: "Europe/Berlin" });
  heard("error");
  const results = [fail, () => {}];
  const payload = { at: new Date(0), ids: [1] };
  const job = s.every().hour.do(
    s.task("task", () => results.shift()()),
    payload,
  );
  const plain = s
    .every()
    .day.at("09:00", "Asia/Tokyo")
    .do(() => {});
  job.payload.ids.push(2);
  expect([job.zone, job.task, job.payload]).toEqual(["Europe/Berlin", "task", { at: new Date(0), ids: [1] }]);
  expect([plain.zone, plain.task, plain.payload, plain.lastError]).toEqual([
    "Asia/Tokyo",
    undefined,
    undefined,
    undefined,
  ]);
  await job.runNow();
  expect(job.lastError.message).toBe("boom");
  await job.runNow();
  expect(job.lastError).toBeUndefined();
});

test("job.on hears that job alone, and counts as listening for its errors", async () => {
  const { s } = setup();
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  const [heard, other] = ["heard", "other"].map((name) => s.every().day.named(name).do(fail));
  const seen = [];
  const stop = heard.on("error", ({ job }) => seen.push(job.name));
  for (const event of ["start", "done"]) heard.on(event, () => seen.push(event));
  await s.runAll();
  expect(logged.mock.calls.map(([, label]) => label)).toEqual([expect.stringContaining(other.name)]);
  stop();
  await heard.runNow();
  s.clear();
  expect([seen, logged.mock.calls.length]).toEqual([["start", "heard", "start", "done"], 2]);
});

test("two jobs without a name are not equal", () => {
  const { s } = setup();
  const [a, b] = [1, 2].map(() => s.every().day.do(fail));
  expect(a).not.toEqual(b);
});

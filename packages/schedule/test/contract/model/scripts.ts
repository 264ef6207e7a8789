import fc from "fast-check";
import { MINUTE, SECOND } from "./plans";

// Random scripts. Each list of choices has the plainest first, which is where a counterexample shrinks to.

const pick = fc.constantFrom;
const seconds = (...values) => pick(...values.map((value) => value * SECOND));
const command = (name, ...args) => fc.tuple(fc.constant(name), ...args);
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const oneIn = (odds, arbitrary) =>
  fc.oneof({ withCrossShrink: true }, { weight: odds - 1, arbitrary: fc.constant(undefined) }, arbitrary);
const record = (fields) =>
  fc.record(fields).map((all) => Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)));
const yes = fc.constant(true);

const eachNth = (step) => Array.from({ length: 60 / step }, (_, index) => index * step);
const period = seconds(2, 1, 3, 5);
const wait = seconds(2, 0, 7);
const cronSeconds = pick(eachNth(5), eachNth(2), [0, 1, 10, 12, 13, 30, 31, 45]);
const jitter = oneIn(4, pick(700, 4 * SECOND));
const dailyWindow = pick([0, 10 * SECOND], [5 * SECOND, 30 * SECOND], [20 * SECOND, 100 * SECOND]);
const bounds = { times: oneIn(5, pick(1, 2, 4)), until: oneIn(8, seconds(6, 20)) };
const limits = {
  ...bounds,
  between: oneIn(5, dailyWindow),
  except: oneIn(12, pick(0, MINUTE)),
  inMonths: oneIn(12, pick(0, MINUTE)),
};
const repeating = (kind, fields) => record({ kind: fc.constant(kind), ...fields, ...limits });
const immediately = oneIn(4, yes);

export const gridTimings = weighted(
  [4, repeating("every", { period, immediately, jitter })],
  [2, repeating("every", { period, starting: pick("lastSlot", 0, -500, 4 * SECOND), jitter })],
  [4, repeating("cron", { seconds: cronSeconds, immediately, jitter })],
  [2, repeating("rrule", { period, ends: oneIn(3, seconds(10, 30)), immediately, jitter })],
  [1, record({ kind: pick("windowed"), period, during: dailyWindow, ...bounds, jitter })],
  [
    1,
    record({ kind: pick("rolled"), seconds: cronSeconds, direction: pick("forward", "backward"), ...bounds, jitter }),
  ],
  [1, repeating("anyOf", { seconds: cronSeconds, wait, jitter })],
  [2, record({ kind: pick("after"), wait, jitter })],
  [1, record({ kind: pick("once"), at: seconds(5, 0, 20, -70), jitter })],
);
const timings = weighted(
  [12, gridTimings],
  [2, repeating("afterCompletion", { period, immediately, jitter })],
  [1, repeating("continuously", {})],
  [1, repeating("random", { period })],
);

const policies = record({
  overlap: oneIn(2, pick("queue", 2, "skip")),
  missed: oneIn(
    2,
    pick(
      { mode: "all" },
      { mode: "all", limit: 3 },
      { mode: "all", grace: 4 * SECOND },
      { mode: "once" },
      { mode: "skip", grace: 2 * SECOND },
    ),
  ),
  retry: oneIn(2, record({ count: pick(1, 2), delay: pick(1500, 0, SECOND), jitter: oneIn(3, pick(0.5, 1)) })),
  timeout: oneIn(4, yes),
  priority: oneIn(3, pick(1, -1)),
  state: oneIn(3, yes),
});

/**
 * `fails` is how many attempts of each run fail, and `cancels` from when on the function returns `CancelJob`.
 * `asks` is what the first of those failures says: "never" again, or after so many milliseconds.
 */
export const works = record({
  takes: oneIn(2, pick(401, 2503, SECOND, 7001)),
  fails: oneIn(2, pick(1, 9)),
  asks: oneIn(3, pick("never", 1200, 0)),
  cancels: oneIn(10, seconds(0, 10)),
});
export const plans = record({ timing: timings, policy: policies, work: works });

/** `.do()` declares a, b and c, and `.enqueue()` makes x and y. Inside a job or a listener, "own" is the job at hand. */
export const NAMES = ["a", "b", "c", "x", "y"];
export const isEnqueued = (name) => name >= "x";

// Most commands go to two of the jobs, so that they meet.
const SOME_NAMES = ["a", "a", "a", "x", "x", ...NAMES];

const changes = fc.oneof(
  command("register", plans),
  command("reschedule", record({ timing: timings })),
  command("pause"),
  command("resume"),
  command("cancel", oneIn(2, yes)),
);

const actions = (name) =>
  weighted(
    [2, command("register", name, plans)],
    [2, command("registerAgain", name, oneIn(3, record({ between: limits.between, jitter })))],
    [2, command("reschedule", name, record({ timing: timings, policy: oneIn(3, policies) }))],
    [1, command("rescheduleAgain", name)],
    [2, command("runNow", name)],
    [2, command("pause", name)],
    [3, command("resume", name)],
    [1, command("cancel", name, oneIn(2, yes))],
    [2, command("requeue", name)],
    [2, command("rolledBack", name, changes)],
    [1, command("committed", name, changes)],
    [3, command("pump")],
    [3, command("start")],
    [1, command("stop", oneIn(3, yes))],
    [2, command("sleep", seconds(2, 1, 5, 12, 0.3, 70))],
  );

const places = pick("job", "jobEnd", "start", "success", "error", "skip", "done");
const commands = weighted(
  [10, command("advance", seconds(1, 2, 0, 0.5, 4, 7))],
  [12, actions(pick(...SOME_NAMES))],
  [4, command("inside", places, actions(fc.oneof(pick("own"), pick(...SOME_NAMES))))],
  [1, command("restart", pick("stop", "crash"))],
  [1, command("switchProcess")],
  [1, command("step", seconds(4, 30, 4, 30, 4, -3, -20, -4 * 3600))],
);

const length = Number(process.env.MODEL_LENGTH ?? 40);
const list = (items, maxLength) => fc.array(items, { maxLength, size: "max" });

export const scripts = fc
  .tuple(
    record({
      concurrency: oneIn(3, pick(1, 2)),
      processes: oneIn(3, pick(2)),
      burst: oneIn(2, pick(2)),
      wrapper: oneIn(3, pick("plain", "async")),
      luck: fc.noShrink(fc.nat(99)),
    }),
    list(command("register", pick(...SOME_NAMES), plans), 6),
    oneIn(2, command("start")),
    list(commands, length),
  )
  .map(([options, jobs, start, rest]) => ({ ...options, commands: [...jobs, ...(start ? [start] : []), ...rest] }));

/** How scripts are drawn. To search further, set MODEL_SEED, MODEL_SCALE (times as many scripts) and MODEL_LENGTH. */
export function sampling(count) {
  const { MODEL_SEED = 1, MODEL_SCALE = 1 } = process.env;
  return { seed: Number(MODEL_SEED), unbiased: true, numRuns: Math.ceil(count * Number(MODEL_SCALE)) };
}

/** Checks a property. */
export async function forAll(arbitrary, count, check) {
  const options = sampling(count);
  const { failed, counterexample, errorInstance } = await fc.check(fc.asyncProperty(arbitrary, check), options);
  if (failed)
    throw new Error(`${errorInstance.message}\n${JSON.stringify(counterexample[0]).replaceAll('"', "")}`, {
      cause: errorInstance,
    });
}

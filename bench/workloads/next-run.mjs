import assert from "node:assert/strict";
import { RUNS, walk } from "../passes.mjs";
import { LINES, timed, ZONES } from "../support.mjs";

export const title = "Next run of a zoned cron line (5 lines × 4 zones × 100 runs)";
// A pass takes everydo about a millisecond, so one pause for the compiler or the collector shows.
export const repeats = 15;

const START = Date.UTC(2027, 0, 1, 0, 0, 30);

// Each gives a function from a line and a zone to the function that steps from one run to the next.
const libraries = {
  async everydo() {
    const { cron } = await import("@everydo/schedule");
    return (line, zone) => {
      const trigger = cron(line).in(zone).toTrigger(START);
      return (after) => trigger.next(after);
    };
  },
  async croner() {
    const { Cron } = await import("croner");
    return (line, timezone) => {
      const job = new Cron(line, { timezone });
      return (after) => job.nextRun(new Date(after)).getTime();
    };
  },
  async cron() {
    const { CronTime } = await import("cron");
    return (line, zone) => {
      const time = new CronTime(line, zone);
      return (after) => time.getNextDateFrom(new Date(after), zone).toMillis();
    };
  },
  async "cron-parser"() {
    const { CronExpressionParser } = await import("cron-parser");
    return (line, tz) => {
      const expression = CronExpressionParser.parse(line, { tz, currentDate: START });
      return () => expression.next().getTime();
    };
  },
};

export const contenders = Object.keys(libraries);

export async function measure(name) {
  const compile = await libraries[name]();
  const cold = await timed(() => compile(LINES[1], ZONES[0])(START));
  const pass = async () => {
    const steps = LINES.flatMap((line) => ZONES.map((zone) => compile(line, zone)));
    let ends;
    const duration = await timed(() => {
      ends = steps.map((step) => walk(step, START));
    });
    // All libraries agree on this sum of the hundredth runs.
    assert.equal(
      ends.reduce((sum, end) => sum + end),
      36_595_326_000_000,
    );
    return (duration * 1000) / (steps.length * RUNS);
  };
  const first = await pass();
  return { "µs a run, second pass": await pass(), "µs a run, first pass": first, "ms for the cold first call": cold };
}

import { timePasses, walk } from "../passes.mjs";
import { LINES, timed, ZONES } from "../support.mjs";

export const title = "Next run of a zoned cron line (5 lines × 4 zones × 100 runs)";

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
      return (after) => {
        if (after === START) expression.reset(new Date(START));
        return expression.next().getTime();
      };
    };
  },
};

export const contenders = Object.keys(libraries);

export async function measure(name) {
  const compile = await libraries[name]();
  const cold = await timed(() => compile(LINES[1], ZONES[0])(START));
  const steps = LINES.flatMap((line) => ZONES.map((zone) => compile(line, zone)));
  const walks = steps.map((step) => () => walk(step, START));
  return { ...(await timePasses(walks, 36_595_326_000_000)), "ms for the cold first call": cold };
}

import { RUNS, timePasses } from "../passes.mjs";
import { LINES, ZONES } from "../support.mjs";

export const title = "Previous runs of a zoned cron line (5 lines × 4 zones × 100 runs)";
export const variants = ["100 a call", "1 a call"];

const END = Date.UTC(2027, 0, 1, 0, 0, 30);

// Each gives a function from a line and a zone to the function that lists the runs before a date.
const libraries = {
  async everydo() {
    const { cron } = await import("@everydo/schedule");
    return (line, zone) => {
      const chain = cron(line).in(zone);
      return (count, before) => chain.previous(count, before);
    };
  },
  async croner() {
    const { Cron } = await import("croner");
    return (line, timezone) => {
      const job = new Cron(line, { timezone });
      return (count, before) => job.previousRuns(count, before);
    };
  },
};

export const contenders = Object.keys(libraries);

export async function measure(name, variant) {
  const compile = await libraries[name]();
  const count = Number.parseInt(variant, 10);
  const walk = (list) => {
    let run = new Date(END);
    for (let found = 0; found < RUNS; found += count) run = list(count, new Date(run - 1000)).at(-1);
    return run.getTime();
  };
  const lists = LINES.flatMap((line) => ZONES.map((zone) => compile(line, zone)));
  return timePasses(
    lists.map((list) => () => walk(list)),
    35_356_942_800_000,
  );
}

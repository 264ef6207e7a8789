import { timePasses, walk } from "../passes.mjs";
import { ZONES } from "../support.mjs";

export const title = "Next run of a zoned RRULE that began in 1997 (5 rules × 4 zones × 100 runs)";

const RULES = [
  "FREQ=DAILY",
  "FREQ=DAILY;COUNT=20000",
  "FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,TH",
  "FREQ=MONTHLY;BYDAY=1TU",
  "FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1",
];
const START = Date.UTC(2027, 0, 1, 0, 0, 30);

// Each gives a function from a rule's text to the function that steps from one run to the next.
const libraries = {
  async everydo() {
    const { rrule } = await import("@everydo/schedule");
    return (text) => {
      const trigger = rrule(text).toTrigger(START);
      return (after) => trigger.next(after);
    };
  },
  async "rrule-temporal"() {
    const { RRuleTemporal } = await import("rrule-temporal");
    return (rruleString) => {
      const rule = new RRuleTemporal({ rruleString, maxIterations: 100_000 });
      return (after) => rule.next(new Date(after)).epochMilliseconds;
    };
  },
};

export const contenders = Object.keys(libraries);

export async function measure(name) {
  const compile = await libraries[name]();
  const texts = RULES.flatMap((rule) => ZONES.map((zone) => `DTSTART;TZID=${zone}:19970902T090000\nRRULE:${rule}`));
  return timePasses(
    texts.map(compile).map((step) => () => walk(step, START)),
    38_378_424_600_000,
  );
}

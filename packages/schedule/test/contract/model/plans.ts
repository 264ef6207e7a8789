import { anyOf } from "@everydo/schedule";

// A plan is a job as plain data: its timing, its policy, and what its function does. Instants are milliseconds from START.

/** A minute before midnight, so that a script meets two dates and two months. */
export const START = Date.parse("2027-03-31T23:59:00Z");
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const DAY = 24 * 60 * MINUTE;
export const TIMEOUT = 3 * SECOND;
/** The `DTSTART` of each RRULE. */
export const RULE_START = -3 * DAY - SECOND;
/** By the direction of `.roll`: an instant of the date on which the moved runs end up. */
export const ROLLED_TO = { forward: 0, backward: MINUTE };

const date = (instant) => new Date(START + instant);
const timeOfDay = (instant) => date(instant).toISOString().slice(11, 19);
const cron = (s, seconds) => s.cron(`${seconds} * * * * *`);

/** A rule whose `COUNT`, if it has one, is used up at the instant `ends`. */
function rrule(s, { period, ends }) {
  const start = date(RULE_START)
    .toISOString()
    .replace(/[-:]|\.000/g, "");
  const count = ends === undefined ? "" : `;COUNT=${Math.floor((ends - RULE_START) / period) + 1}`;
  return s.rrule(`DTSTART:${start}\nRRULE:FREQ=SECONDLY;INTERVAL=${period / SECOND}${count}`);
}

/** A line for one date of the year, which is dropped, so that each run is a moved one. */
function rolled(s, { seconds, direction }) {
  const dropped = date(ROLLED_TO[direction] + (direction === "forward" ? -DAY : DAY));
  const line = `${seconds} * * ${dropped.getUTCDate()} ${dropped.getUTCMonth() + 1} *`;
  return s.cron(line).except(dropped.toISOString().slice(5, 10)).roll(direction);
}

const STARTS = {
  every: (s, { period }) => s.every(period).milliseconds,
  afterCompletion: (s, { period }) => s.every(period).milliseconds.afterCompletion(),
  random: (s, { period }) => s.every(SECOND / 2).to(period).milliseconds,
  continuously: (s) => s.continuously(),
  cron: (s, { seconds }) => cron(s, seconds),
  rrule,
  rolled,
  windowed: (s, { period }) => s.every(period / SECOND).seconds,
  once: (s, { at }) => s.once(date(at)),
  after: (s, { wait }) => s.after(wait).milliseconds,
  anyOf: (s, { seconds, wait }) => s.schedule(anyOf(cron(s, seconds), s.after(wait).milliseconds)),
};

const STEPS = {
  starting: (chain, instant) => chain.starting(date(instant)),
  immediately: (chain) => chain.immediately(),
  until: (chain, duration) => chain.until(`${duration}ms`),
  times: (chain, count) => chain.times(count),
  between: (chain, [from, to]) => chain.between(timeOfDay(from), timeOfDay(to)),
  during: (chain, [from, to]) => chain.during(timeOfDay(from), timeOfDay(to)),
  inMonths: (chain, instant) => chain.inMonths(date(instant).getUTCMonth() + 1),
  except: (chain, instant) => chain.except(date(instant).toISOString().slice(0, 10)),
  jitter: (chain, duration) => chain.jitter(duration),
  overlap: (chain, overlap) => chain.overlap(overlap),
  missed: (chain, { mode, ...options }) => chain.missed(mode, options),
  retry: (chain, { count, ...options }) => chain.retry(count, options),
  timeout: (chain) => chain.timeout(TIMEOUT),
  priority: (chain, priority) => chain.priority(priority),
  state: (chain) => chain.state({ count: 0 }),
};

export function chainOf(scheduler, { timing, policy }) {
  return Object.entries({ ...timing, ...policy })
    .filter(([step]) => step in STEPS)
    .reduce((chain, [step, value]) => STEPS[step](chain, value), STARTS[timing.kind](scheduler, timing));
}

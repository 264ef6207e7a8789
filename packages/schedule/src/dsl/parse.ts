import { BoundedCache } from "../time/cache.js";
import { cannotRead, ScheduleError, show } from "../time/errors.js";
import { once } from "./starts.js";
import { Refusal } from "./text/clause.js";
import { schedule } from "./text/grammar.js";
import { Scanner } from "./text/scanner.js";
import type { Timing } from "./timing.js";

const EXAMPLES = 'one such as "every 10 minutes", "every weekday at 09:00", "once 2027-06-01 09:00" or a cron line';

/** How a stored job with one run is written. Each such text is read once, so it skips the grammar and the cache. */
const ONE_INSTANT = /^once \d{4}-[\d-]+T[\d:.]+Z$/;

const timings = new BoundedCache<string, Timing>(1024);

function read(text: string): Timing {
  const scanner = new Scanner(text.replace(/(?<=[a-z\d])\.$/i, ""));
  const timing = schedule(scanner, 0);
  if (scanner.next === "") return timing;
  throw new Refusal(`${show(scanner.next)} belongs in "any of (… | …)"`, [`any of (${scanner.text})`]);
}

function isReadable(text: string): boolean {
  try {
    read(text);
    return true;
  } catch (error) {
    if (error instanceof Refusal || error instanceof ScheduleError) return false;
    throw error;
  }
}

/** Reads clean text as a timing. A refusal suggests only forms that can be read. */
export function parseTiming(text: string): Timing {
  if (ONE_INSTANT.test(text)) return once(text.slice("once ".length));
  try {
    return timings.get(text) ?? timings.keep(text, read(text));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const forms = error.forms.map((form) => form.replace(/ +/g, " ").trim()).filter(isReadable);
    const advice = forms.map((form) => JSON.stringify(form)).join(" or ") || EXAMPLES;
    throw cannotRead(error.code, "a schedule", text, `${error.message}; write ${advice}`);
  }
}

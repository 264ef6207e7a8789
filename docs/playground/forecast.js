// What the page shows, as data. Days and local times are milliseconds on the zone's wall clock.
import { readInstant, Scheduler } from "@everydo/schedule";
import cronstrue from "cronstrue";

export const DAY = 86_400_000;
export const MOST_PER_DAY = 99;
const LISTED = 10;
const LISTED_BEFORE = 3;

/** The last runs of a chain, or why it cannot tell. */
function previousOf(chain) {
  try {
    return { runs: chain.previous(LISTED_BEFORE).map(Number) };
  } catch (error) {
    if (error.code !== "INVALID_CHAIN") throw error;
    return { runs: [], isUnanchored: true };
  }
}

/** A cron line in words, unless it has syntax that cronstrue would get wrong. */
function wordsFor(line) {
  const hasSpecialItemInList = line.split(" ").some((field) => field.includes(",") && /[LW#]/.test(field));
  if (hasSpecialItemInList || /%|#-|L-\d+W/.test(line)) return undefined;
  const options = { use24HourTimeFormat: true, logicalAndDayFields: line.includes("+") };
  try {
    return cronstrue.toString(line.replace("+", ""), options);
  } catch {
    return undefined;
  }
}

/** Reads a schedule as if it were registered at `from`. Throws a `ScheduleError` for bad input. */
export function forecast(text, zone, from) {
  const now = from ? readInstant(from, zone) : Date.now();
  // A fixed clock gives the list and the calendar the same random gaps.
  const clock = { now: () => now, monotonic: () => 0, zone: () => zone, random: () => 0.5, setTimer: () => () => {} };
  const chain = new Scheduler({ clock, zone }).schedule(text);
  const trigger = chain.toTrigger();
  const runs = chain.preview(LISTED).map(Number);
  // The trigger knows nothing of "times", so the last run comes from the preview.
  const times = Number(/ times (\d+)/.exec(String(chain))?.[1] ?? Infinity);
  const last = times <= 1_000_000 ? Number(chain.preview(times).at(-1)) : Infinity;
  const names = new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
  const line = chain.toCron();
  // Of all that follows "in", only a zone does not start with a small letter.
  const lineZone = / in ([A-Z+-][^\s)]*)/.exec(String(chain))?.[1] ?? zone;

  const offsetName = (instant) => names.format(instant).split("GMT")[1] || "+00:00";
  const offsetAt = (instant) =>
    Date.parse("1970-01-01T00:00Z") - Date.parse(`1970-01-01T00:00${offsetName(instant).slice(0, 6)}`);
  const startOf = (day) => readInstant(new Date(day).toISOString().slice(0, 10), zone);

  return {
    text: String(chain),
    now,
    runs,
    previous: previousOf(chain),
    cron: line && { line, words: wordsFor(line), otherZone: lineZone === zone ? undefined : lineZone },
    offsetName,
    localOf: (instant) => instant + offsetAt(instant),
    /** A day's first runs, and by how much the clocks change on it. */
    describeDay(day) {
      const [start, end] = [startOf(day), startOf(day + DAY)];
      const found = [];
      let run = runs[0] === undefined || runs[0] >= start ? runs[0] : trigger.next(start - 1);
      for (
        ;
        typeof run === "number" && run < end && run <= last && found.length <= MOST_PER_DAY;
        run = trigger.next(run)
      )
        found.push(run);
      return { runs: found, change: offsetAt(end - 1) - offsetAt(start - 1) };
    },
  };
}

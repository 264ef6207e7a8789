import { BoundedCache } from "../../time/cache.js";
import { ScheduleError, show } from "../../time/errors.js";
import { DAY, FIRST_INSTANT, mod } from "../../time/units.js";
import type { Zone } from "../../time/zone.js";
import { bounded } from "../bounded.js";
import { calendarTrigger } from "../calendar.js";
import type { LocalTimes } from "../pattern.js";
import { firstFrom } from "../time-rules.js";
import type { Trigger } from "../trigger.js";
import { counted } from "./count.js";
import type { DateValue } from "./dates.js";
import type { Recurrence } from "./recurrence.js";
import { type Series, seriesOf } from "./series.js";

const shared = new WeakMap<Recurrence, BoundedCache<string, RecurrenceTrigger>>();

/** Runs at the wall times of a recurrence. */
export class RecurrenceTrigger implements Trigger {
  readonly #text: string;
  readonly #zone: Zone;
  readonly #series: Series | undefined;
  /** The rule's runs, before any are excluded. */
  readonly #ruled: Trigger | undefined;
  /** Sorted, and without the excluded ones. */
  readonly #added: readonly number[];
  readonly #excludedRuns = new Set<number>();
  readonly #excludedDays = new Set<number>();

  /**
   * @param start The local time that stands for `DTSTART`.
   * @param from The first instant at which the rule's runs count, if that is not the one of `start`.
   */
  constructor({ text, rule, added, excluded }: Recurrence, zone: Zone, start: number | undefined, from?: number) {
    const instantOf = ({ kind, value }: DateValue, timeOfDay: number) =>
      kind === "instant" ? value : zone.toInstant(kind === "date" ? value + timeOfDay : value);
    this.#text = text;
    this.#zone = zone;
    for (const date of excluded) {
      if (date.kind === "date") this.#excludedDays.add(date.value / DAY);
      else this.#excludedRuns.add(instantOf(date, 0));
    }
    this.#added = added
      .map((date) => instantOf(date, mod(start ?? 0, DAY)))
      .filter((run) => !this.#isExcluded(run))
      .sort((a, b) => a - b);
    if (!rule) return;
    const series = seriesOf(rule, start, text);
    const first = from ?? (start !== undefined && series.namesEveryHour ? zone.toInstant(start) : -Infinity);
    const runs = bounded(calendarTrigger(series, zone), first, rule.until ? instantOf(rule.until, DAY - 1) : Infinity);
    this.#series = series;
    this.#ruled = rule.count ? counted(runs, series, zone, rule.count) : runs;
  }

  /** The trigger that all jobs with these values share, and with it what it has counted. It throws if it has no run. */
  static shared(recurrence: Recurrence, zone: Zone, start: number | undefined, from?: number): RecurrenceTrigger {
    const triggers = shared.get(recurrence) ?? new BoundedCache(32);
    shared.set(recurrence, triggers);
    const key = `${zone.name} ${start} ${from}`;
    const known = triggers.get(key);
    if (known && known.#zone === zone) return known;
    const trigger = new RecurrenceTrigger(recurrence, zone, start, from);
    if (recurrence.start === undefined || trigger.next(FIRST_INSTANT - 1) !== null) return triggers.keep(key, trigger);
    const advice = "its UNTIL lies before its first run, or EXDATE drops them all";
    throw new ScheduleError("NEVER_MATCHES", `${show(recurrence.text)} never runs: ${advice}.`);
  }

  next(after: number): number | null {
    const next = Math.min(this.#nextRuled(after), firstFrom(this.#added, Math.floor(after) + 1));
    return next === Infinity ? null : next;
  }

  /** The runs as local times. Those that a clock change moves are as the rule names them. */
  toLocalTimes(): LocalTimes {
    const [series, zone] = [this.#series, this.#zone];
    const added = this.#added.map((run) => zone.toLocal(run)).sort((a, b) => a - b);
    const firstRuled = (local: number): number => {
      for (
        let time = series?.firstFrom(local) ?? Infinity;
        series && time < Infinity;
        time = series.firstFrom(time + 1)
      ) {
        const instant = zone.toInstant(time);
        const run = this.#nextRuled(instant - 1);
        if (run === instant) return time;
        if (run === Infinity) break;
      }
      return Infinity;
    };
    return {
      text: this.#text,
      namesEveryHour: series?.namesEveryHour ?? false,
      firstFrom: (local) => Math.min(firstRuled(local), firstFrom(added, local)),
    };
  }

  toString(): string {
    return `${this.#text} in ${this.#zone.name}`;
  }

  #nextRuled(after: number): number {
    let run = this.#ruled?.next(after) ?? Infinity;
    while (run < Infinity && this.#isExcluded(run)) run = this.#ruled?.next(this.#endOfExclusion(run)) ?? Infinity;
    return run;
  }

  #isExcluded(run: number): boolean {
    return this.#excludedRuns.has(run) || this.#isOnExcludedDay(run);
  }

  #isOnExcludedDay(run: number): boolean {
    return this.#excludedDays.size > 0 && this.#excludedDays.has(Math.floor(this.#zone.toLocal(run) / DAY));
  }

  /** An excluded day is passed over whole. */
  #endOfExclusion(run: number): number {
    if (!this.#isOnExcludedDay(run)) return run;
    const local = this.#zone.toLocal(run);
    return Math.max(run, this.#zone.toInstant(local - mod(local, DAY) + DAY) - 1);
  }
}

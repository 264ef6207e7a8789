import { ScheduleError, show } from "../time/errors.js";
import { DAY, LAST_INSTANT, RAREST_DAY } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import type { LocalTimes } from "./pattern.js";

/** The way in which a run leaves a date that the filters drop. */
export type RollDirection = "forward" | "backward";

/** As far as the filters themselves search, in days. */
const LONGEST_ROLL = RAREST_DAY / DAY;

/** Moves runs off the dates that filters drop. */
export class Roll {
  readonly #isForward: boolean;
  readonly #keeps: (day: number) => boolean;
  readonly #accepts: (day: number) => boolean;
  /** The last two days found that accept moved runs, with none between them. Either may be infinite. */
  #before = 0;
  #after = 0;

  /**
   * @param keeps Whether the runs of a day stay where they are.
   * @param accepts Whether runs may move to a day. It holds only for days that are kept.
   */
  constructor(direction: RollDirection, keeps: (day: number) => boolean, accepts: (day: number) => boolean) {
    this.#isForward = direction === "forward";
    this.#keeps = keeps;
    this.#accepts = accepts;
  }

  /** Where one run ends up. `text` describes it in an error. */
  moveInstant(instant: number, zone: Zone, text: string): number {
    const local = zone.toLocal(instant);
    const day = Math.floor(local / DAY);
    const target = this.#targetOf(day);
    if (!Number.isFinite(target)) throw nowhereToGo(text);
    return target === day ? instant : zone.toInstant(local + (target - day) * DAY);
  }

  /** Where the runs at these local times end up. */
  moveTimes(times: LocalTimes, text: string): LocalTimes {
    return { text, namesEveryHour: times.namesEveryHour, firstFrom: (local) => this.#firstFrom(times, local, text) };
  }

  /** Looks at each day with runs that could end up from `local` until the best one so far. */
  #firstFrom(times: LocalTimes, local: number, text: string): number {
    const today = Math.floor(local / DAY);
    let source = this.#isForward ? Math.max(this.#accepting(today - 1, -1) + 1, today - LONGEST_ROLL) : today;
    let best = Infinity;
    for (let lastSource = LAST_INSTANT / DAY; source <= lastSource; source++) {
      const first = times.firstFrom(source * DAY);
      source = Math.floor(first / DAY);
      if (source > lastSource) break;
      const target = this.#targetOf(source);
      if (!Number.isFinite(target) && this.#accepting(source, 1) === Infinity) {
        if (best === Infinity) throw nowhereToGo(text);
        break;
      }
      if (target < today) continue;
      const run = target === today ? times.firstFrom(local + (source - today) * DAY) : first;
      if (run >= (source + 1) * DAY) continue;
      best = Math.min(best, run + (target - source) * DAY);
      const bestDay = Math.floor(best / DAY);
      lastSource = this.#isForward ? bestDay : Math.min(this.#accepting(bestDay + 1, 1) - 1, bestDay + LONGEST_ROLL);
    }
    return best;
  }

  #targetOf(day: number): number {
    return this.#keeps(day) ? day : this.#accepting(day, this.#isForward ? 1 : -1);
  }

  /** The nearest day that accepts moved runs, from `day` on in one direction. */
  #accepting(day: number, step: 1 | -1): number {
    if (day <= this.#before || day >= this.#after) {
      if (this.#accepts(day)) return day;
      [this.#before, this.#after] = [this.#walk(day, -1), this.#walk(day, 1)];
    }
    return step > 0 ? this.#after : this.#before;
  }

  #walk(from: number, step: 1 | -1): number {
    for (let distance = 1; distance <= LONGEST_ROLL; distance++) {
      if (this.#accepts(from + step * distance)) return from + step * distance;
    }
    return step * Infinity;
  }
}

function nowhereToGo(text: string): ScheduleError {
  const advice = "its filters keep no date to roll to; check .on, .inMonths and .except";
  return new ScheduleError("NEVER_MATCHES", `${show(text)} never runs: ${advice}.`);
}

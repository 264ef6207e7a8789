import { type Month, monthAt, monthIndexOf } from "../time/civil.js";
import { ScheduleError, show } from "../time/errors.js";
import { DAY, LAST_INSTANT, LAST_YEAR, RAREST_DAY } from "../time/units.js";
import { type DayRule, daysIn, everyDay, firstDayIn } from "./day-rules.js";
import { namesEveryHour, type TimeRule } from "./time-rules.js";

/** A month with the mask of its matching days. */
interface Page {
  readonly month: Month;
  readonly days: number;
}

/** A series of local times, which the calendar search turns into instants. */
export interface LocalTimes {
  /** The schedule in the text form. */
  readonly text: string;
  /** Such a series follows the wall clock through a clock change; any other runs each time exactly once. */
  readonly namesEveryHour: boolean;
  /** The first match at or after a local time, or `Infinity`. */
  firstFrom(local: number): number;
}

/** The local times that a calendar chain or a cron line names. It knows no zone, so zones can share it. */
export class Pattern implements LocalTimes {
  readonly text: string;
  readonly namesEveryHour: boolean;
  readonly #days: DayRule;
  readonly #times: TimeRule;
  /** The month last looked at, since the next search mostly starts there. */
  #page: Page | undefined;
  /** The last long search: no day matches from `#gapStart` until `#gapEnd`, which may be `Infinity`. */
  #gapStart = 0;
  #gapEnd = 0;

  constructor(text: string, days: DayRule, times: TimeRule) {
    this.text = text;
    this.namesEveryHour = namesEveryHour(times);
    this.#days = days;
    this.#times = times;
  }

  firstFrom(local: number): number {
    // Midnight first counts as 24:00 of the day before.
    const today = Math.ceil(local / DAY) - 1;
    const time = this.#times(local - today * DAY);
    const day = this.#firstDayFrom(time === Infinity ? today + 1 : today);
    return day * DAY + (day === today ? time : this.#times(0));
  }

  /** Throws unless a match lies at or after a local time, which is the start of the first unit that has runs. */
  assertMatchesFrom(
    local: number,
    cause = "no date fits all of its parts, as with 30 February; check its days against its months",
  ): void {
    if (this.firstFrom(local) !== Infinity) return;
    const advice = local > LAST_INSTANT - RAREST_DAY ? `its first run would fall after the year ${LAST_YEAR}` : cause;
    throw new ScheduleError("NEVER_MATCHES", `${show(this.text)} never runs: ${advice}.`);
  }

  /** Throws unless a day has any matching time. */
  assertHasTimes(): void {
    if (this.#times(0) !== Infinity) return;
    throw new ScheduleError("NEVER_MATCHES", `${show(this.text)} never runs: none of its times lies in its windows.`);
  }

  #firstDayFrom(day: number): number {
    if (this.#days === everyDay) return day;
    if (day >= this.#gapStart && day < this.#gapEnd) return this.#gapEnd;
    const found = this.#search(day);
    if (found - day > 31) {
      this.#gapStart = day;
      this.#gapEnd = found;
    }
    return found;
  }

  #search(day: number): number {
    let page = this.#page;
    if (!page || day < page.month.firstDay || day >= page.month.firstDay + page.month.length)
      page = this.#turnTo(monthIndexOf(day));
    for (; page.month.year <= LAST_YEAR; page = this.#turnTo(page.month.index + 1)) {
      const days = page.days & (-1 << Math.max(day - page.month.firstDay, 0));
      if (days !== 0) return firstDayIn(page.month, days);
    }
    return Infinity;
  }

  #turnTo(index: number): Page {
    const month = monthAt(index);
    this.#page = { month, days: daysIn(month, this.#days) };
    return this.#page;
  }
}

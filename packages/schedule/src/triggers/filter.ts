import { DAY } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import type { Trigger } from "./trigger.js";

/** A part of each day, both ends inclusive. It wraps midnight if `from` is later than `to`. */
export type Window = readonly [from: number, to: number];

/** Which local dates and times are kept. */
export interface Filter {
  readonly zone: Zone;
  /** None keeps the whole day. */
  readonly windows: readonly Window[];
  readonly keepsDay: (day: number) => boolean;
  /** The filter's steps in the text form. */
  readonly text: string;
}

/** A trigger that has filters, or holds others that may. They also limit how late one of its runs may start. */
export interface FilteredTrigger extends Trigger {
  /** The filters that a run has passed: one list for each member of a union that has the run. */
  filtersOf(run: number): readonly (readonly Filter[])[];
}

const UNFILTERED = [[]];

/** {@link FilteredTrigger.filtersOf} for any trigger. */
export function filtersOf(trigger: Trigger, run: number): readonly (readonly Filter[])[] {
  const lists = (trigger as Partial<FilteredTrigger>).filtersOf?.(run);
  return lists?.length ? lists : UNFILTERED;
}

/** Whether a window holds a time of day. Midnight is also 24:00. */
export function isInside([from, to]: Window, time: number): boolean {
  return (from <= to ? time >= from && time <= to : time >= from || time <= to) || (time === 0 && to === DAY);
}

/** The last time of this day that a window holds without a break after `time`, which is inside it. */
function endOf([from, to]: Window, time: number): number {
  if (time < from) return to === DAY ? time : to;
  return from > to ? DAY - 1 : Math.min(to, DAY - 1);
}

/** The last instant up to `limit` that a filter keeps without a break from `start`. It is earlier if `start` is dropped. */
function endOfStretch({ zone, windows, keepsDay }: Filter, start: number, limit: number): number {
  let instant = start;
  while (instant <= limit) {
    const local = zone.toLocal(instant);
    const day = Math.floor(local / DAY);
    const time = local - day * DAY;
    const ends = windows.filter((window) => isInside(window, time)).map((window) => endOf(window, time));
    if (!keepsDay(day) || (windows.length > 0 && ends.length === 0)) return instant - 1;
    const next = instant + (windows.length > 0 ? Math.max(...ends) : DAY - 1) - time + 1;
    const change = zone.changeNear(instant).at;
    instant = change > instant ? Math.min(change, next) : next;
  }
  return limit;
}

/** The latest start, up to `limit`, that keeps a run within the stretch of time that its filters allow. */
export function latestStart(trigger: Trigger, run: number, limit: number): number {
  const ends = filtersOf(trigger, run).map((filters) =>
    filters.reduce((end, filter) => endOfStretch(filter, run, end), limit),
  );
  return Math.max(...ends);
}

/** Whether an instant lies in the daily windows that a run is limited to, on a date that they apply to. */
export function isInWindows(trigger: Trigger, run: number, instant: number): boolean {
  return filtersOf(trigger, run).some((filters) =>
    filters.every((filter) => filter.windows.length === 0 || endOfStretch(filter, instant, instant) === instant),
  );
}

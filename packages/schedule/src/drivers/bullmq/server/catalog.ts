import { LAST_INSTANT } from "../../../time/units.js";

// The catalog is one sorted list with an entry for each job: its section, its time and its id, as one text. So a section
// can be read or counted in the order of time. Beside each entry stands the revision that it was made from. An earlier
// release writes jobs and leaves the catalog alone, and such a job is "unfiled" until somebody files it.

const TIME_LENGTH = LAST_INSTANT.toString(36).length;

/** Sorts after every character of a time or an id. */
export const END = "~";

/** Where a job is to be found. It follows from the job's data. */
export interface Filing {
  /** Letters, digits, `-` and `_`. No section's name begins with another's. */
  readonly section: string;
  /** A whole number from 0 to {@link LAST_INSTANT}. */
  readonly time: number;
  /** All the indexes that it is in. */
  readonly indexes: readonly string[];
  /** The time from which BullMQ's `clean` counts its age. */
  readonly timestamp: number;
}

/** A job as it was read. The revision of a job that was not there is empty. */
export interface Seen {
  readonly id: string;
  readonly revision: string;
}

/** Some ids, and where the next ones are, if there may be any. */
export interface Page {
  readonly ids: readonly string[];
  readonly next: string | undefined;
}

/** The sorted list of a queue's jobs, and the repair of what others have written. */
export interface Catalog {
  /** About `size` ids of these sections, by time. An id comes at least once, unless its time has become earlier. */
  page(sections: readonly string[], from: string | undefined, size: number): Promise<Page>;
  /** The ids of unfiled jobs. Each page is to be filed before the next is asked for. */
  unfiled(from: string | undefined, size: number): Promise<Page>;
  /** Files those of these jobs that are still unfiled. One that has changed since it was seen can be found, and stays unfiled. */
  file(jobs: readonly (Seen & Filing)[]): Promise<void>;
  /** Takes jobs out of an index, unless they have changed since they were seen. */
  drop(index: string, jobs: readonly Seen[]): Promise<void>;
}

/** What a job's entry begins with. Its id follows. */
export function keyOf({ section, time }: Filing): string {
  return section + time.toString(36).padStart(TIME_LENGTH, "0");
}

/** The page for entries that are sorted, and have been cut off after their section. */
export function pageOf(entries: readonly string[], size: number): Page {
  const next = entries.length === size ? entries.at(-1) + END : undefined;
  return { ids: entries.map((entry) => entry.slice(TIME_LENGTH)), next };
}

import type { ScheduleErrorCode } from "../../time/errors.js";
import type { MonthDay } from "../../time/read/days.js";
import type { Timing } from "../timing.js";

/** Days of the month, with the months that were named for them. */
export interface DayGroup {
  readonly days: readonly MonthDay[];
  readonly months?: readonly number[];
  /** What the days are counted in, if the text says so: "of the month". */
  readonly of?: "month" | "year";
  /** Written as "12-25", which in a month would be a range. */
  readonly isNumeric?: boolean;
}

/** A part of the day that decides between am and pm. */
export type DayPart = "morning" | "afternoon" | "evening" | "night";

/** What one clause says. Values that a step's own reader checks stay text. */
export type Meaning =
  /** `frequency` is the 2 of "twice a day". */
  | { readonly kind: "start"; readonly timing: Timing; readonly frequency?: number }
  | { readonly kind: "date"; readonly date: string }
  | { readonly kind: "weekdays"; readonly weekdays: string }
  | { readonly kind: "days"; readonly groups: readonly DayGroup[] }
  | { readonly kind: "months"; readonly months: readonly number[] }
  | { readonly kind: "times"; readonly times: readonly string[] }
  | { readonly kind: "dayPart"; readonly part: DayPart }
  /** Times within each hour or minute, as `.at` takes them. */
  | { readonly kind: "offsets"; readonly unit: "hour" | "minute"; readonly times: readonly string[] }
  /** The first second of each minute, or minute of each hour, that has a run. */
  | { readonly kind: "countsFrom"; readonly unit: "second" | "minute"; readonly first: number }
  /** `word` is "between", "from" or "except"; "after" or "before" if it names only one end; or else empty. */
  | { readonly kind: "window"; readonly word: string; readonly from: string; readonly to: string }
  | { readonly kind: "except"; readonly dates: string }
  /** With `isWholeDay`, an end that has no time takes in its day: "to June 30, 2027". */
  | { readonly kind: "starting" | "until"; readonly when: string; readonly isWholeDay?: boolean }
  /** A step that means the same beside any other clause. */
  | { readonly kind: "step"; readonly apply: (timing: Timing) => Timing };

/** What a rule of the grammar gives: `undefined` if the text is not of its kind. */
export type Found = Meaning | readonly Meaning[] | undefined;

/** A meaning with its place in the text. One phrase may have two: "every other monday" is a period and a weekday. */
export type Clause = Meaning & {
  /** As typed. */
  readonly text: string;
  /** Where it starts in its sentence. */
  readonly offset: number;
  /** What joins it to the clause before. */
  readonly link: "and" | "," | "";
};

/** The clauses of one schedule, which is a whole text or a member of "any of". */
export interface Sentence {
  readonly text: string;
  readonly clauses: readonly Clause[];
}

/** The clauses of one kind. */
export function clausesOf<Kind extends Clause["kind"]>({ clauses }: Sentence, kind: Kind): (Clause & { kind: Kind })[] {
  return clauses.filter((clause): clause is Clause & { kind: Kind } => clause.kind === kind);
}

/** A sentence's text with other words in place of one clause. */
export function reword({ text }: Sentence, clause: Clause, words: string): string {
  return `${text.slice(0, clause.offset)}${words}${text.slice(clause.offset + clause.text.length)}`.trim();
}

/** A sentence in which `kept` has the meaning of itself and `dropped` together. */
export function merge({ text, clauses }: Sentence, kept: Clause, dropped: Clause, meaning: Meaning): Sentence {
  const merged = { ...meaning, text: kept.text, offset: kept.offset, link: kept.link };
  return {
    text,
    clauses: clauses.filter((clause) => clause !== dropped).map((clause) => (clause === kept ? merged : clause)),
  };
}

/** The clause for a start, if there is one. */
export function start(timing: Timing | undefined): Meaning | undefined {
  return timing && { kind: "start", timing };
}

/** Whether a start is "every day". */
export function isDaily({ start }: Timing): boolean {
  return start.kind === "every" && start.unit === "day" && start.count === 1 && start.upTo === undefined;
}

/** Thrown for text that is refused. `parseTiming` turns it into a `ScheduleError`. */
export class Refusal extends Error {
  /** Whole schedules that say what the writer may have meant. */
  readonly forms: readonly string[];
  readonly code: ScheduleErrorCode;

  constructor(cause: string, forms: readonly string[] = [], code: ScheduleErrorCode = "INVALID_TEXT") {
    super(cause);
    this.forms = forms;
    this.code = code;
  }
}

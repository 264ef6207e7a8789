import type { Chain } from "./chain-types.js";

/** What may follow `every(10)`: a unit in the plural. */
export interface NeedsUnit {
  /** Elapsed time. */
  readonly milliseconds: Chain<"milliseconds">;
  /** Elapsed time. */
  readonly seconds: Chain<"seconds">;
  /** Elapsed time. */
  readonly minutes: Chain<"minutes">;
  /** Elapsed time. */
  readonly hours: Chain<"hours">;
  /** Wall time: it keeps its time of day through a clock change. */
  readonly days: Chain<"days">;
  /** Wall time. Weeks start on Monday. */
  readonly weeks: Chain<"weeks">;
  /** Wall time. A day that a month lacks becomes its last. */
  readonly months: Chain<"months">;
  /** Wall time. */
  readonly years: Chain<"years">;
}

type Singular<Plural> = Plural extends `${infer Unit}s` ? Unit : never;
type WithSingulars<Units> = Units & { readonly [Plural in keyof Units as Singular<Plural>]: Units[Plural] };
type DayName =
  "monday" | "tuesday" | "wednesday" | "thursday" | "friday" | "saturday" | "sunday" | "weekday" | "weekend";

/** What may follow `every(n)`. */
export interface NeedsUnitOrRange extends NeedsUnit {
  /** Makes each gap a random whole number of units, up to and including `most`. */
  to(most: number): NeedsUnit;
}

/** What may follow `every()`. */
export interface NeedsUnitOrDay
  extends WithSingulars<NeedsUnit>,
    NeedsUnitOrRange,
    Readonly<Record<DayName, Chain<"weeks">>> {}

/** What may follow `after(n)`. */
export type NeedsUnitOfWait = { readonly [Plural in keyof NeedsUnit]: Chain<"once"> };

/** What may follow `after(1)`. */
export type NeedsUnitOfSingleWait = WithSingulars<NeedsUnitOfWait>;

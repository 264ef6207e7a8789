import type { Job, Run, Schedule, Task } from "../api/job.js";
import type { Duration } from "../time/read/duration.js";
import type { DatePredicate } from "../time/read/exception.js";
import type { When } from "../time/read/moment.js";
import type { Trigger } from "../triggers/trigger.js";
import type { MissedOptions, RetryOptions } from "./policies.js";

type Elapsed = "milliseconds" | "seconds" | "minutes" | "hours";
type Calendar = "days" | "weeks" | "months" | "years";

/** How a chain began, which decides the steps that it takes. */
export type ChainKind = Elapsed | Calendar | "cron" | "rrule" | "once" | "trigger" | "continuous";

/** As the type of `this`, it makes a misplaced step a compile error that reads as `Advice`. */
type Needs<Kind, Allowed, Advice extends string> = Kind extends Allowed ? unknown : Advice;
type Repeats<Kind> = Needs<Kind, Exclude<ChainKind, "once">, "once() and after() run once: use every() to repeat">;

type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
type UpTo23 = Digit | `${0 | 1}${Digit}` | `2${0 | 1 | 2 | 3}`;
type UpTo59 = Digit | `${0 | 1 | 2 | 3 | 4 | 5}${Digit}`;
type IsDigits<Text> = Text extends Digit ? true : Text extends `${Digit}${infer Rest}` ? IsDigits<Rest> : false;

type InRange<Kind, Left, Right, Time> = Kind extends "minutes"
  ? "minutes take .at(':SS'); to begin at a time of day, use .starting('HH:MM')"
  : Kind extends "hours"
    ? [Left, Right] extends [UpTo59, UpTo59]
      ? Time
      : "hours take .at(':MM') or .at('MM:SS'), with numbers up to 59"
    : [Left, Right] extends [UpTo23, UpTo59] | ["24", "00"]
      ? Time
      : "a time of day is 'HH:MM', from '00:00' to '24:00'";

/** A `digits:digits` literal is checked when it compiles, and any other text when it runs. */
type Checked<Kind, Time> = Time extends `${infer Left}:${infer Right}`
  ? [IsDigits<Left>, IsDigits<Right>] extends [true, true]
    ? InRange<Kind, Left, Right, Time>
    : Time
  : Time;

type Day<Kind> = Kind extends "months" ? number | string : string;

/** A schedule being built. Each step gives a new chain, so a half-built one can be kept and reused. */
export interface Chain<Kind extends ChainKind = ChainKind, State = unknown> extends Schedule, AsyncIterable<Date> {
  /**
   * The time within each unit. Minutes: `":SS"`. Hours: `":MM"` or `"MM:SS"`. Days and longer: `"HH:MM"` or
   * `"HH:MM:SS"`. An array, or a repeat of the step, gives several.
   *
   * @example every(10).minutes.at(":17") // 10 minutes apart, at second 17
   */
  at<Time extends string>(
    this: Needs<Kind, "minutes" | "hours" | Calendar, ".at() needs every() with minutes or a longer unit">,
    time: Checked<Kind, Time> | readonly Checked<Kind, Time>[],
    zone?: string,
  ): Chain<Kind, State>;
  /**
   * The days. Weeks: `"mon"`, `"mon-fri"`. Months: `15`, `"last"`, `"3rd fri"`, `"2nd last fri"`, `"last weekday"`.
   * Years: `"12-25"`. On any other chain it keeps only the runs on these weekdays.
   */
  on(...days: (Day<Kind> | readonly Day<Kind>[])[]): Chain<Kind, State>;
  /** Keeps the runs in these months: `"nov"`, `11`, or a range such as `"nov-feb"`. */
  inMonths(...months: (number | string | readonly (number | string)[])[]): Chain<Kind, State>;
  /** The zone, such as `"Europe/Berlin"`. Default: the scheduler's. */
  in(zone: string): Chain<Kind, State>;
  /** Lines the period up with the clock: `every(20).minutes.aligned()` runs at :00, :20 and :40. */
  aligned(
    this: Needs<Kind, Elapsed | Calendar, ".aligned() needs a period, as in every(20).minutes">,
  ): Chain<Kind, State>;
  /** No run comes before it, and periods count from it. It may lie in the past, or be a time of day (today). */
  starting(this: Repeats<Kind>, when: When): Chain<Kind, State>;
  /** No run is scheduled after it. Also takes a time of day (today) or a duration; a bare number is an instant. */
  until(end: When | Duration): Chain<Kind, State>;
  /**
   * Counts the period from `from` each day, on the wall clock, up to and including `to`. The window may wrap
   * midnight; repeat the step for more windows.
   *
   * @example every(5).hours.during("08:00", "18:00") // 08:00, 13:00 and 18:00
   */
  during<From extends string, To extends string>(
    this: Needs<
      Kind,
      "seconds" | "minutes" | "hours",
      ".during() needs seconds, minutes or hours: to filter, use .between()"
    >,
    from: Checked<"days", From>,
    to: Checked<"days", To>,
  ): Chain<Kind, State>;
  /** Keeps the runs in this daily window, both ends inclusive. It may wrap midnight; repeat it for more windows. */
  between<From extends string, To extends string>(
    from: Checked<"days", From>,
    to: Checked<"days", To>,
  ): Chain<Kind, State>;
  /** Drops the runs on these local dates: `"2027-12-24"`, `"12-25"` (each year), `"sun"`, `"jul"`, or a predicate's choice. */
  except(...dates: (When | DatePredicate | Iterable<When>)[]): Chain<Kind, State>;
  /**
   * Moves a run on a date that the filters drop to the nearest date that they keep, at the same time of day.
   *
   * @example every().month.on("first business day").at("09:00").except("01-01").roll("forward")
   */
  roll(
    this: Needs<
      Kind,
      Calendar | "cron" | "rrule" | "once",
      ".roll() needs days or a longer unit, cron(), rrule() or once()"
    >,
    direction: "forward" | "backward",
  ): Chain<Kind, State>;
  /** Ends the job after so many scheduled runs. Skipped runs, retries and `runNow()` don't count. */
  times(this: Repeats<Kind>, count: number): Chain<Kind, State>;
  /** One run at once, then the schedule. */
  immediately(this: Repeats<Kind>): Chain<Kind, State>;
  /** Delays each run by a random part of this duration. The grid stays put. */
  jitter(duration: Duration): Chain<Kind, State>;
  /** Counts each period from the end of the last run. */
  afterCompletion(
    this: Needs<Kind, Elapsed, ".afterCompletion() needs every() with hours or a shorter unit">,
  ): Chain<Kind, State>;

  /** For a run that is due while the job is running: skip it (default), run once more afterwards, or allow so many at a time. */
  overlap(policy: "skip" | "queue" | number): Chain<Kind, State>;
  /** For late runs: one for all of them (default), each in order, or one only if it fell due within the grace. */
  missed(policy: "once" | "all" | "skip", options?: MissedOptions): Chain<Kind, State>;
  /** Aborts the signal, fails the attempt and frees its place after this long. Default: no limit. */
  timeout(duration: Duration): Chain<Kind, State>;
  /** So many more attempts after a failure, backing off from 1 second by a factor of 2. Default: none. */
  retry(retries: number, options?: RetryOptions): Chain<Kind, State>;
  /** Higher goes first, among jobs due together or waiting for `concurrency`. Default: 0. */
  priority(priority: number): Chain<Kind, State>;
  /** Names the job. A second job with the name replaces the first, and stores keep jobs by name. */
  named(name: string): Chain<Kind, State>;
  /** Adds tags, for `getJobs`, `clear` and `nextRun`. */
  tag(...tags: string[]): Chain<Kind, State>;
  /** Gives the job a mutable `run.state`, which starts as a copy of `initial` and is kept between runs. */
  state<Initial>(initial: Initial): Chain<Kind, Initial>;

  /** Registers a function that gets the {@link Run}. */
  do(work: (run: Run<State>) => unknown): Job;
  /** Registers a task with its payload. With a store or an engine, the job outlives the process. */
  do<Payload>(
    task: Task<Payload>,
    ...payload: undefined extends Payload ? [payload?: NoInfer<Payload>] : [payload: NoInfer<Payload>]
  ): Job;
  /** Registers a function that gets exactly these arguments. */
  do<Args extends [unknown, ...unknown[]]>(work: (...args: Args) => unknown, ...args: Args): Job;
  /**
   * Makes a job from data, in any process, and gives it once it is stored. The process need not start.
   * Bad input and a failed SQLite write throw at once.
   */
  enqueue<Payload>(
    task: Task<Payload>,
    ...payload: undefined extends Payload ? [payload?: NoInfer<Payload>] : [payload: NoInfer<Payload>]
  ): Promise<Job>;
  /** The same, by the task's name, for a process that does not define the task. */
  enqueue(task: string, payload?: unknown): Promise<Job>;
  /** The next runs (fewer if the schedule ends), as if it were registered at `from`. Default: now. */
  preview(count: number, from?: When): Date[];
  /**
   * The last runs before `from` (fewer if the schedule began later), latest first. Default: now.
   * The chain must be anchored: its runs must not depend on when it is registered.
   */
  previous(count: number, from?: When): Date[];
  /** Whether a run is scheduled at exactly this instant. The chain must be anchored, as for {@link previous}. */
  matches(when: When): boolean;
  /** The runs after `from`, up to and including `to`, each found when it is read. The chain must be anchored. */
  occurrences(from: When, to: When): Iterable<Date>;
  /** A cron line with exactly these runs in the job's zone, in five plain fields where they suffice, if there is one. */
  toCron(): string | undefined;
  /** The trigger that it compiles to, as if it were registered at `from`. Default: now. */
  toTrigger(from?: When): Trigger;
  /** The timing steps in the text form, which `schedule(text)` reads back. */
  toString(): string;
  /** The same text, for `JSON.stringify`. */
  toJSON(): string;
}

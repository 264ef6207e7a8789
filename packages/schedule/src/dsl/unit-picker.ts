import { WEEKDAYS } from "../time/civil.js";
import { ScheduleError, show } from "../time/errors.js";
import { UNIT_LENGTH, type Unit } from "../time/units.js";
import { Builder, type ChainOwner } from "./builder.js";
import { NO_POLICY } from "./policy.js";
import { type Count, checkUpperCount, formatCount, period } from "./starts.js";

/** `every(n)` or `after(n)` at run time, waiting for its unit. */
export class UnitPicker implements Count {
  readonly kind: Count["kind"];
  readonly count: number;
  readonly upTo: number | undefined;
  readonly #owner: ChainOwner;

  constructor(owner: ChainOwner, kind: Count["kind"], count: number, upTo: number | undefined) {
    this.#owner = owner;
    this.kind = kind;
    this.count = count;
    this.upTo = upTo;
  }

  to(most: unknown): UnitPicker {
    return new UnitPicker(this.#owner, this.kind, this.count, checkUpperCount(this, most));
  }

  #plural(unit: Unit): Builder {
    return new Builder(this.#owner, period(this.kind, this.count, this.upTo, unit), NO_POLICY);
  }

  #singular(unit: Unit): Builder {
    if (this.count !== 1 || this.upTo !== undefined) throw this.#refuse(unit, `write .${unit}s`);
    return this.#plural(unit);
  }

  #day(name: string): Builder {
    if (this.kind === "after") throw this.#refuse(name, `write every().${name}.times(1)`);
    if (this.count !== 1 || this.upTo !== undefined) throw this.#refuse(name, `write .weeks.on(${show(name)})`);
    return this.#plural("week").on(name);
  }

  #refuse(word: string, advice: string): ScheduleError {
    return new ScheduleError("INVALID_CHAIN", `.${word} cannot follow ${formatCount(this)}: ${advice}.`);
  }

  static {
    const steps = Object.getOwnPropertyNames(Builder.prototype).filter(
      (name) => !(name in Object.prototype) && name !== "toJSON",
    );
    const define = (name: string, get: (this: UnitPicker) => Builder): void => {
      Object.defineProperty(UnitPicker.prototype, name, { get });
      Object.defineProperty(Builder.prototype, name, {
        get(this: Builder) {
          throw new ScheduleError(
            "INVALID_CHAIN",
            `.${name} cannot follow ${show(String(this))}: a chain has one unit; for days, use .on().`,
          );
        },
      });
    };
    for (const unit of Object.keys(UNIT_LENGTH) as Unit[]) {
      define(unit, function () {
        return this.#singular(unit);
      });
      define(`${unit}s`, function () {
        return this.#plural(unit);
      });
    }
    for (const name of [...WEEKDAYS, "weekday", "weekend"]) {
      define(name, function () {
        return this.#day(name);
      });
    }
    for (const name of steps) {
      Object.defineProperty(UnitPicker.prototype, name, {
        value(this: UnitPicker) {
          throw this.#refuse(`${name}()`, "it needs a unit first, such as .seconds");
        },
      });
    }
  }
}

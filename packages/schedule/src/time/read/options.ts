import { cannotRead, ScheduleError, show } from "../errors.js";

/** Checks an options object, so that a misspelt option is refused and not ignored. `advise` may add to that error. */
export function readOptions<Options extends object>(
  options: Options | undefined,
  what: string,
  known: readonly (keyof Options & string)[],
  advise?: (key: string, value: unknown) => string | undefined,
): Partial<Options> {
  if (options === undefined) return {};
  const form = `write { ${known.join(", ")} }`;
  if (typeof options !== "object" || options === null)
    throw cannotRead("INVALID_ARGUMENT", `options of ${what}`, options, `it is not an object; ${form}`);
  const unknown = Object.keys(options).find((key) => !(known as readonly string[]).includes(key));
  if (unknown === undefined) return options;
  const cause = `${show(unknown)} is not one of them; ${advise?.(unknown, options[unknown as keyof Options]) ?? form}`;
  throw new ScheduleError("INVALID_ARGUMENT", `Cannot read the options of ${what}: ${cause}.`);
}

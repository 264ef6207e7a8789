import { cannotRead, show } from "../errors.js";

/** Checks an options object, so that a misspelt option is refused and not ignored. */
export function readOptions<Options extends object>(
  options: Options | undefined,
  what: string,
  known: readonly (keyof Options & string)[],
): Partial<Options> {
  if (options === undefined) return {};
  const refuse = (cause: string) =>
    cannotRead("INVALID_ARGUMENT", `options of ${what}`, options, `${cause}; write { ${known.join(", ")} }`);
  if (typeof options !== "object" || options === null) throw refuse("it is not an object");
  const unknown = Object.keys(options).find((key) => !(known as readonly string[]).includes(key));
  if (unknown !== undefined) throw refuse(`${show(unknown)} is not one of them`);
  return options;
}

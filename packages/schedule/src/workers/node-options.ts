import type { Isolation } from "./messages.js";

const ABOUT_SCRIPT = /^(?:-e|-p|-pe|--eval|--print|--input-type)(?:=|$)/;
const ABOUT_MODULES =
  /^(?:-r|-C|--(?:require|import|conditions|(?:experimental-)?loader|enable-source-maps|experimental-\w+-types))(?:=|$)/;

/** This process's Node options, each with its value. */
function ownOptions(): [string, ...string[]][] {
  const options: [string, ...string[]][] = [];
  for (const word of process.execArgv) {
    const last = options.at(-1);
    if (last && !word.startsWith("-")) last.push(word);
    else options.push([word]);
  }
  return options;
}

/** The Node options for a worker: the parent's, without those that say what to run. `undefined` lets a thread inherit. */
export function optionsFor(isolation: Isolation): string[] | undefined {
  const options = ownOptions();
  if (isolation === "process")
    return options.filter(([name]) => !ABOUT_SCRIPT.test(name) && !name.startsWith("--test")).flat();
  if (!options.some(([name]) => ABOUT_SCRIPT.test(name))) return undefined;
  // A thread refuses to be given options that hold for a whole process.
  return options.filter(([name]) => ABOUT_MODULES.test(name)).flat();
}

import { createRequire } from "node:module";
import { ScheduleError } from "./time/errors.js";

/** Loads CommonJS modules from where this package is installed. */
export const requirePeer: NodeJS.Require = createRequire(import.meta.url);

/** Throws unless an optional peer is installed. `install` is what to pass to `npm install`. */
export function assertPeer(name: string, entry: string, install: string): void {
  try {
    requirePeer.resolve(name);
  } catch (cause) {
    throw new ScheduleError(
      "MISSING_PEER",
      `@everydo/schedule/${entry} needs the package "${name}": run npm install ${install}`,
      { cause },
    );
  }
}

import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ScheduleError } from "../time/errors.js";

/** The path of the file that each worker runs. It lies beside this entry, unless a bundler has moved one of them. */
export function findWorkerFile(): string {
  if (/^file:.*\/workers\.[cm]js(?:\?|$)/.test(import.meta.url)) {
    const { href } = new URL("./worker.mjs", import.meta.url);
    // Turbopack and webpack point this URL at a renamed copy, which lacks the files that it imports.
    if (/^file:.*\/worker\.mjs$/.test(href) && existsSync(fileURLToPath(href))) return fileURLToPath(href);
  }
  throw new ScheduleError(
    "WORKER_FAILED",
    "@everydo/schedule/workers cannot be bundled, since its workers load files of the package from the disk. " +
      'Keep the package out of the bundle: in Next.js with serverExternalPackages: ["@everydo/schedule"], ' +
      "in esbuild with --external:@everydo/schedule, and in webpack with externals.",
  );
}

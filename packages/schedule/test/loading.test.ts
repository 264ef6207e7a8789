import { execFileSync } from "node:child_process";
import { cpSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { scratchFile } from "./support/processes";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));

// pnpm's NODE_PATH would lead to all of the workspace's packages.
const env = { ...process.env, NODE_PATH: "" };
const outputOf = (code, cwd = PACKAGE) =>
  execFileSync(process.execPath, { input: code, cwd, env, encoding: "utf8" }).trim();

/** The folder of an app that has real copies of the package and its dependencies. */
function installedApp() {
  const app = dirname(scratchFile());
  for (const part of ["dist", "package.json"])
    cpSync(join(PACKAGE, part), join(app, "node_modules/@everydo/schedule", part), { recursive: true });
  for (const name of ["luxon", "cron-parser"])
    cpSync(realpathSync(join(PACKAGE, "node_modules", name)), join(app, "node_modules", name), { recursive: true });
  return app;
}

describe.each(["import", "require"])("after %s, with node_modules removed", (load) => {
  /** Loads some entries, removes all packages as a deploy in place may, and then runs `use`. */
  const outputAfterRemoval = (entries, use) =>
    outputOf(
      `(async () => {
        const lib = {};
        for (const entry of ${JSON.stringify(entries)}) Object.assign(lib, await ${load}("@everydo/schedule" + entry));
        require("node:fs").rmSync("node_modules", { recursive: true });
        ${use}
      })();`,
      installedApp(),
    );

  test("each kind of schedule can still be read, asked and run", () => {
    const use = `const job = lib.schedule("every weekday at 9am in Europe/Berlin").retry(1).timeout("PT5M").do(() => {});
      job.reschedule(lib.cron("5/15 * * * *").except("12-25"));
      const rule = lib.rrule("DTSTART:20270105T090000Z\\nRRULE:FREQ=DAILY");
      await lib.after(0).seconds.enqueue(lib.defaultScheduler.task("note", (text) => console.log(text)), "ran");
      await lib.runPending();
      console.log(rule.previous(1, "2027-02-01T00:00Z")[0].toISOString(), lib.every().day.at("09:00").toCron());`;
    expect(outputAfterRemoval([""], use)).toBe("ran\n2027-01-31T09:00:00.000Z 0 9 * * *");
  });

  test.runIf(available.SQLite)("a store still opens, and runs what is enqueued", () => {
    const connect = process.getBuiltinModule("node:sqlite")
      ? 'require("node:sqlite").DatabaseSync'
      : `require(${JSON.stringify(createRequire(import.meta.url).resolve("better-sqlite3"))})`;
    const use = `const scheduler = new lib.Scheduler({ store: lib.sqliteStore(new (${connect})(":memory:")) });
      await scheduler.after(0).seconds.enqueue(scheduler.task("note", (text) => console.log(text)), "ran");
      await scheduler.runPending();`;
    expect(outputAfterRemoval(["", "/sqlite"], use)).toBe("ran");
  });
});

/** A browser bundle's text. Without a tsconfig of its own, esbuild would follow the workspace's to the source. */
function bundle(contents) {
  const settings = { bundle: true, minify: true, write: false, tsconfigRaw: {} };
  const { outputFiles, warnings } = buildSync({ stdin: { contents, resolveDir: PACKAGE }, ...settings });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

test("a browser bundle of every and start works, and has at most 70 kB gzipped", () => {
  const text = bundle(`import { every, start } from "@everydo/schedule";
    every(20).milliseconds.times(2).do(({ attempt }) => console.log(attempt));
    start();`);
  expect(outputOf(text)).toBe("1\n1");
  expect(gzipSync(text).length).toBeLessThanOrEqual(70_000);
});

test("a browser bundle that both imports and requires the package has one default scheduler", () => {
  const text = bundle(`import { start } from "@everydo/schedule";
    const { after, cancelJob, defaultScheduler } = require("@everydo/schedule");
    after(1).millisecond.do(() => console.log("kept"));
    cancelJob(defaultScheduler.after(1).millisecond.do(() => console.log("cancelled")));
    start();`);
  expect(outputOf(text)).toBe("kept");
});

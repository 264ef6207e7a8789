import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** The test files that start a child process: by themselves, or with `launch` from the tests' support. */
function filesWithProcesses() {
  return readdirSync("packages")
    .map((name) => `packages/${name}/test`)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((file) => file.endsWith(".test.ts") && /node:child_process|\blaunch\(/.test(readFileSync(file, "utf8")));
}

/** Leaves out those files, and has the tests take the servers to be missing. */
const quick = () => ({
  exclude: filesWithProcesses(),
  env: { EVERYDO_TEST_QUICK: "1" },
  // No server needs a core, and some tests wait for real deadlines. A fresh process for each file would double the time.
  maxWorkers: availableParallelism() + 1,
  isolate: false,
});

export default defineConfig(({ mode }) => ({
  // Standard decorators and `using` are compiled away, since Node 20 has neither.
  oxc: { target: "es2022" },
  test: {
    include: ["packages/*/test/**/*.test.ts"],
    ...(mode === "quick" && quick()),
    // The tests load the built packages as Node does for users.
    server: { deps: { external: [/\/dist\//] } },
    // The concurrent tests only wait for real deadlines.
    maxConcurrency: 32,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    globalSetup: "packages/schedule/test/support/report-missing.ts",
  },
}));

import { defineConfig } from "vitest/config";

export default defineConfig({
  // Standard decorators and `using` are compiled away, since Node 20 has neither.
  oxc: { target: "es2022" },
  test: {
    include: ["packages/*/test/**/*.test.ts"],
    // The tests load the built packages as Node does for users.
    server: { deps: { external: [/\/dist\//] } },
    // The concurrent tests only wait for real deadlines.
    maxConcurrency: 32,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    globalSetup: "packages/schedule/test/support/report-missing.ts",
  },
});

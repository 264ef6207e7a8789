// Bundles server.js as CommonJS and as ESM.
import assert from "node:assert/strict";
import { promisify } from "node:util";
import webpack from "webpack";

for (const [filename, module] of [
  ["server.cjs", false],
  ["server.mjs", true],
]) {
  const stats = await promisify(webpack)({
    mode: "production",
    target: "node20",
    entry: "./server.js",
    optimization: { minimize: false },
    experiments: { outputModule: module },
    output: { filename, module },
  });
  assert.ok(!stats.hasErrors(), stats.toString("errors-only"));
}

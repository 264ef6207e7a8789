// Bundles an app's smoke test for browsers, runs it in Chromium, and prints the bundle sizes: node browser-bundle.mjs <app>
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { launchChromium } from "./browser.mjs";

function bundle(contents, external = []) {
  const stdin = { contents, resolveDir: process.argv[2] };
  return buildSync({ stdin, external, bundle: true, minify: true, format: "esm", write: false }).outputFiles[0].text;
}

const browser = await launchChromium();
try {
  const page = await browser.newPage();
  const verdict = new Promise((resolve, reject) => page.on("console", resolve).on("pageerror", reject));
  await page.addScriptTag({ type: "module", content: bundle('import "./smoke.mjs";') });
  assert.match((await verdict).text(), /^ok/);
} finally {
  await browser.close();
}

for (const names of ["{ every, start }", "*"]) {
  for (const [what, external] of Object.entries({ with: [], without: ["luxon", "cron-parser"] })) {
    const code = bundle(`export ${names} from "@everydo/schedule";`, external);
    const [minified, gzipped] = [Buffer.byteLength(code), gzipSync(code).length].map((bytes) =>
      Math.round(bytes / 1000),
    );
    console.log(`export ${names}, ${what} luxon and cron-parser: ${minified} kB minified, ${gzipped} kB gzipped`);
  }
}

// Writes each TypeScript and JavaScript snippet of the docs into a folder, for the compiler:
// node snippets.mjs <folder> [page]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** These need libraries of their own, so their checks ask for them by name. */
const CHECKED_APART = ["docs/nestjs.md", "docs/monitoring.md"];

const [folder, onlyPage] = process.argv.slice(2);
const allPages = execFileSync("git", ["ls-files", "*.md"], { encoding: "utf8" }).trim().split("\n");
mkdirSync(folder, { recursive: true });
let count = 0;
for (const page of onlyPage ? [onlyPage] : allPages.filter((page) => !CHECKED_APART.includes(page))) {
  const text = readFileSync(page, "utf8");
  for (const { 1: language, 2: code, index } of text.matchAll(/^```(ts|js)\n(.*?)^```/gms)) {
    // A snippet that starts with a comment naming a file gets that name, so that it can be run or imported.
    const place = `${page.replace(/\W/g, "-")}-line-${text.slice(0, index).split("\n").length}.${language}`;
    writeFileSync(join(folder, /^\/\/ ([\w.-]+\.(?:mjs|ts))\b/.exec(code)?.[1] ?? place), `${code}\nexport {};\n`);
    count++;
  }
  for (const [, link] of text.matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g)) {
    assert.ok(existsSync(join(dirname(page), link)), `${page} links to ${link}, which does not exist`);
  }
}
assert.ok(count > 0, "no snippets were found");
console.log(`${count} snippets`);

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { repeat } from "@everydo/schedule";
import ts from "typescript";
import { expect, test } from "vitest";
import { refusal, setup } from "./support/setup";

const file = fileURLToPath(new URL("fixtures/chains.types.ts", import.meta.url));
const source = readFileSync(file, "utf8");
const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] };
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => options,
  getScriptFileNames: () => [file],
  getScriptVersion: () => "1",
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ""),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
});

test("senseless chains fail to compile with advice, and sensible ones compile", () => {
  const lines = source.split("\n");
  const found = {};
  for (const { start, messageText } of service.getSemanticDiagnostics(file)) {
    found[lines[source.slice(0, start).split("\n").length - 1]] = ts.flattenDiagnosticMessageText(messageText, "\n");
  }
  const marked = lines.filter((line) => line.includes("; // error: "));
  expect(found).toEqual(
    Object.fromEntries(marked.map((line) => [line, expect.stringContaining(line.split("// error: ")[1])])),
  );
});

test("completion after every(10). offers only what is valid", () => {
  const { entries } = service.getCompletionsAtPosition(file, source.indexOf("/* completions */"), {});
  expect(
    entries
      .map(({ name }) => name)
      .sort()
      .join(" "),
  ).toBe("days hours milliseconds minutes months seconds to weeks years");
});

test("@repeat schedules a method for each instance", async () => {
  const { s, clock } = setup();
  const { outputText } = ts.transpileModule(
    "class Counter { count = 0; @repeat(chain) tick({ attempt }) { this.count += attempt; } }",
    { compilerOptions: { target: ts.ScriptTarget.ES2022 } },
  );
  const Counter = new Function("repeat", "chain", `${outputText}; return Counter;`)(repeat, s.every().second);
  s.start();
  const first = new Counter();
  await clock.advance("2s");
  const second = new Counter();
  await clock.advance("1s");
  expect([first.count, second.count]).toEqual([3, 1]);
  expect(refusal(() => repeat(s.every().second)({}, "legacy")).message).toContain("standard decorators");
});

import { expect, test } from "vitest";
import { eventually, isRunning, launch } from "./support/processes";

test.each([
  [["clear"], ["ran", "ran"]],
  [["unref"], []],
  [["runLoop"], ["ran", "after"]],
  [["hung"], ["false"]],
  [["paused"], []],
  [["yields"], []],
  [["pool", "thread"], ["waited"]],
  [["pool", "process"], ["waited"]],
])("on the real clock, the process ends by itself: %j", async (args, output) => {
  const { exited, lines } = launch("fixtures/exits.mjs", args);
  expect([await exited, lines]).toEqual([0, output]);
});

test("a busy child process does not outlive process.exit()", async () => {
  const { exited, lines } = launch("fixtures/exits.mjs", ["orphan"]);
  await exited;
  await eventually(() => expect([lines.length, isRunning(Number(lines[0]))]).toEqual([1, false]));
});

test("finished jobs leave nothing in memory", async () => {
  const { exited, lines } = launch("fixtures/leaks.mjs", [], { flags: ["--expose-gc"] });
  expect([await exited, lines]).toEqual([0, ["0 of 8"]]);
});

test("SIGTERM lets the run under way end, and starts no other", async () => {
  const { lines, kill } = launch("../../../examples/shutdown.mjs");
  await eventually(() => expect(lines).toContain("export started"));
  expect([await kill("SIGTERM"), lines]).toEqual([
    0,
    ["export started", "stopping", "export finished", "stopped cleanly"],
  ]);
});

// Named schedules from a YAML file: node yaml-config.mjs [file] [--check]
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { runLoop, schedule } from "@everydo/schedule";
import { parse } from "yaml";

const functions = new Map(
  ["heartbeat", "report", "payroll", "backup", "cleanup"].map((name) => [name, () => console.log(`${name} ran`)]),
);

/** Reads UTF-8, or the UTF-16 that some Windows tools write. Text copied from the web has no-break spaces. */
function readText(file) {
  const bytes = readFileSync(file);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n").replaceAll("\u00a0", " ");
}

/** Checks every entry before any is registered, so that one mistake leaves nothing half set up. */
function readChains(file) {
  const entries = parse(readText(file));
  if (entries?.constructor !== Object) throw new Error('write one "name: schedule" on each line');
  const faults = [];
  const chains = new Map();
  for (const [name, text] of Object.entries(entries)) {
    try {
      if (!functions.has(name))
        throw new Error(`No function has this name; there are: ${[...functions.keys()].join(", ")}.`);
      const chain = schedule(text).named(name);
      chain.preview(1); // Throws for a schedule that can never match.
      chains.set(name, chain);
    } catch (error) {
      faults.push(`entry ${JSON.stringify(name)}: ${error.message}`);
    }
  }
  if (faults.length > 0) throw new Error(faults.join("\n"));
  return chains;
}

const { values, positionals } = parseArgs({ options: { check: { type: "boolean" } }, allowPositionals: true });
const file = positionals[0] ?? new URL("schedules.yaml", import.meta.url);
try {
  for (const [name, chain] of readChains(file)) {
    console.log(`${name}: ${chain}`);
    chain.do(functions.get(name));
  }
} catch (error) {
  console.error(`${file}: ${error.message}`);
  process.exit(1);
}
if (!values.check) await runLoop({ for: "2.5s" });

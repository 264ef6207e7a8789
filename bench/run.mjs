// Runs the benchmark and prints Markdown: node run.mjs [--repeats n] [workload ...]
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { quantile } from "./support.mjs";

const WORKLOADS =
  "next-run previous-runs rrule register-cron register-interval burst slide simulate import first-cron idle-pump scale fairness heap workers sqlite sqlite-rates sqlite-waiting sqlite-backlog engine-rates postgres-rates engine-waiting engine-repeating limit-rate limit-concurrency limit-backlog".split(
    " ",
  );
const { values, positionals } = parseArgs({ options: { repeats: { type: "string" } }, allowPositionals: true });
const unknown = positionals.find((name) => !WORKLOADS.includes(name));
if (unknown) throw new Error(`There is no workload "${unknown}"; there are: ${WORKLOADS.join(", ")}.`);

function measureOnce(...args) {
  const script = fileURLToPath(new URL("measure.mjs", import.meta.url));
  const output = execFileSync(process.execPath, ["--expose-gc", script, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return JSON.parse(output.slice(output.lastIndexOf("\n")));
}

const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
const format = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 3 });

const { devDependencies } = JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8"));
const peers = Object.entries(devDependencies).filter(([, version]) => /^\d/.test(version));
console.log(
  `Node ${process.versions.node} on ${process.platform}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB.`,
);
console.log(`${peers.map((peer) => peer.join(" ")).join(", ")}.`);

for (const name of positionals.length > 0 ? positionals : WORKLOADS) {
  const { title, contenders, variants = [""], repeats = 7 } = await import(`./workloads/${name}.mjs`);
  console.log(`\n### ${title}\n`);
  printRow(["", ...contenders]);
  printRow(["---", ...contenders.map(() => "---:")]);
  for (const variant of variants) {
    // Contenders take turns, so that a slow spell of the machine hits them alike.
    const rounds = Array.from({ length: Number(values.repeats ?? repeats) }, () =>
      contenders.map((contender) => measureOnce(name, contender, variant)),
    );
    for (const figure of Object.keys(rounds[0][0])) {
      const medians = contenders.map((_, index) =>
        quantile(
          rounds.map((round) => round[index][figure]),
          0.5,
        ),
      );
      printRow([variant ? `${figure}, ${variant}` : figure, ...medians.map(format)]);
    }
  }
}

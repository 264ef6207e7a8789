import { cronTiming } from "../cron-start.js";
import type { Timing } from "../timing.js";
import { Refusal } from "./clause.js";
import type { Scanner } from "./scanner.js";

const FIELD = "(?=[^ ]*[\\d*?h])(?:[\\d*?/()-]|, ?|\\bh\\b)+";
/** Two fields tell a line from English, as "15 minutes" or "1,15 of month". "1 h 30 m" is a duration. */
const LINE = `(?:[*?]|@(?!every\\b)|(?:cron_)?tz ?=|cron ?\\(|(?!\\d+ h(?: \\d+ ?[ms]|$|,? [a-z]{2}|\\)| \\|))${FIELD} ${FIELD}(?![^ ])).*`;

function namedFields(body: string): Timing {
  const pairs = body.split(/;|,(?= ?\w+:)/).map((pair) => pair.split(":").map((part) => part.trim()));
  if (pairs.some((pair) => pair.length !== 2) || new Set(pairs.map(([name]) => name)).size < pairs.length)
    throw new Refusal("each named field comes once, with its value", ["cron {day: last; hour: 9}"]);
  return cronTiming(Object.fromEntries(pairs));
}

/** `0 9 * * mon`, `cron @daily`, `cron(0 9 * * ? *)`, `cron {day: last; hour: 9}` */
export function cronStart(scanner: Scanner): Timing | undefined {
  if (!scanner.sees(LINE) && !scanner.take("cron")) return undefined;
  const { position } = scanner;
  return scanner.take("\\{[^}]*\\}")
    ? namedFields(scanner.typedSince(position).slice(1, -1))
    : cronTiming(scanner.phrase());
}

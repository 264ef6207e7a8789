// Helps with what people paste. Nothing here evaluates it.
import { schedule } from "@everydo/schedule";

const CHAIN = /\b(?:every|after|once|continuously)\(|\b(?:cron|rrule|schedule)\(\s*["'`{]/;
const CALL = /(\w+)(?:\(([^()]*)\))?/g;
const POLICIES = ["overlap", "missed", "timeout", "retry", "priority", "named", "tag", "state"];

/** The steps whose words differ from their name and arguments. */
const WORDS = new Map([
  ["during", ([from, to]) => `from ${from} to ${to}`],
  ["between", ([from, to]) => `between ${from} and ${to}`],
  ["inMonths", (months) => `in ${months}`],
  ["rrule", (parts) => String(parts).replaceAll("\\n", " ")],
  ["schedule", String],
  ...POLICIES.map((name) => [name, () => ""]),
]);

/** Text in the form that `String(chain)` gives, or `undefined` if it is no schedule. */
function canonical(text) {
  try {
    return String(schedule(text));
  } catch {
    return undefined;
  }
}

/** Text for a field of one line. An RRULE's folded lines must be read before their breaks are lost. */
export function oneLine(text) {
  return /[\r\n]/.test(text) ? (canonical(text) ?? text.replace(/\s+/g, " ").trim()) : text;
}

/** If the text is a chain's code, advice that names its text form. */
export function adviceForChain(code) {
  const start = code.search(CHAIN);
  if (start < 0) return undefined;
  const [steps] = code.slice(start).split(/\.(?:do|enqueue|preview)\(/);
  const words = [...steps.matchAll(CALL)].map(([, name, list = ""]) => {
    const values = list.replace(/["'`[\]]/g, "").split(/,\s*/);
    return WORDS.get(name)?.(values) ?? `${name} ${values}`;
  });
  const text = canonical(words.join(" "));
  const advice = text ? `: write "${text}"` : ', such as "every weekday at 09:00"';
  return `That is a chain's code, and this page runs none. It takes the text form${advice}.`;
}

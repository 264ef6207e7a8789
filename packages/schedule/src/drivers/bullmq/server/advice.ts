import { messageOf, ScheduleError, show } from "../../../time/errors.js";
import { isCommandDenied, isKeyDenied } from "./redis-denials.js";
import type { Settings } from "./settings.js";

const says =
  (pattern: RegExp) =>
  (error: unknown): boolean =>
    pattern.test(messageOf(error));

const INSUFFICIENT_PRIVILEGE = "42501";

/** The failures that come from how a server is set up, which no wait will mend. */
const ADVICE: readonly [isCause: (error: unknown) => boolean, advice: string][] = [
  [
    says(/^(?:CROSSSLOT|MOVED) |non local key in a cluster/),
    "for a Redis Cluster, pass a Cluster client; for a proxy to one, a prefix in braces",
  ],
  [isKeyDenied, 'let the Redis user use the keys "<prefix>:<queue>-everydo-2:*"'],
  [isCommandDenied, 'let the Redis user run the commands "+@all -@dangerous"'],
  [
    (error) => (error as { code?: unknown } | undefined)?.code === INSUFFICIENT_PRIVILEGE,
    'let the role own the schema, which is "bullmq" unless the connection names another as its schema',
  ],
  [
    says(/^unsupported startup parameter/i),
    "a pooler refuses such settings, so pass a URL or options without them, and not a pool",
  ],
  [
    says(/not allowed in statement pooling mode/),
    "make BullMQ's tables on a direct connection, or set the pooler to transaction mode",
  ],
];

/** What to change, if a failure comes from how the server is set up. */
export function adviceFor(error: unknown): string | undefined {
  return ADVICE.find(([isCause]) => isCause(error))?.[1];
}

/** What went wrong, in words. A client's own error may hold the password, and Node's for several addresses has only a code. */
export function causeOf({ hideSecrets }: Settings, error: unknown): string {
  const cause = hideSecrets(messageOf(error) || String((error as { code?: unknown }).code));
  const advice = adviceFor(error);
  return advice ? `${cause} (${advice})` : cause;
}

/** The warning for a failure that begins an outage, or for a refusal. */
export function outageMessage(settings: Settings, error: unknown): string {
  const queue = show(settings.queue);
  if (error instanceof ScheduleError && ["MISSING_PEER", "INVALID_ARGUMENT"].includes(error.code))
    return `No job of queue ${queue} is stored or run. ${settings.hideSecrets(error.message)}`;
  return `The server of queue ${queue} is unreachable or has failed a request: ${causeOf(settings, error)}. Work resumes by itself.`;
}

/** The warning that notices do not arrive. */
export function pollingMessage({ queue }: Settings): string {
  const advice = "For less delay, connect directly or in session mode";
  return `LISTEN does not work on the server of queue ${show(queue)}, as behind a pooler in transaction mode, so this process polls each second. ${advice}.`;
}

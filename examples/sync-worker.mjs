// A worker of sync.mjs.
import { RetryAfterError, Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";

const [file, serviceUrl, mode] = process.argv.slice(2);

// The service allows 5 a second. It counts requests as they arrive, and `rate` counts them as they start, so one that
// is slow on its way can land among those of the next second. Hence the margin: 4 that start, and 1 that is under way.
const limits = { rate: { max: 4, per: "1s" }, concurrency: 1 };

/** `Retry-After` holds seconds or an HTTP date, and may be missing. */
function waitOf(response) {
  const header = response.headers.get("retry-after") ?? "";
  const seconds = Number(header);
  if (seconds > 0) return { seconds };
  const date = new Date(header);
  return date.getTime() > Date.now() ? date : { seconds: 30 };
}

async function sync({ userId }, { signal }) {
  const response = await fetch(`${serviceUrl}/users/${userId}`, { method: "PUT", signal });
  if (response.status === 429) throw new RetryAfterError(waitOf(response));
  if (!response.ok) throw new Error(`The service answered ${response.status}.`);
}

const scheduler = new Scheduler({ store: sqliteStore(file) });
scheduler.task("sync", sync, mode === "rate" ? limits : {});
scheduler.on("error", ({ error, willRetry }) => {
  if (!willRetry) console.error("A sync has failed for good:", error);
});
scheduler.start({ keepAlive: true });
process.once("disconnect", () => scheduler.stop());

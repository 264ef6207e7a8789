import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { Scheduler } from "@everydo/schedule";
import { TestClock } from "@everydo/schedule-test-clock";
import { SpanStatusCode, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import * as Sentry from "@sentry/node";
import { pino } from "pino";
import { checkIn } from "./snippets/check-ins.js";
import { rememberRun, runFields } from "./snippets/logging.js";
import { jobsRoute } from "./snippets/status.js";
import { traceRun } from "./snippets/tracing.js";

/** An hourly job that calls `work` after a wait. Its first attempt then fails, and its retry succeeds. */
function setup(work = () => {}) {
  const clock = new TestClock("2027-03-10 12:00", { zone: "Europe/Berlin" });
  const scheduler = new Scheduler({ clock });
  const ids = [];
  scheduler.on("error", () => {});
  scheduler
    .cron("0 * * * *")
    .named("backup")
    .retry(1)
    .do(async (run) => {
      ids.push(run.id);
      await run.sleep("1s");
      work();
      if (run.attempt === 1) throw new Error("disk full");
    });
  scheduler.start();
  return { clock, scheduler, ids };
}

test("OpenTelemetry gets a span for each attempt, with the job's spans inside it", async () => {
  const exporter = new InMemorySpanExporter();
  const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  provider.register();
  const { clock, scheduler, ids } = setup(() => trace.getTracer("app").startSpan("query").end());
  scheduler.use(traceRun);
  await clock.advance("61m");
  await provider.forceFlush();
  const [query, failed, , retried] = exporter.getFinishedSpans();
  assert.equal(query.parentSpanContext.spanId, failed.spanContext().spanId);
  assert.equal(failed.events[0].attributes["exception.message"], "disk full");
  assert.deepEqual(
    [failed, retried].map((span) => [span.name, span.status.code, span.attributes, span.parentSpanContext]),
    [
      ["backup", SpanStatusCode.ERROR, { "run.id": ids[0], "run.attempt": 1 }, undefined],
      ["backup", SpanStatusCode.UNSET, { "run.id": ids[0], "run.attempt": 2 }, undefined],
    ],
  );
});

test("Sentry gets check-ins for the named job alone, with its schedule and zone", async () => {
  const items = [];
  const send = async ([, sent]) => {
    items.push(...sent);
    return {};
  };
  Sentry.init({
    dsn: "http://key@127.0.0.1/1",
    defaultIntegrations: false,
    transport: () => ({ send, flush: async () => true }),
  });
  const { clock, scheduler } = setup();
  scheduler.use(checkIn("backup", "0 * * * *"));
  const other = scheduler.every().hour.do(() => {});
  await clock.advance("61m");
  await Sentry.close();
  const checkIns = items.filter(([{ type }]) => type === "check_in").map(([, body]) => body);
  assert.deepEqual(
    checkIns.map((body) => `${body.monitor_slug} ${body.status}`),
    ["backup in_progress", "backup error", "backup in_progress", "backup ok"],
  );
  const { schedule, timezone } = checkIns[0].monitor_config;
  assert.deepEqual([schedule.value, timezone, other.stats.runs], ["0 * * * *", "Europe/Berlin", 1]);
});

test("pino's lines have the run's id during a run, and not outside it", async () => {
  const lines = [];
  const logger = pino(
    { mixin: runFields, base: null, timestamp: false },
    { write: (line) => lines.push(JSON.parse(line)) },
  );
  const { clock, scheduler, ids } = setup(() => logger.info("inside"));
  scheduler.use(rememberRun);
  await clock.advance("61m");
  logger.info("outside");
  assert.deepEqual(lines, [
    { level: 30, job: "backup", runId: ids[0], attempt: 1, msg: "inside" },
    { level: 30, job: "backup", runId: ids[0], attempt: 2, msg: "inside" },
    { level: 30, msg: "outside" },
  ]);
});

test("/jobs shows a job's last error until an attempt succeeds", async (t) => {
  const { clock, scheduler } = setup();
  const server = createServer(jobsRoute(scheduler)).listen(0, "127.0.0.1");
  t.after(() => server.close());
  await once(server, "listening");
  const status = async () => {
    const [{ name, stats, lastError }] = await (await fetch(`http://127.0.0.1:${server.address().port}/jobs`)).json();
    return [name, stats.failures, lastError];
  };
  await clock.advance("1h 1s");
  assert.deepEqual(await status(), ["backup", 1, "Error: disk full"]);
  await clock.advance("1m");
  assert.deepEqual(await status(), ["backup", 1, null]);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { cron, every, getJobs, once, type Run, Scheduler } from "@everydo/schedule";
import { SCHEDULER_OPTIONS, Scheduled, SchedulerModule, type SchedulerModuleOptions } from "@everydo/schedule/nestjs";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { TestClock } from "@everydo/schedule-test-clock";
import { Controller, Global, Injectable, Module, type ModuleMetadata, mixin, Scope } from "@nestjs/common";
import { Test } from "@nestjs/testing";

const newClock = () => new TestClock("2027-03-10T12:00:00Z");

/** An app that has started, with the errors and warnings that it logs. */
async function boot({ imports = [], ...metadata }: ModuleMetadata, options: SchedulerModuleOptions = {}) {
  const clock = (options.clock as TestClock) ?? newClock();
  const logs: string[][] = [];
  const record = (level: string) => (message: string, detail: string) => logs.push([level, message, detail]);
  const app = await Test.createTestingModule({
    ...metadata,
    imports: [SchedulerModule.forRoot({ clock, ...options }), ...imports],
  })
    .setLogger({ log() {}, error: record("error"), warn: record("warn") })
    .compile();
  await app.init();
  return { app, clock, logs, scheduler: app.get(Scheduler) };
}

const namesIn = (scheduler: Scheduler) =>
  scheduler
    .getJobs()
    .map(({ name }) => name)
    .sort();

@Injectable()
class Counter {
  runs = 0;

  @Scheduled("every hour")
  count() {
    this.runs++;
  }
}

test("chains and text schedule providers and controllers, in the module's scheduler and zone", async () => {
  @Controller()
  class Reports {
    seen: string[] = [];
    constructor(readonly scheduler: Scheduler) {}

    @Scheduled(every().day.at("09:00").tag("mail").state({ sent: 0 }))
    send(run: Run<{ sent: number }>) {
      this.seen.push(`${run.scheduledAt.toISOString()} ${++run.state.sent}`);
    }

    @Scheduled("0 0 1 * *")
    @Scheduled(cron("0 0 15 * *").named("mid-month"))
    bill() {}
  }
  const { app, clock, scheduler } = await boot(
    { providers: [Counter], controllers: [Reports] },
    { zone: "Asia/Tokyo" },
  );
  await clock.advance("2d");
  assert.deepEqual(namesIn(scheduler), ["Counter.count", "Reports.bill", "Reports.send", "mid-month"]);
  assert.deepEqual(app.get(Reports).seen, ["2027-03-11T00:00:00.000Z 1", "2027-03-12T00:00:00.000Z 2"]);
  assert.deepEqual([app.get(Counter).runs, scheduler.getJobs("mail").length, getJobs().length], [48, 1, 0]);
  assert.equal(app.get(Reports).scheduler, scheduler);
});

test("subclasses, aliases, factories and wrapped methods each give one job", async () => {
  const doubled = (_target: object, _key: string, descriptor: PropertyDescriptor) => {
    const method = descriptor.value;
    descriptor.value = function () {
      method.call(this);
      method.call(this);
    };
  };
  class Inherits extends Counter {}
  class Overrides extends Counter {
    @doubled
    @Scheduled("every 2 hours")
    override count() {
      this.runs += 10;
    }
  }
  const providers = [
    Inherits,
    { provide: "alias", useExisting: Inherits },
    { provide: Overrides, useFactory: () => new Overrides() },
    { provide: "bare", useValue: Object.create(null) },
    { provide: "nothing", useValue: null },
  ];
  const { app, clock, scheduler } = await boot({ providers });
  await clock.advance("2h");
  assert.deepEqual(namesIn(scheduler), ["Inherits.count", "Overrides.count"]);
  assert.deepEqual([app.get(Inherits).runs, app.get(Overrides).runs], [2, 20]);
});

test("a class without a lasting name takes that of its parent, or needs .named", async () => {
  const extend = () => class extends Counter {};
  for (const provider of [extend(), mixin(extend())])
    assert.deepEqual(namesIn((await boot({ providers: [provider] })).scheduler), ["Counter.count"]);
  class Nameless {
    @Scheduled("every hour")
    work() {}
  }
  class Named {
    @Scheduled(every().hour.named("own"))
    work() {}
  }
  await assert.rejects(boot({ providers: [mixin(Nameless)] }), /no lasting name/);
  assert.deepEqual(namesIn((await boot({ providers: [mixin(Named)] })).scheduler), ["own"]);
});

test("a feature module may import SchedulerModule too", async () => {
  @Module({ imports: [SchedulerModule], providers: [Counter] })
  class Feature {}
  const { app, clock } = await boot({ imports: [Feature] });
  await clock.advance("1h");
  assert.equal(app.get(Counter).runs, 1);
});

test("a store makes the jobs durable", async () => {
  const options = { clock: newClock(), store: sqliteStore(":memory:") };
  const first = await boot({ providers: [Counter] }, options);
  await first.clock.advance("100m");
  await first.app.close();
  const { app, clock, scheduler } = await boot({ providers: [Counter] }, options);
  await clock.advance("20m");
  assert.deepEqual([app.get(Counter).runs, scheduler.getJob("Counter.count")?.stats.runs], [1, 2]);
  await app.close();
});

test("forRootAsync takes a factory, a class or a provider, and a test can replace the options", async () => {
  @Injectable()
  class Settings {
    createSchedulerOptions = async () => ({ zone: "Asia/Tokyo", clock: newClock() });
  }
  @Module({ providers: [Settings], exports: [Settings] })
  class SettingsModule {}
  const imports = [SettingsModule];
  for (const options of [
    { imports, inject: [Settings], useFactory: (settings: Settings) => settings.createSchedulerOptions() },
    { imports, useExisting: Settings },
    { useClass: Settings },
  ]) {
    const builder = () =>
      Test.createTestingModule({ imports: [SchedulerModule.forRootAsync(options)], providers: [Counter] });
    const app = await (await builder().compile()).init();
    assert.equal(app.get(Scheduler).getJob("Counter.count")?.zone, "Asia/Tokyo");
    const clock = newClock();
    const replaced = await (await builder().overrideProvider(SCHEDULER_OPTIONS).useValue({ clock }).compile()).init();
    await clock.advance("3h");
    assert.deepEqual([app.get(Counter).runs, replaced.get(Counter).runs], [0, 3]);
  }
});

test("jobs start after every module has, and end before any is destroyed", async () => {
  const clock = newClock();
  const steps: string[] = [];
  const hooks = (name: string) => ({
    provide: name,
    useValue: {
      async onApplicationBootstrap() {
        await clock.advance("1s");
        steps.push("ready");
      },
      onModuleDestroy: () => steps.push("destroyed"),
    },
  });
  @Module({ providers: [hooks("feature")] })
  class Feature {}
  @Global()
  @Module({ providers: [hooks("database")] })
  class Database {}
  class Slow {
    @Scheduled(every().hour.immediately())
    async work(run: Run) {
      steps.push("began");
      await run.sleep("1m");
      steps.push("ended");
    }
  }
  const { app } = await boot({ imports: [Feature, Database], providers: [Slow, hooks("root")] }, { clock });
  await clock.advance(0);
  const closed = app.close();
  await new Promise(setImmediate);
  await clock.advance("3h");
  await closed;
  assert.equal(steps.join(" "), "ready ready ready began ended destroyed destroyed destroyed");
});

test("shutdownTimeout aborts a run, with a warning and no error", async () => {
  class Endless {
    @Scheduled("every hour")
    work(run: Run) {
      return run.sleep("1d");
    }
  }
  const { app, clock, logs } = await boot({ providers: [Endless] }, { shutdownTimeout: "10s" });
  await clock.advance("1h");
  const closed = app.close();
  await new Promise(setImmediate);
  await clock.advance("10s");
  await closed;
  assert.deepEqual(
    logs.map(([level]) => level),
    ["warn"],
  );
  assert.match(logs[0][1], /shutdownTimeout/);
});

test("errors and warnings go to Nest's logger", async () => {
  class Faulty {
    @Scheduled(every().hour.retry(1))
    fail() {
      throw new Error("boom");
    }

    @Scheduled(once("2020-01-01"))
    tooLate() {}
  }
  const { clock, logs } = await boot({ providers: [Faulty] });
  await clock.advance("61m");
  assert.match(logs[0].join(" "), /^warn .*Faulty.tooLate.* nothing left to run/);
  assert.deepEqual(
    logs.slice(1).map(([level, message]) => `${level} ${message}`),
    ['error Job "Faulty.fail" failed, and will be retried: boom', 'error Job "Faulty.fail" failed: boom'],
  );
  assert.match(logs[1][2], /at Faulty.fail/);
});

test("the log has an error's causes but not its properties, and the schedule of a job without a name", async () => {
  const { clock, logs, scheduler } = await boot({});
  const refused = new Error("refused");
  const error = new Error("fetch failed", { cause: new AggregateError([refused, "unreachable"]) });
  refused.cause = error;
  scheduler.every().hour.do(() => Promise.reject(Object.assign(error, { headers: "Bearer abc" })));
  await clock.advance("1h");
  const [[, message, stack]] = logs;
  assert.equal(message, "Job (every hour) failed: fetch failed");
  assert.deepEqual(stack.match(/^\S.*/gm), [
    "Error: fetch failed",
    "Caused by: AggregateError",
    "Caused by: Error: refused",
    'Caused by: "unreachable"',
  ]);
  assert.doesNotMatch(stack, /Bearer/);
});

test("an app whose job could not run as written does not start", async () => {
  @Injectable({ scope: Scope.REQUEST })
  class PerRequest extends Counter {}
  @Injectable({ scope: Scope.TRANSIENT })
  class Transient extends Counter {}
  @Injectable()
  class Session {}
  @Injectable()
  class Dependent extends Counter {
    constructor(readonly session: Session) {
      super();
    }
  }
  @Module({ providers: [Counter] })
  class Twin {}
  class Never {
    @Scheduled(every().day.on("mon").except("mon"))
    work() {}
  }
  class Twice {
    @Scheduled("every hour")
    @Scheduled("every day")
    work() {}
  }
  const factory = { provide: Counter, useFactory: () => new Counter(), scope: Scope.REQUEST };
  const session = { provide: Session, useClass: Session, scope: Scope.REQUEST };
  await assert.rejects(boot({ providers: [PerRequest] }), /PerRequest.count: .*request-scoped/);
  await assert.rejects(boot({ providers: [Transient] }), /Transient.count: .*transient/);
  await assert.rejects(boot({ providers: [Dependent, session] }), /Dependent.count: .*request-scoped/);
  await assert.rejects(
    boot({ providers: [Counter], imports: [Twin] }),
    /"Counter.count" is taken in both \w+ and Twin/,
  );
  await assert.rejects(boot({ providers: [Twice] }), /"Twice.work" is taken by another @Scheduled/);
  await assert.rejects(boot({ providers: [factory] }), /Counter.count: .*request-scoped/);
  await assert.rejects(boot({ providers: [Never] }), /Cannot schedule Never.work/);
  await assert.rejects(boot({ imports: [SchedulerModule.forRoot()] }), /set up twice/);
  await assert.rejects(boot({}, { shutdownTimeout: "soon" }), /"soon"/);
  await assert.rejects(boot({}, { timeZone: "UTC" } as object), /timeZone/);
  assert.throws(() => SchedulerModule.forRootAsync({}), /useFactory/);
});

test("a wrong use of the decorator throws where it stands", () => {
  const untyped = Scheduled as (...args: unknown[]) => (...args: unknown[]) => void;
  const hourly = untyped("every hour");
  assert.throws(() => Scheduled("every blue moon"), { code: "INVALID_TEXT" });
  assert.throws(() => untyped(every(5)), /a chain or text/);
  assert.throws(() => untyped("0 9 * * *", { timeZone: "UTC" }), /\.in\(zone\)/);
  assert.throws(() => hourly(Counter, "count", { value() {} }), /not static/);
  assert.throws(() => hourly(Counter.prototype, "runs"), /method/);
  assert.throws(() => hourly(Counter.prototype, "count", { *value() {} }), /generator/);
  assert.throws(() => hourly(() => {}, { kind: "method" }), /experimentalDecorators/);
});

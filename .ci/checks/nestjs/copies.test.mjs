// An app whose modules come from the imported copy of the package, and whose library has required it.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { Scheduler } from "@everydo/schedule";
import { Scheduled, SchedulerModule } from "@everydo/schedule/nestjs";
import { TestClock } from "@everydo/schedule-test-clock";
import { Module } from "@nestjs/common";
import { Test } from "@nestjs/testing";

const require = createRequire(import.meta.url);

/** A provider with one scheduled method. */
function counterWith(decorator) {
  class Counter {
    runs = 0;
    count() {
      this.runs++;
    }
  }
  decorator(Counter.prototype, "count", Object.getOwnPropertyDescriptor(Counter.prototype, "count"));
  return Counter;
}

async function runsInTwoHours(builder, clock, Counter) {
  const app = await (await builder.compile()).init();
  await clock.advance("2h");
  await app.close();
  return { app, runs: app.get(Counter).runs };
}

test("a copy that loads after forRoot() injects the same Scheduler, and its @Scheduled runs", async () => {
  const clock = new TestClock();
  const root = SchedulerModule.forRoot({ clock });
  const required = require("@everydo/schedule");
  assert.notEqual(required.Scheduler, Scheduler);
  const Counter = counterWith(require("@everydo/schedule/nestjs").Scheduled(required.every().hour));
  class Library {}
  const injected = { provide: "injected", inject: [required.Scheduler], useFactory: (scheduler) => scheduler };
  Module({ providers: [Counter, injected] })(Library);
  const { app, runs } = await runsInTwoHours(Test.createTestingModule({ imports: [root, Library] }), clock, Counter);
  assert.equal(runs, 2);
  assert.equal(app.get("injected"), app.get(Scheduler));
});

test("a Scheduler of the other copy can replace the module's", async () => {
  const clock = new TestClock();
  const Counter = counterWith(Scheduled("every hour"));
  const builder = Test.createTestingModule({ imports: [SchedulerModule.forRoot()], providers: [Counter] })
    .overrideProvider(Scheduler)
    .useValue(new (require("@everydo/schedule").Scheduler)({ clock }));
  assert.equal((await runsInTwoHours(builder, clock, Counter)).runs, 2);
});

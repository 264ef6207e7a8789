import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { expect } from "vitest";
import { connect } from "../support/connect";
import { eventually } from "../support/processes";
import { TICK } from "../support/worlds";

/**
 * The processes of one test, on one backend. Stores run on the test clock, and an engine can only run on real time.
 * So that a test holds on both, its runs last until it ends them, and it waits for outcomes and not for times.
 */
export class World {
  /** Each call of the task "work" or of `work`, in order: `{ name, payload, run, succeed(result), fail() }`. */
  attempts = [];
  /** What all processes have heard: the codes of warnings, the reasons of skips, and the `error` events. */
  warnings = [];
  skips = [];
  errors = [];
  #schedulers = new Set();
  #databases = new Map();

  constructor(kind, backend) {
    Object.assign(this, { kind, backend, now: backend.now });
  }

  /** A new process, as far as the backend can tell. In memory, the first one plays all. */
  boot(options) {
    if (this.kind === "memory" && this.#schedulers.size > 0) return [...this.#schedulers][0];
    const scheduler = new Scheduler({ zone: "UTC", ...this.backend.options(), ...options });
    scheduler.on("warning", ({ code }) => this.warnings.push(code));
    scheduler.on("skip", ({ reason }) => this.skips.push(reason));
    scheduler.on("error", (event) => this.errors.push(event));
    this.#schedulers.add(scheduler);
    return scheduler;
  }

  /** The same, but on SQLite it shares a connection with its app, which `databaseOf` gives. */
  bootApp(options) {
    if (!this.backend.file) return this.boot(options);
    const database = connect(this.backend.file);
    database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF");
    const scheduler = this.boot({ store: sqliteStore(database), ...options });
    this.#databases.set(scheduler, database);
    return scheduler;
  }

  databaseOf = (scheduler) => this.#databases.get(scheduler);

  /** Defines the task "work" in a process, and starts it. */
  employ(scheduler, limits) {
    scheduler.task("work", (payload, run) => this.work(run, payload, scheduler), limits);
    scheduler.start();
    return scheduler;
  }

  worker = (options) => this.employ(this.boot(options));

  /** A job's function, which lasts until the test ends it or its signal is aborted. */
  work = (run, payload, scheduler) =>
    new Promise((succeed, reject) => {
      const count = run.state && ++run.state.count;
      const fail = () => reject(new Error("boom"));
      this.attempts.push({ name: run.job.name, payload, run, count, scheduler, succeed, fail });
      run.signal.addEventListener("abort", () => reject(run.signal.reason));
    });

  /** Waits until there have been just this many attempts, and gives the last. */
  async attempt(count) {
    await this.until(() => expect(this.attempts.map(({ name }) => name)).toHaveLength(count));
    return this.attempts[count - 1];
  }

  /** Waits until a name has no job, or only one that is kept as failed, which it gives. */
  finished = (scheduler, name) =>
    this.until(async () => {
      const job = await scheduler.findJob(name);
      expect(job?.status ?? "done").toBe("done");
      return job;
    });

  async pass(time) {
    const { clock } = this.backend;
    if (!clock) return this.backend.pass(time);
    // A store's processes look for each other's changes once a real second, and whenever they are asked.
    for (const scheduler of this.#schedulers) scheduler.nextRun();
    await clock.advance(time, { wait: false });
  }

  /** Lets time pass until an assertion holds, and gives what it returns. */
  async until(check) {
    for (let ticks = 0; this.backend.clock && ticks < 100; ticks++) {
      try {
        return await check();
      } catch {
        await this.pass(ticks && TICK / 4);
      }
    }
    return eventually(async () => {
      if (this.backend.clock) await this.pass(0);
      return check();
    });
  }

  /** Ends a process, and cuts off its runs. */
  async shutDown(scheduler) {
    this.#schedulers.delete(scheduler);
    await scheduler.stop({ abort: true });
  }

  async end() {
    await Promise.all([...this.#schedulers].map((scheduler) => this.shutDown(scheduler)));
  }
}

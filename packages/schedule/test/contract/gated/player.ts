import { equal } from "node:assert";
import { expect } from "vitest";
import { COMMANDS, NAMES } from "./commands";
import { DECLARED, Model } from "./model";
import { chainOf } from "./plans";

const TEN_MINUTES = 600_000;
const show = (value) => JSON.stringify(value).replaceAll('"', "");

/** Plays a script on a world and on the model. After each step it waits until the two agree, however long that takes. */
class Player {
  #story = [];
  #outcomes = [];
  #workers = new Map();
  /** How many of the world's attempts the model has been told of. */
  #told = 0;

  constructor(world, script) {
    Object.assign(this, { world, script, model: new Model(script), isMemory: world.kind === "memory" });
    this.web = this.#boot();
  }

  #boot() {
    const scheduler = this.world.bootApp({ concurrency: this.script.concurrency });
    if (scheduler === this.web) return scheduler;
    scheduler.on("success", ({ job }) => this.#outcomes.push(`${job.name} success`));
    scheduler.on("error", ({ job, willRetry }) => this.#outcomes.push(`${job.name} error, willRetry: ${willRetry}`));
    return scheduler;
  }

  #schedulerOf(caller) {
    return this.#workers.get(caller) ?? this.web;
  }

  async startWorker(worker, declares) {
    const scheduler = this.#boot();
    this.#workers.set(worker, scheduler);
    const work = (run) => this.world.work(run, undefined, scheduler);
    const job = declares ? chainOf(scheduler, DECLARED, this.script.code).do(work) : undefined;
    this.world.employ(scheduler, this.script.limits);
    await job?.saved;
  }

  stopWorker(worker) {
    return this.world.shutDown(this.#workers.get(worker));
  }

  lastAttempt(name) {
    return this.world.attempts.findLast((attempt) => attempt.name === name);
  }

  /** In memory the function is at hand, so the promise waits for the run. */
  async request(name) {
    const isStored = (await this.web.findJob(name)).runNow();
    if (!this.isMemory) equal(await isStored, true);
  }

  async play() {
    const start = { by: "web", commands: [["startWorker", 0]] };
    try {
      for (const step of [start, ...this.script.steps, start]) await this.#step(step);
      // A run that should not be there would come to light when the others have made room.
      while (NAMES.some(this.model.running))
        await this.#step({ by: "web", commands: NAMES.map((name) => ["finish", name, "succeeds"]) });
      expect(this.world.warnings.filter((code) => !["NOTHING_TO_RUN", "UNDECLARED"].includes(code))).toEqual([]);
    } catch (error) {
      const { steps, ...options } = this.script;
      error.message += `\n${[show(options), ...this.#story].join("\n")}`;
      throw error;
    }
  }

  /** Only SQLite has the app's transactions. Elsewhere a commit is its commands one by one, and a rollback is nothing. */
  async #step({ by, transaction, commands }) {
    const caller = this.model.workers.has(by) ? by : "web";
    const database = transaction && this.world.databaseOf(this.#schedulerOf(caller));
    const isRolledBack = transaction === "ROLLBACK";
    if (database) {
      this.#story.push(`${caller}: BEGIN`);
      database.exec("BEGIN");
      const model = isRolledBack ? this.model.copy() : this.model;
      for (const command of commands) await this.#command(model, caller, command);
      this.#story.push(`${caller}: ${transaction}`);
      database.exec(transaction);
      await this.#settle();
    } else if (!isRolledBack) {
      for (const command of commands) if (await this.#command(this.model, caller, command)) await this.#settle();
    }
  }

  /** Gives whether the command applied. */
  async #command(model, caller, [action, ...args]) {
    const command = COMMANDS[action];
    // Memory has one worker, and nothing outlives it.
    if (this.isMemory && action.endsWith("Worker") && model.workers.size > 0) return false;
    if (!command.when(model, ...args)) return false;
    this.#story.push(`${caller}: ${action} ${args.map(show).join(" ")}`);
    const expected = command.expect(model, ...args);
    await command.play({ player: this, scheduler: this.#schedulerOf(caller), expected }, ...args);
    return true;
  }

  async #settle() {
    const { model, world } = this;
    // No two steps share a millisecond, since a time that has run does not run again.
    await world.pass(2);
    let refusal;
    await world.until(async () => {
      const views = await Promise.all(NAMES.map((name) => this.#view(name)));
      refusal ??= this.#tellStarts();
      if (refusal) return;
      const byName = (values) => Object.fromEntries(NAMES.map((name, index) => [name, values[index]]));
      expect({ overdue: model.overdue, outcomes: this.#outcomes.toSorted(), ...byName(views) }).toMatchObject({
        overdue: [],
        outcomes: model.outcomes.toSorted(),
        ...byName(NAMES.map((name) => this.#expectedView(name))),
      });
      // A replica hears of another's change a moment after it is saved, and until then may announce a retry that is off.
      for (const name of world.backend.server ? NAMES.filter(model.running) : [])
        expect(this.lastAttempt(name).run.job.status).toBe(model.live(name)?.view.status ?? "done");
    });
    if (refusal) throw refusal;
    await world.pass(2);
  }

  /** Gives the error of a start that the model refuses, which no waiting would mend. */
  #tellStarts() {
    try {
      for (const { name, scheduler, run, payload, count } of this.world.attempts.slice(this.#told)) {
        const [worker] = [...this.#workers].find(([, each]) => each === scheduler);
        this.#told++;
        this.#story.push(`  ${run.id} starts attempt ${run.attempt} in ${worker}`);
        this.model.start({ name, worker, id: run.id, attempt: run.attempt, payload, count });
      }
    } catch (error) {
      return error;
    }
  }

  /** A replica may take a job before it has a place for it, and other processes then take it to be running. */
  #expectedView(name) {
    const job = this.model.jobs.get(name);
    const mayBeTaken = this.world.backend.server && job?.isReady && this.model.workers.size > 0;
    return mayBeTaken ? { payload: job.payload, stats: job.stats } : job?.view;
  }

  async #view(name) {
    const job = await this.web.findJob(name);
    if (!job) return undefined;
    const { status, payload, stats, nextRun, nextRetry } = job;
    const next = nextRun === null ? "none" : nextRun - this.world.now() > TEN_MINUTES ? "later" : "due";
    return { status, payload, stats, next, hasNextRetry: nextRetry !== null };
  }
}

export const play = (world, script) => new Player(world, script).play();

import { setImmediate as nextTurn } from "node:timers/promises";
import { CancelJob, NonRetryableError, RetryAfterError } from "@everydo/schedule";
import { TestClock } from "@everydo/schedule-test-clock";
import { ACTIONS } from "./actions";
import { SECOND, START } from "./plans";
import { spawn } from "./processes";
import { isEnqueued, NAMES } from "./scripts";

/** Wrappers that change no outcome. The second makes each job asynchronous. */
const WRAPPERS = { plain: (next) => next(), async: async (next) => await next() };

/** Plays a script on real schedulers, and writes down all that is asked of them and all that they do. It judges nothing. */
export class Player {
  clock = new TestClock(START);
  history = [];
  processes = [];
  /** By name: the plan that was last registered, the timing last given, and the slot last run. */
  plans = new Map();
  timings = new Map();
  lastSlots = new Map();
  /** The actions that wait for a job or a listener to call them. */
  armed = [];
  isStarted = false;
  /** The script is over, and from now on functions succeed at once. */
  isWindingDown = false;
  /** The processes whose `runPending()` is on the stack, and those that are in a job's function. */
  pumping = new Set();
  calling = new Set();
  /** How often the wrapper has been called for an attempt. */
  wraps = new WeakMap();

  constructor(backend, script) {
    this.openStore = backend();
    this.script = script;
    this.hasStore = this.openStore() !== undefined;
    this.live = Array.from({ length: (this.hasStore && script.processes) || 1 }, () => this.boot());
  }

  get now() {
    return this.clock.now() - START;
  }

  /** `wasAttended` says that the auto-loop has been on, and awake, since the entry before. */
  note(type, fields, wasAttended = this.isStarted) {
    const entry = { type, now: this.now, elapsed: this.clock.monotonic(), ...fields, wasAttended };
    this.history.push(entry);
    return entry;
  }

  /** Notes a call that gives a promise, and later what that gives. */
  track(type, process, fields, call) {
    const entry = this.note(type, { process: process.id, ...fields });
    return call().then((result) => void this.note("settled", { call: entry, result }));
  }

  boot() {
    const process = spawn(this, this.script);
    const { scheduler } = process;
    scheduler.task("work", (work, run) => this.#work(process, work, run));
    const wrap = WRAPPERS[this.script.wrapper];
    if (wrap) {
      scheduler.use((run, next) => {
        this.wraps.set(run, (this.wraps.get(run) ?? 0) + 1);
        return wrap(next);
      });
    }
    process.functionOf = (work) => (run) => this.#work(process, work, run);
    for (const type of ["start", "success", "error", "skip", "done", "warning"])
      scheduler.on(type, (event) => process.isAlive && this.#hear(process, type, event));
    return process;
  }

  /** The job with a name, unless it is done. */
  find(process, name) {
    const { length } = this.history;
    const job = process.scheduler.getJob(name);
    // A store may have had news, and a listener may have acted on it.
    if (this.history.length > length) return this.find(process, name);
    if (job) process.handles.set(name, job);
    else if (this.plans.has(name)) this.note("absent", { name });
    return job;
  }

  async play() {
    try {
      for (const [action, ...args] of this.script.commands) await this.#command(action, ...args);
      this.armed = [];
      this.isWindingDown = true;
      await this.#command("start");
      await this.#command("advance", 15 * SECOND);
      const { scheduler } = this.live[0];
      this.note("end", { jobs: NAMES.map((name) => summarize(scheduler.getJob(name))) });
      for (const name of NAMES) await this.#command("cancel", name);
      this.note("cleared", { nextRun: scheduler.nextRun() });
      return this.history;
    } finally {
      for (const process of this.live) process.kill();
    }
  }

  async #command(action, ...args) {
    if (action === "advance") await this.#advance(args[0]);
    else if (action === "restart") await this.#restart(args[0]);
    else if (action === "switchProcess") this.live.reverse();
    else if (action === "inside") this.armed.push(args);
    else void ACTIONS[action](this, this.live[0], ...args);
    await nextTurn();
    // Processes look for each other's changes once a real second, which a script does not last.
    if (this.live.length > 1) for (const { scheduler } of this.live) scheduler.nextRun();
    if (action === "advance") for (const name of this.plans.keys()) this.find(this.live[0], name);
    await nextTurn();
    this.note("rest", { hasAdvanced: action === "advance", isStarted: this.isStarted });
  }

  async #advance(duration) {
    const end = this.now + duration;
    await this.clock.advance(duration);
    // A job that blocks may have taken the clock beyond the end, and past timers.
    for (let reached = end; reached !== this.now; await this.clock.advance(0)) reached = this.now;
  }

  async #restart(how) {
    if (!this.hasStore) return;
    const [old] = this.live;
    const declared = [...this.plans.keys()].filter((name) => !isEnqueued(name) && this.find(old, name));
    const armed = this.armed.splice(0);
    if (how === "stop") {
      this.note("stop", { process: old.id });
      await old.scheduler.stop({ abort: true });
    }
    this.note("exit", { process: old.id, isCrash: how === "crash" });
    old.kill();
    this.live[0] = this.boot();
    for (const name of declared) ACTIONS.register(this, this.live[0], name, this.plans.get(name), [this.live[0]]);
    if (this.isStarted) ACTIONS.start(this);
    this.armed = armed;
  }

  #hear(process, type, { job, run, scheduledAt = run?.scheduledAt, reason, error, willRetry, result, code, message }) {
    const name = job?.name;
    const slot = scheduledAt && scheduledAt - START;
    const outcome = {
      reason,
      willRetry,
      asks: error instanceof NonRetryableError ? "never" : error?.wait,
      code: code ?? error?.code,
      message,
      cancels: result === CancelJob || undefined,
    };
    this.note(type === "start" ? "attempt" : type, {
      process: process.id,
      name,
      slot,
      id: run?.id,
      attempt: run?.attempt,
      ...outcome,
    });
    if (type === "start") this.lastSlots.set(name, slot);
    void this.#act(process, type, name);
  }

  #act(process, place, own) {
    const index = this.armed.findIndex(([where]) => where === place);
    if (index < 0 || !process.isAlive) return undefined;
    const [[, [action, ...args]]] = this.armed.splice(index, 1);
    try {
      return ACTIONS[action](this, process, ...args.map((arg) => (arg === "own" ? own : arg)));
    } catch (error) {
      this.note("threw", { action, message: error.message });
    }
  }

  #work(process, work, run) {
    const { takes, fails = 0, asks, cancels = Infinity } = this.isWindingDown ? {} : work;
    const { name } = run.job;
    const count = run.state ? run.state.count++ : undefined;
    const wraps = this.script.wrapper && (this.wraps.get(run) ?? 0);
    this.note("call", { name, id: run.id, count, isNested: this.calling.has(process), wraps });
    const end = () => {
      if (fails > 0 && run.attempt === 1 && asks !== undefined)
        throw asks === "never" ? new NonRetryableError("gone") : new RetryAfterError(asks);
      if (run.attempt <= fails) throw new Error("boom");
      return this.now >= cancels ? CancelJob : undefined;
    };
    this.calling.add(process);
    void this.#act(process, "job", name);
    this.calling.delete(process);
    if (!takes) return end();
    // A job that awaits a pump or a manual run may be waiting for itself, so it gives up after a while.
    return run.sleep(takes).then(async () => {
      const acted = this.#act(process, "jobEnd", name);
      if (acted) await Promise.race([acted, run.sleep(4 * SECOND)]);
      return end();
    });
  }
}

const summarize = (job) => job && { status: job.status, nextRun: job.nextRun, lastRun: job.lastRun, ...job.stats };

export const play = (backend, script) => new Player(backend, script).play();

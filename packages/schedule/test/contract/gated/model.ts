import { deepEqual, ok } from "node:assert";
import { TIMINGS } from "./plans";

/** The name of the job that the workers declare. The others are enqueued. */
export const DECLARED = "a";

const newRun = (fields) => ({ attempt: 1, deferrals: 0, isDue: true, ...fields });

/** One job, by the manual. `runs` are those that it owes, of which only the first can be under way. */
class Job {
  runs = [];
  isPaused = false;
  stats = { runs: 0, failures: 0 };
  /** The run with which it has failed for good. */
  failed = undefined;

  get running() {
    return this.runs.find((run) => run.worker !== undefined);
  }

  get waiting() {
    return this.runs.filter((run) => run !== this.running);
  }

  get isLive() {
    return this.hasLater || this.runs.length > 0;
  }

  get isReady() {
    const [run] = this.runs;
    return !this.running && run?.isDue && (!this.isPaused || run.isManual);
  }

  /** The schedule counts from now. */
  schedule(timing) {
    const { isDue, hasLater = false, isOneOff } = TIMINGS[timing];
    Object.assign(this, { timing, hasLater, failed: undefined });
    if (isDue && (isOneOff || !this.isPaused)) this.runs.push(newRun());
  }

  /** Waiting runs are dropped, unless they are all that the job has left. */
  pause() {
    this.isPaused = true;
    this.runs = this.runs.filter((run) => run === this.running || (!this.hasLater && !run.isManual));
  }

  runNow() {
    const mayQueue = this.policy.overlap === "queue" && this.running && this.runs.length === 1;
    if (this.runs.length === 0 || mayQueue) this.runs.push(newRun({ isManual: true }));
  }

  requeue() {
    this.runs.push(newRun({ id: this.failed.id }));
    Object.assign(this, { failed: undefined, isPaused: false });
  }

  /** Ends the attempt under way, and gives whether its run will be tried again. */
  finish(outcome) {
    const { worker, ...run } = this.runs.shift();
    this.stats.runs++;
    if (outcome === "CancelJob") Object.assign(this, { hasLater: false, runs: [] });
    if (outcome === "succeeds" || outcome === "CancelJob") return false;
    this.stats.failures++;
    if (this.isCancelled) return false;
    const { count = 0, isLater } = this.policy.retry ?? {};
    const outlastsPause = !this.hasLater && !run.isManual;
    const isLast = outlastsPause && this.runs.every(({ isManual }) => isManual);
    const isDeferred = outcome.startsWith("defers");
    const hasTries = isDeferred || (outcome !== "fails for good" && run.attempt - run.deferrals <= count);
    const mayRetry = hasTries && (!this.isPaused || outlastsPause);
    const retry = { ...run, attempt: run.attempt + 1, isRetry: true };
    if (mayRetry && isDeferred)
      this.runs.unshift({ ...retry, deferrals: run.deferrals + 1, isDue: outcome === "defers" });
    else if (mayRetry) this.runs.unshift({ ...retry, isDue: !isLater });
    else if (outcome === "is cut off") this.runs.unshift({ ...run, isRetry: true });
    else if (isLast && TIMINGS[this.timing].isOneOff) this.failed = run;
    return mayRetry || outcome === "is cut off";
  }

  /** What `findJob` shows in any process. */
  get view() {
    if (!this.isLive && !this.failed) return undefined;
    const { payload, stats, running } = this;
    const status = !this.isLive ? "done" : this.isPaused ? "paused" : running ? "running" : "scheduled";
    const hasNextRetry = !this.isPaused && this.waiting.some((run) => run.isRetry);
    const view = { status, payload, stats, hasNextRetry };
    // The manual leaves open whether `nextRun` tells of a manual run, and which of two runs it tells of.
    const isOpen =
      this.runs.length > 1 || this.runs.some((run) => run.isManual || (run.id && !running && this.hasLater));
    if (isOpen) return view;
    return { ...view, next: this.isPaused || !this.isLive ? "none" : this.#next };
  }

  get #next() {
    if (this.isReady) return "due";
    return this.hasLater || this.waiting.length > 0 ? "later" : "none";
  }
}

/**
 * What the jobs of a script should do. It leaves open which ready job takes a free place, and in which worker.
 * So it is told of each start, and says whether that was allowed.
 */
export class Model {
  jobs = new Map();
  /** The jobs that were cancelled in the middle of a run, until that ends. */
  cancelled = new Map();
  /** The numbers of the workers that are up. */
  workers = new Set();
  /** The `success` and `error` events so far. */
  outcomes = [];
  /** Of the task of the enqueued jobs. The span of its rate outlasts the script. */
  task = { isPaused: false, starts: 0 };

  constructor({ concurrency = Infinity, limits, code }) {
    Object.assign(this, { concurrency, limits, code });
  }

  /** A model to make changes in that will be rolled back. */
  copy() {
    const copyAll = (jobs) =>
      new Map([...jobs].map(([name, job]) => [name, Object.assign(new Job(), structuredClone(job))]));
    return Object.assign(new Model(this), { jobs: copyAll(this.jobs), cancelled: copyAll(this.cancelled) });
  }

  live = (name) => (this.jobs.get(name)?.isLive ? this.jobs.get(name) : undefined);
  found = (name) => this.live(name) ?? (this.jobs.get(name)?.failed && this.jobs.get(name));
  running = (name) => (this.cancelled.get(name) ?? this.jobs.get(name))?.running;

  runningIn(worker) {
    return [...this.jobs, ...this.cancelled].filter(([, job]) => job.running?.worker === worker).map(([name]) => name);
  }

  hasRoom = (worker) => this.workers.has(worker) && this.runningIn(worker).length < this.concurrency;

  /** Whether a limit or the pause of its task keeps a job from starting. */
  isHeld(name) {
    const { concurrency = Infinity, rate } = this.limits;
    const running = [...this.workers].flatMap((worker) => this.runningIn(worker)).filter((each) => each !== DECLARED);
    return name !== DECLARED && (this.task.isPaused || running.length >= concurrency || this.task.starts >= rate?.max);
  }

  /** The jobs that should be starting. */
  get overdue() {
    if (![...this.workers].some(this.hasRoom)) return [];
    return [...this.jobs].filter(([name, job]) => job.isReady && !this.isHeld(name)).map(([name]) => name);
  }

  /** A live job keeps its history, and with the same timing also its schedule. */
  register(name, { timing, policy }, payload) {
    const job = this.live(name) ?? new Job();
    Object.assign(job, { policy, payload });
    if (job.timing !== timing) {
      job.runs = [];
      job.schedule(timing);
    }
    this.jobs.set(name, job);
  }

  cancel(name) {
    const job = this.jobs.get(name);
    this.jobs.delete(name);
    if (job.running) this.cancelled.set(name, Object.assign(job, { isCancelled: true, runs: [job.running] }));
  }

  start({ name, worker, id, attempt, payload, count }) {
    const job = this.jobs.get(name);
    ok(job?.isReady, `${name} started, and had no run to start`);
    ok(this.hasRoom(worker), `${name} started in a worker that had no room`);
    ok(!this.isHeld(name), `${name} started while its task was held`);
    if (name !== DECLARED) this.task.starts++;
    const [run] = job.runs;
    deepEqual(
      { id, attempt, payload, count },
      { id: run.id ?? id, attempt: run.attempt, payload: job.payload, count: job.stats.runs + 1 },
    );
    Object.assign(run, { id, worker });
  }

  finish(name, outcome) {
    const job = this.cancelled.get(name) ?? this.jobs.get(name);
    const willRetry = job.finish(outcome);
    this.cancelled.delete(name);
    const hasSucceeded = outcome === "succeeds" || outcome === "CancelJob";
    this.outcomes.push(`${name} ${hasSucceeded ? "success" : `error, willRetry: ${willRetry}`}`);
  }
}

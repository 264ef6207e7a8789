import { equal, fail, ok } from "node:assert";
import { Account, excuse } from "./account";
import {
  checkCall,
  checkFinish,
  checkRequeue,
  checkRetries,
  checkStart,
  checkTimeouts,
  noteExit,
} from "./attempt-rules";
import { checkEnd, checkIdle, checkNoneLost, checkSkip } from "./slot-rules";

const CONTROLS = ["register", "reschedule", "pause", "resume", "cancel"];

/** Reads a history from top to bottom, with a method for each type of entry, and throws at the first broken rule. */
class Audit {
  #accounts = new Map();
  /** The calls whose promises have not settled. */
  #calls = new Set();
  /** The processes in which no run may start. */
  #stopped = new Set();
  #now = 0;
  #isAtRest = false;
  /** The script's present command is a pump, and nothing has got in its way. */
  #hasPumped = false;
  #hasSteppedBack = false;

  constructor({ concurrency = Infinity, processes = 1 }, hasStore) {
    this.concurrency = concurrency;
    this.hasStore = hasStore;
    this.isShared = hasStore && processes > 1;
  }

  get #jobs() {
    return [...this.#accounts.values()];
  }

  #runningIn(process) {
    return this.#jobs.flatMap((job) => job.running).filter((run) => process === undefined || run.process === process);
  }

  #awaits(type) {
    return [...this.#calls].some((call) => call.type === type);
  }

  read(entry) {
    const { type, name, now, wasAttended } = entry;
    for (const job of this.#jobs) job.passTime(this.#now, now, wasAttended);
    this.#now = now;
    if (name && !this.#accounts.has(name)) this.#accounts.set(name, new Account(name, this.hasStore));
    const job = this.#accounts.get(name);
    if (CONTROLS.includes(type)) this.#control(job, entry);
    else this[type]?.(entry, job);
    this.#isAtRest = type === "rest";
    if ([...CONTROLS, "stop", "tick", "rest"].includes(type)) this.#hasPumped = false;
    if (job && type !== "absent") job.activeAt = now;
  }

  #control(job, entry) {
    job[entry.type](entry);
    job.changedAt = entry.now;
    job.hasBeenContinuous ||= job.timing.kind === "continuously";
    if (this.#hasSteppedBack) job.isUnsure = job.hasSteppedBack = true;
  }

  attempt(entry, job) {
    ok(!this.#stopped.has(entry.process), "a run started after a stop");
    ok(this.#runningIn(entry.process).length < this.concurrency, "more runs than the concurrency allows");
    ok(this.#hasSteppedBack || entry.slot <= entry.now, "a run started early");
    checkStart(job, entry);
    if (!this.isShared && !entry.id.includes("#")) for (const other of this.#jobs) checkPriority(job, other, entry);
  }

  call = (entry, job) => checkCall(job, entry);
  success = (entry, job) => checkFinish(job, entry);

  error = (entry, job) => checkFinish(job, entry);

  skip(entry, job) {
    if (!job.isUnsure) checkSkip(job, entry);
  }

  requeue = (entry, job) => checkRequeue(job, entry);

  absent(_, job) {
    if (job.isLive && !job.isUnsure) checkEnd(job);
    job.isLive = false;
  }

  warning({ code, message }) {
    ok(["NOTHING_TO_RUN", "UNDECLARED"].includes(code), message);
  }

  threw = ({ message }) => fail(message);

  start() {
    this.#stopped.clear();
  }

  stop(entry) {
    this.#calls.add(entry);
    this.#stopped.add(entry.process);
    for (const job of this.#jobs) {
      for (const slot of job.open) slot.isOnTime = false;
      if (this.hasStore) [...job.running, ...job.retries].filter((run) => run.isManual).forEach(excuse);
    }
  }

  exit(entry) {
    for (const job of this.#jobs) noteExit(job, entry);
    for (const call of this.#calls) if (call.process === entry.process) this.#calls.delete(call);
  }

  /** A pump or a manual run ends a stop that is no longer waiting for runs. */
  #wake(entry) {
    this.#calls.add(entry);
    this.#stopped.delete(entry.process);
  }

  pump(entry) {
    this.#hasPumped = this.#isAtRest && !this.isShared && !this.#awaits("stop");
    this.#wake(entry);
  }

  runNow(entry, job) {
    this.#wake(entry);
    job.manualSlots.add(entry.now);
  }

  settled({ call, result }) {
    this.#calls.delete(call);
    if (call.isNested) equal(result, 0, "a nested pump ran jobs");
  }

  stepBack() {
    this.#hasSteppedBack = true;
    for (const job of this.#jobs) job.isUnsure = job.hasSteppedBack = true;
  }

  /** A command of the script is over, and so is all that it set off at once. */
  rest({ now, elapsed, hasAdvanced, isStarted }) {
    const running = this.#runningIn().length;
    if (hasAdvanced) this.#hasPumped = false;
    ok(running > 0 || !this.#awaits("pump"), "a pump hangs");
    for (const job of this.#jobs) {
      if (this.#hasPumped) job.pump(now);
      if (hasAdvanced) checkTimeouts(job, elapsed);
      if (running >= this.concurrency || job.running.length > 0 || job.isPaused) continue;
      const hasLooped = hasAdvanced && isStarted;
      if (hasLooped) checkRetries(job, now);
      if (job.retries.length > 0 || job.isUnsure) continue;
      if (hasLooped) checkIdle(job, now);
      else if (this.#hasPumped) checkNoneLost(job, now);
    }
  }

  cleared({ nextRun }) {
    equal(nextRun, null, "a cancelled job is still planned");
    equal(this.#runningIn().length, 0, "an attempt never ended");
    equal(this.#calls.size, 0, "a call never settled");
  }
}

/** No run starts while an idle job of higher priority has been waiting for room. */
function checkPriority(job, other, { now }) {
  const isHigher = (other.policy.priority ?? 0) > (job.policy.priority ?? 0);
  if (!isHigher || job.policies.length > 1 || other.policies.length > 1 || other.isUnsure || other.isPaused) return;
  const isIdle = other.running.length + other.retries.length === 0 && other.timing.times === undefined;
  const waits = other.open.some(({ at, duty, isOnTime }) => duty === "owed" && isOnTime && at + other.jitter < now);
  ok(!isIdle || !waits, `${job.name} went before ${other.name}, which has a higher priority`);
}

const show = ({ type, now, elapsed, wasAttended, call, ...fields }) =>
  `${now} ${type} ${JSON.stringify(fields).replaceAll('"', "")}`;

export function audit(history, script, hasStore) {
  const reader = new Audit(script, hasStore);
  for (const [index, entry] of history.entries()) {
    try {
      reader.read(entry);
    } catch (error) {
      const story = history.slice(0, index + 1).filter(({ type }) => !["rest", "tick", "call"].includes(type));
      throw new Error(`${error.message}, at ${entry.now}:\n${story.slice(-16).map(show).join("\n")}`, { cause: error });
    }
  }
}

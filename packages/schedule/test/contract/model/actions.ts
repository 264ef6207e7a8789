import { chainOf, SECOND, START } from "./plans";
import { isEnqueued } from "./scripts";

// What a script asks of a scheduler, from outside or from inside a job or a listener. Each is noted before it is done.

/** Gives `.starting("lastSlot")` its instant. */
function resolve(player, name, plan) {
  const { timing } = plan;
  return timing.starting === "lastSlot"
    ? { ...plan, timing: { ...timing, starting: player.lastSlots.get(name) ?? 0 } }
    : plan;
}

const control = (type) => (player, process, name, abort) => {
  const job = player.find(process, name);
  if (!job) return;
  player.note(type, { name });
  job[type](abort && { abort });
};

/** All processes run the same code, so each declares the job. */
function register(player, caller, name, draft, processes = isEnqueued(name) ? [caller] : player.live) {
  if (isEnqueued(name) || caller.handles.has(name)) player.find(caller, name);
  const plan = resolve(player, name, draft);
  // A listener that came between two of them would leave them with different code.
  const armed = processes.length > 1 ? player.armed.splice(0) : [];
  for (const process of processes) {
    const chain = chainOf(process.scheduler, plan).named(name);
    player.plans.set(name, plan);
    player.timings.set(name, plan.timing);
    player.note("register", { name, ...plan });
    if (isEnqueued(name)) void chain.enqueue("work", plan.work);
    else chain.do(process.functionOf(plan.work));
    player.find(process, name);
  }
  player.armed.push(...armed);
}

function reschedule(player, process, name, draft) {
  const job = player.find(process, name);
  if (!job) return;
  const plan = resolve(player, name, draft);
  player.timings.set(name, plan.timing);
  player.note("reschedule", { name, ...plan });
  job.reschedule(chainOf(process.scheduler, plan));
}

function moveClock(player, move) {
  player.note("tick");
  move(player.clock);
  player.note("tick", {}, false);
}

/** Only SQLite has the app's transactions. Elsewhere a commit is just its change, and a rollback is nothing. */
function transact({ openStore: { database } }, end, change) {
  database?.exec("BEGIN");
  try {
    if (database || end === "COMMIT") change();
  } finally {
    database?.exec(end);
  }
}

export const ACTIONS = {
  register,
  reschedule,
  pause: control("pause"),
  resume: control("resume"),
  cancel: control("cancel"),

  /** As a reload of the configuration does, with no change or with another window or jitter. */
  registerAgain(player, process, name, change) {
    const plan = player.plans.get(name);
    if (!plan) return;
    const mayChange = ["every", "cron", "rrule", "afterCompletion"].includes(plan.timing.kind);
    register(player, process, name, { ...plan, timing: { ...plan.timing, ...(mayChange && change) } });
  },

  rescheduleAgain: (player, process, name) => reschedule(player, process, name, { timing: player.timings.get(name) }),

  committed: (player, process, name, [action, ...args]) =>
    transact(player, "COMMIT", () => ACTIONS[action](player, process, name, ...args)),

  /** The change is not noted, so any trace of it breaks a rule. */
  rolledBack(player, process, name, [action, argument]) {
    const job = player.find(process, name);
    const chain = () => chainOf(process.scheduler, resolve(player, name, argument));
    transact(player, "ROLLBACK", () => {
      if (action === "reschedule") job?.reschedule(chain());
      else if (action !== "register") job?.[action](argument && { abort: true });
      else if (isEnqueued(name)) void chain().named(name).enqueue("work", argument.work);
      else chain().named(name).do(process.functionOf(argument.work));
    });
  },

  runNow(player, process, name) {
    const job = player.find(process, name);
    return job && player.track("runNow", process, { name }, () => job.runNow());
  },

  /** Runs the slots in the first 11 seconds after `from`, if the job is anchored. */
  backfill(player, process, name, from) {
    const job = player.find(process, name);
    if (!job || !/^(?:cron|DTSTART)(?!.*(?:times|until))/.test(job.toJSON().schedule)) return;
    const run = () => job.runBetween(START + from, START + from + 11 * SECOND);
    void player.track("backfill", process, { name, from }, run);
  },

  requeue(player, process, name) {
    const job = process.handles.get(name);
    if (!job || player.find(process, name)) return;
    const entry = player.note("requeue", { name, isLatest: player.processes.length === 1 });
    try {
      job.requeue();
    } catch (error) {
      if (error.code !== "INVALID_ARGUMENT") throw error;
      entry.isRefused = true;
    }
  },

  pump(player, process) {
    const isNested = player.pumping.has(process);
    player.pumping.add(process);
    const pumped = player.track("pump", process, { isNested }, () => process.scheduler.runPending());
    if (!isNested) player.pumping.delete(process);
    return pumped;
  },

  start(player) {
    player.note("start");
    player.isStarted = true;
    for (const { scheduler } of player.live) if (player.isStarted) scheduler.start();
  },

  stop(player, _, abort) {
    for (const process of player.live) {
      void player.track("stop", process, {}, () => {
        player.isStarted = false;
        return process.scheduler.stop({ abort });
      });
    }
  },

  /** The machine sleeps or, inside a job, the event loop is blocked. */
  sleep: (player, _, duration) => moveClock(player, (clock) => clock.jump(duration)),

  step(player, _, distance) {
    if (distance < 0) player.note("stepBack", { distance });
    moveClock(player, (clock) => clock.setWallTime(START + player.now + distance));
    for (const { scheduler } of player.live) scheduler.nextRun();
  },
};

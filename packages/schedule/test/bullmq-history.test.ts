import { setTimeout as sleep } from "node:timers/promises";
import { TestClock } from "@everydo/schedule-test-clock";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { useRelay } from "./support/relay";
import { drivenReplica, namesIn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

// Three processes take random steps at the same time, and are killed or lose connections meanwhile. The seed fixes the
// steps, though not their timing. What each process has seen is then checked against what it was promised.

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = 300;
const DECLARED = ["declared 0", "declared 1"];
/** Only these get tags, since each start gives a declared job the tags of its code. */
const ENQUEUED = ["enqueued 0", "enqueued 1"];
const REPEATING = [...DECLARED, ...ENQUEUED];
const HOUR = 3_600_000;

/** Drives a replica at each URL, calls `disturb` after each round, and gives the steps and the events that came back. */
async function drive(urls, options, disturb) {
  const clock = new TestClock("2027-01-01", { seed: SEED });
  const below = (count) => Math.floor(clock.random() * count);
  const pick = (items) => items[below(items.length)];
  const history = { steps: [], events: [], killedAt: new Map() };
  const boot = (place) => drivenReplica({ ...options, url: urls[place], declared: DECLARED }, history.events);
  const replicas = [0, 1, 2].map(boot);
  const allReady = () => eventually(() => expect(replicas.every(({ isReady }) => isReady())).toBe(true));

  const send = (place, step) => {
    const replica = [0, 1, 2].map((next) => replicas[(place + next) % 3]).find(({ isReady }) => isReady());
    const number = history.steps.length;
    history.steps.push({ ...step, number, pid: replica.pid, sentAt: Date.now() });
    replica.send({ ...step, number, payload: { number, takes: step.takes } });
  };
  const atOnce = (...steps) => {
    const first = below(3);
    for (const [index, step] of steps.entries()) send(first + index, step);
  };
  const soon = (name) => ({ verb: "enqueue", name, delay: below(3) * 20, takes: below(40) });
  const savedAt = (step) => history.events.find((event) => event.step === step.number)?.at;
  /** Two replicas change a job that has been saved, and that nobody has changed yet. */
  const changeWaiting = (verb) => {
    const job = history.steps.find((step) => step.delay === HOUR && !step.isChanged && savedAt(step));
    if (!job) return;
    job.isChanged = true;
    send(0, { verb, name: job.name });
    send(1, { verb: "reschedule", name: job.name, text: "after 2 hours" });
  };
  const moves = [
    (round) => atOnce(soon(`once ${round}`)),
    (round) =>
      atOnce(
        ...Array(2)
          .fill(`again ${Math.floor(round / 25)}`)
          .map(soon),
      ),
    (round) => atOnce(...["a", "b", "c"].map((tag) => ({ verb: "tag", name: pick(ENQUEUED), tag: tag + round }))),
    () => atOnce({ verb: "pause", name: DECLARED[0] }, { verb: "resume", name: DECLARED[0] }),
    () => atOnce({ verb: "reschedule", name: pick(REPEATING), text: `every ${pick([20, 50])} milliseconds aligned` }),
    (round) => atOnce({ verb: "enqueue", name: `waiting ${round}`, delay: HOUR }),
    () => changeWaiting(pick(["cancel", "pause"])),
  ];

  const restart = async (place, signal) => {
    await allReady();
    const { pid, kill } = replicas[place];
    replicas[place] = boot(place);
    await kill(signal);
    history.killedAt.set(pid, signal === "SIGKILL" ? Date.now() : undefined);
  };

  await allReady();
  atOnce(...ENQUEUED.map((name) => ({ verb: "repeat", name })));
  await eventually(() => expect(history.steps.every(savedAt)).toBe(true));
  for (let round = 1; round <= ROUNDS; round++) {
    pick(moves)(round);
    await sleep(below(12));
    await disturb({ round, below, pick, restart });
  }
  history.faultsEndedAt = Date.now();
  await allReady();
  await eventually(() =>
    expect(history.steps.filter((step) => !savedAt(step) && !history.killedAt.has(step.pid))).toEqual([]),
  );
  // A job that a killed replica held comes back only when its lock has lapsed, which may be after the last step.
  send(0, { verb: "resume", name: DECLARED[0] });
  const resume = history.steps.at(-1);
  const runsAgain = (name) =>
    history.events.some((event) => event.kind === "end" && event.name === name && event.at > savedAt(resume));
  await eventually(() => expect(REPEATING.filter((name) => !runsAgain(name))).toEqual([]));
  history.caughtUpAt = Date.now();
  for (const step of history.steps) step.savedAt = savedAt(step);
  return { ...history, stop: () => Promise.all(replicas.map(({ kill }) => kill("SIGTERM"))) };
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

/** Each job's attempts in order, with when they ended, at the latest. */
function attemptsOf({ events, killedAt }) {
  const keyOf = ({ pid, id, attempt, payload }) => `${pid} ${id} ${attempt} ${payload?.number}`;
  const ends = groupBy(
    events.filter(({ kind }) => kind === "end"),
    keyOf,
  );
  const attempts = events
    .filter(({ kind }) => kind === "begin")
    .map((begin) => ({ ...begin, endedAt: ends.get(keyOf(begin))?.shift()?.at, killedAt: killedAt.get(begin.pid) }));
  return groupBy(
    attempts.sort((a, b) => a.at - b.at),
    ({ name }) => name,
  );
}

/** Waits for the one-offs to have run. Gives a scheduler that has taken no part. */
async function observe(url, queue) {
  const { scheduler } = replicaOn(url, { queue });
  await eventually(async () => {
    expect((await namesIn(scheduler.findJobs())).filter((name) => /^(once|again)/.test(name))).toEqual([]);
  });
  return scheduler;
}

/** The errors and warnings, but for those of a reschedule that has crossed a cancel. */
function problemsOf({ steps, events }) {
  const cancelled = steps.filter(({ verb }) => verb === "cancel");
  const isTooLate = ({ message }) =>
    /was not rescheduled/.test(message) && cancelled.some(({ name }) => message.includes(`"${name}"`));
  return events.filter((event) => (event.kind === "warning" || event.kind === "error") && !isTooLate(event));
}

/** No saved change is lost, no job overlaps itself, and no run is repeated without a crash or a lost answer. */
async function expectSafety(history, scheduler, wasResent = () => false) {
  const attempts = attemptsOf(history);
  for (const [name, all] of attempts) {
    for (const [index, attempt] of all.entries()) {
      const before = all[index - 1];
      if (before) expect(attempt.at, `${name} overlaps`).toBeGreaterThanOrEqual(before.endedAt ?? before.killedAt);
      const isSameRun = (other) =>
        attempt.payload ? other.payload.number === attempt.payload.number : other.id === attempt.id;
      const repeated = all.slice(0, index).findLast(isSameRun);
      if (repeated && !wasResent(attempt))
        expect([repeated.killedAt > 0, attempt.id, attempt.attempt > repeated.attempt]).toEqual([
          true,
          repeated.id,
          true,
        ]);
      // Each run finds the state that the last one left, unless that one died with its process.
      if (before?.count) expect(before.killedAt ? [0, 1] : [1]).toContain(attempt.count - before.count);
    }
  }

  for (const [name, steps] of groupBy(history.steps, (step) => step.name)) {
    const saved = steps.filter(({ savedAt }) => savedAt);
    const has = (verb, among = saved) => among.some((step) => step.verb === verb);
    const job = await scheduler.findJob(name);
    if (REPEATING.includes(name)) {
      expect(job.tags).toEqual(expect.arrayContaining(saved.flatMap(({ tag }) => tag ?? [])));
    } else if (name.startsWith("waiting")) {
      if (has("cancel")) expect(job, name).toBeUndefined();
      if (has("cancel", steps) || !has("enqueue")) continue;
      if (has("pause") || !has("pause", steps)) expect(job.status, name).toBe(has("pause") ? "paused" : "scheduled");
      if (has("reschedule")) expect(job.toJSON().schedule, name).toBe("after 2 hours");
    } else if (saved.length > 0) {
      // One of the enqueues that may have been the last has run to its end.
      const mayBeLast = steps.filter(({ savedAt = Infinity }) => saved.every(({ sentAt }) => sentAt <= savedAt));
      const ended = (attempts.get(name) ?? []).filter(({ endedAt }) => endedAt).map(({ payload }) => payload.number);
      expect(
        mayBeLast.some(({ number }) => ended.includes(number)),
        name,
      ).toBe(true);
    }
  }
  expect(history.steps.filter(({ savedAt }) => savedAt).length).toBeGreaterThan(ROUNDS);
}

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(kind, () => {
    const server = useServer(kind);

    test(`three replicas lose no saved change, and repeat no run without a crash (seed ${SEED})`, async () => {
      const queue = crypto.randomUUID();
      const history = await drive(
        Array(3).fill(server.url),
        { queue, lockDuration: "3s" },
        ({ round, below, restart }) =>
          round % 60 === 30 ? restart(below(3), round % 120 === 30 ? "SIGKILL" : "SIGTERM") : undefined,
      );
      const scheduler = await observe(server.url, queue);
      await history.stop();
      expect(problemsOf(history)).toEqual([]);
      await expectSafety(history, scheduler);
    });

    test(`through silent connections and delays they do the same, and catch up soon after (seed ${SEED})`, async () => {
      const [queue, lockDuration] = [crypto.randomUUID(), 6000];
      const relays = await Promise.all([0, 1, 2].map(() => useRelay(server.url)));
      const frozen = [];
      const disturb = async ({ round, below, pick }) => {
        await sleep(15);
        if (round % 10 === 0) pick(relays).delay = pick([0, 5, 25]);
        if (round === ROUNDS) for (const relay of relays) relay.delay = 0;
        if (round % 30 !== 15) return;
        // In turn, since a replica that loses connection after connection may rightly lose its locks too.
        const relay = relays[Math.floor(round / 30) % 3];
        const [isBusiest, place] = [below(2) === 0, below(60)];
        const link = isBusiest ? undefined : [...relay.links][place % relay.links.size];
        if (link) frozen.push(Object.assign(link, { isFrozen: true }));
        else void relay.freezeAt(/./).then((next) => frozen.push(next));
      };
      const history = await drive(
        relays.map(({ url }) => url),
        { queue, lockDuration },
        disturb,
      );
      const scheduler = await observe(server.url, queue);
      // Other replicas would hide one that has stalled, so each must also have let go of its dead connections.
      await eventually(() => expect(frozen.filter((link) => relays.some(({ links }) => links.has(link)))).toEqual([]));
      await history.stop();

      expect(frozen.length).toBeGreaterThan(6);
      expect(problemsOf(history).filter(({ message }) => !/no answer for 5 seconds/.test(message))).toEqual([]);
      // A one-off may have run and gone before its enqueue, whose answer was lost, is sent again.
      const wasResent = ({ payload }) => {
        const { sentAt, savedAt } = history.steps[payload?.number] ?? {};
        return savedAt - sentAt >= lockDuration / 3;
      };
      await expectSafety(history, scheduler, wasResent);
      // A job that was lost with a fetch needs a deadline, a lock's time and a check for stalled jobs, perhaps twice.
      const lastRuns = history.events.filter(({ kind, name }) => kind === "begin" && !REPEATING.includes(name));
      expect(Math.max(history.caughtUpAt, ...lastRuns.map(({ at }) => at)) - history.faultsEndedAt).toBeLessThan(
        5 * lockDuration,
      );
    }, 90_000);
  });
}

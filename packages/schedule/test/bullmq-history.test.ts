import { setTimeout as sleep } from "node:timers/promises";
import { TestClock } from "@everydo/schedule-test-clock";
import { describe, expect, test } from "vitest";
import { available } from "./support/available";
import { eventually } from "./support/processes";
import { drivenReplica, namesIn, replicaOn } from "./support/replicas";
import { useServer } from "./support/servers";

// Three processes take random steps at the same time, and are killed and stopped meanwhile. The seed fixes the steps,
// though not their timing. What each process has seen is then checked against what it was promised.

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = 300;
const DECLARED = ["declared 0", "declared 1"];
/** Only these get tags, since each start gives a declared job the tags of its code. */
const ENQUEUED = ["enqueued 0", "enqueued 1"];
const REPEATING = [...DECLARED, ...ENQUEUED];
const HOUR = 3_600_000;

/** Drives the replicas, and gives the steps that were sent and the events that came back. */
async function drive(options, seed) {
  const clock = new TestClock("2027-01-01", { seed });
  const below = (count) => Math.floor(clock.random() * count);
  const pick = (items) => items[below(items.length)];
  const history = { steps: [], events: [], killedAt: new Map() };
  const boot = () => drivenReplica({ ...options, declared: DECLARED, lockDuration: "3s" }, history.events);
  const replicas = [boot(), boot(), boot()];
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

  await allReady();
  atOnce(...ENQUEUED.map((name) => ({ verb: "repeat", name })));
  await eventually(() => expect(history.steps.every(savedAt)).toBe(true));
  for (let round = 1; round <= ROUNDS; round++) {
    pick(moves)(round);
    await sleep(below(12));
    if (round % 60 !== 30) continue;
    await allReady();
    const place = below(3);
    const { pid, kill } = replicas[place];
    const signal = round % 120 === 30 ? "SIGKILL" : "SIGTERM";
    replicas[place] = boot();
    await kill(signal);
    history.killedAt.set(pid, signal === "SIGKILL" ? Date.now() : undefined);
  }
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

for (const kind of ["Redis", "PostgreSQL"]) {
  describe.skipIf(!available[kind])(kind, () => {
    const server = useServer(kind);

    test(`three replicas lose no saved change, and repeat no run without a crash (seed ${SEED})`, async () => {
      const options = { url: server.url, queue: crypto.randomUUID() };
      const history = await drive(options, SEED);
      const { scheduler } = replicaOn(server.url, { queue: options.queue });
      await eventually(async () => {
        expect((await namesIn(scheduler.findJobs())).filter((name) => /^(once|again)/.test(name))).toEqual([]);
      });
      await history.stop();
      const attempts = attemptsOf(history);
      const cancelled = history.steps.filter(({ verb }) => verb === "cancel");
      const isTooLate = ({ message }) =>
        /was not rescheduled/.test(message) && cancelled.some(({ name }) => message.includes(`"${name}"`));
      const problems = history.events.filter(({ kind }) => kind === "warning" || kind === "error");
      expect(problems.filter((problem) => !isTooLate(problem))).toEqual([]);

      for (const [name, all] of attempts) {
        for (const [index, attempt] of all.entries()) {
          const before = all[index - 1];
          if (before) expect(attempt.at, `${name} overlaps`).toBeGreaterThanOrEqual(before.endedAt ?? before.killedAt);
          const isSameRun = (other) =>
            attempt.payload ? other.payload.number === attempt.payload.number : other.id === attempt.id;
          const repeated = all.slice(0, index).findLast(isSameRun);
          if (repeated)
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
          if (has("pause") || !has("pause", steps))
            expect(job.status, name).toBe(has("pause") ? "paused" : "scheduled");
          if (has("reschedule")) expect(job.toJSON().schedule, name).toBe("after 2 hours");
        } else if (saved.length > 0) {
          // One of the enqueues that may have been the last has run to its end.
          const mayBeLast = steps.filter(({ savedAt = Infinity }) => saved.every(({ sentAt }) => sentAt <= savedAt));
          const ended = (attempts.get(name) ?? [])
            .filter(({ endedAt }) => endedAt)
            .map(({ payload }) => payload.number);
          expect(
            mayBeLast.some(({ number }) => ended.includes(number)),
            name,
          ).toBe(true);
        }
      }
      expect(history.steps.filter(({ savedAt }) => savedAt).length).toBeGreaterThan(ROUNDS);
    });
  });
}

import { bullmq } from "@everydo/schedule/bullmq";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { TestClock } from "@everydo/schedule-test-clock";
import { eventually, scratchFile } from "./processes";
import { useServer } from "./servers";

// A world is a backend that several schedulers can share, with its time.

/** A period that is long enough for a real server. */
export const TICK = 200;

function onTestClock(openStore) {
  const clock = new TestClock("2027-03-10");
  const until = async (check) => {
    for (let ticks = 0; ticks < 100; ticks++) {
      try {
        return check();
      } catch {
        await clock.advance(TICK / 4);
      }
    }
    return check();
  };
  return {
    clock,
    options: () => ({ clock, store: openStore() }),
    now: () => clock.now(),
    pass: (time) => clock.advance(time),
    until,
  };
}

/** A store with only the three basic members. */
export function mapStore() {
  const rows = new Map();
  let revision = 0;
  return {
    read: (name) => rows.get(name)?.record,
    update(name, change) {
      const record = change(rows.get(name)?.record);
      if (record === undefined) rows.delete(name);
      else rows.set(name, { name, record, revision: ++revision });
    },
    changesSince: (since) => ({ revision, records: [...rows.values()].filter((row) => row.revision > since) }),
  };
}

const onServer = (kind) => () => {
  const server = useServer(kind);
  return () => {
    const queue = crypto.randomUUID();
    const pass = (time) => new Promise((resolve) => setTimeout(resolve, time));
    return {
      server: { url: server.url, queue },
      options: () => ({ engine: bullmq({ queue, connection: server.url }) }),
      now: Date.now,
      pass,
      until: eventually,
    };
  };
};

/** Each is called in a `describe`, and gives the function that makes one test's world. */
export const BACKENDS = {
  "a user's own store": () => () => {
    const store = mapStore();
    return onTestClock(() => store);
  },
  SQLite: () => () => {
    const file = scratchFile();
    return { ...onTestClock(() => sqliteStore(file)), file };
  },
  Redis: onServer("Redis"),
  PostgreSQL: onServer("PostgreSQL"),
};

/** The same with memory, where one scheduler has to play every process. */
export const WORLDS = { memory: () => () => onTestClock(() => undefined), ...BACKENDS };

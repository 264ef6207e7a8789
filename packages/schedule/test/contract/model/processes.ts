import { Scheduler } from "@everydo/schedule";

/** How long a `continuously()` job that takes no time rests, once it has had a `burst` of further runs at one instant. */
export const REST = 500;

/** Chance that depends only on the time, so that backends which draw more often still draw the same. */
const chance = (luck, now) => Math.abs(Math.sin(luck + (now % 1e6)) * 1e4) % 1;

/** A scheduler as one process has it. Once that is killed, no timer of its fires, and its store is closed. */
export function spawn({ clock, openStore, processes }, { concurrency, luck = 0, burst = 0 }) {
  const store = openStore();
  const process = { id: processes.length, isAlive: true, handles: new Map() };
  if (store) Object.assign(store, { process: String(process.id), isAlive: (id) => processes[id].isAlive });
  process.scheduler = new Scheduler({
    store,
    concurrency,
    clock: {
      now: () => clock.now(),
      monotonic: () => clock.monotonic(),
      zone: () => "UTC",
      random: () => chance(luck, clock.now()),
      restAfter: (streak) => (streak > burst ? REST : 0),
      setTimer: (callback, delay, options) => clock.setTimer(() => process.isAlive && callback(), delay, options),
    },
  });
  process.kill = () => {
    process.isAlive = false;
    store?.close();
    void process.scheduler.stop();
  };
  processes.push(process);
  return process;
}

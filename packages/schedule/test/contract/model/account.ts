import { hasGrid, hasSlotAfter, isOneOff, isOnGrid, isSameGrid, isSameTiming, slotsAtOnce, slotsBetween } from "./grid";
import { isEnqueued } from "./scripts";

/**
 * What the manual lets one know of the job with one name, from the history so far.
 *
 * A slot that has come is open until it is run or skipped. Its `duty` is "owed", or "optional" if it may have merged
 * or fallen to a control, or "dropped" if it must not run. A run that is to be tried again has a duty too.
 */
export class Account {
  /** Rises when a job is registered under the name while that is free. */
  life = 0;
  isLive = false;
  open = [];
  /** The attempts under way, and the runs that wait for another. */
  running = [];
  retries = [];
  /** The slots that have been run, in any life. */
  everRun = new Set();
  /** When `runNow()` has been called. */
  manualSlots = new Set();
  /** The history no longer tells which slots this life has, as after a step back, so only its attempts are checked. */
  isUnsure = false;
  /** Up to this time it had a timing without a grid, whose slots may still be waiting. */
  looseUntil = -Infinity;

  constructor(name, hasStore) {
    this.name = name;
    this.hasStore = hasStore;
  }

  get timing() {
    return this.schedule.timing;
  }

  get jitter() {
    return this.timing.jitter ?? 0;
  }

  get underWay() {
    return this.running.filter(({ life }) => life === this.life);
  }

  /** Whether no scheduled run is left to take: `true`, `false`, or `undefined` if the history does not tell. */
  get isSpent() {
    const { times = Infinity, until } = this.timing;
    if (this.isEnding || this.counted.length >= times) return true;
    const open = this.open.filter(({ duty }) => duty !== "dropped");
    if (!hasGrid(this.timing)) return times === Infinity && until === undefined ? false : undefined;
    if (hasSlotAfter(this.schedule, this.upTo)) return this.mayHaveCounted + open.length < times ? false : undefined;
    return open.every(({ isTaken }) => isTaken) ? true : undefined;
  }

  // Time

  /** Opens the slots up to `now`. */
  passTime(from, now, wasAttended) {
    if (!wasAttended && now > from) for (const slot of this.open) slot.isOnTime = false;
    if (!this.isLive || now <= this.upTo) return;
    for (const at of this.isEnding ? [] : slotsBetween(this.schedule, this.upTo, now)) {
      if (wasAttended) this.pump(at - 1);
      this.open.push({ at, duty: this.isPaused ? "dropped" : "owed", isOnTime: wasAttended });
      this.#merge();
    }
    if (wasAttended) this.pump(now - 1);
    this.upTo = now;
  }

  /** A slot that a pump has taken can no longer merge. */
  pump(now) {
    for (const slot of this.open) slot.isTaken ||= slot.duty === "owed" && slot.at + this.maxJitter <= now;
  }

  #merge() {
    if (this.policy.missed?.mode === "all") return;
    const isSafe = (slot) => slot.isTaken || (slot.isOnTime && this.jitter > 0);
    for (const slot of this.open.slice(0, -1)) if (!isSafe(slot)) excuse(slot);
  }

  // Controls

  /** In memory, `.do()` starts afresh. A store, and `.enqueue()`, keep the history, and carry on with the same grid. */
  register({ now, timing, policy }) {
    const { declared, isLive } = this;
    const isData = isEnqueued(this.name);
    const isKnown = isLive || (this.hasStore && !isData && declared !== undefined);
    const keepsHistory = isKnown && (this.hasStore || isData);
    const isRescheduled = keepsHistory && !isData && this.isRescheduled && isSameTiming(declared, timing);
    const hasSameGrid = keepsHistory && isSameGrid(this.timing, timing);
    const isSpent = hasSameGrid && this.isSpent;
    if (!isKnown) this.#beginLife();
    if (!keepsHistory) this.count = undefined;
    if (!isKnown) this.isPaused = false;
    if (!keepsHistory || (!isLive && !hasSameGrid)) this.resume({ now });
    if (policy.state) this.count ??= 0;
    this.declared = timing;
    this.registrations++;
    this.#setPolicy(policy);
    for (const run of [...this.running, ...this.retries]) if (run.isManual) excuse(run);

    if (hasSameGrid && isSpent === undefined && (isData || !isSameTiming(this.timing, timing))) this.isUnsure = true;
    if (hasSameGrid && !(isData && isSpent)) this.#carryOn(timing, isSpent);
    else if (!isRescheduled) {
      const shares = this.#restart(timing, now);
      for (const run of [...this.running, ...this.retries]) if (isData || !shares(run.slot)) excuse(run);
      if (isData) this.open.forEach(excuse);
    }
    this.isRescheduled = isRescheduled && !hasSameGrid;
    this.#merge();
  }

  reschedule({ now, timing, policy }) {
    this.#setPolicy({ ...this.policy, ...policy });
    if (policy?.state) this.count = 0;
    this.isRescheduled = true;
    this.#restart(timing, now);
    this.#merge();
  }

  /** Waiting runs and retries are dropped, unless they are all that the job has left. */
  pause() {
    const { isSpent } = this;
    const isLast = isSpent && !hasSlotAfter(this.schedule, this.upTo);
    this.isPaused = true;
    for (const slot of this.open) if (!isLast) (isSpent === false ? drop : excuse)(slot);
    for (const run of this.retries) if (!isSpent || run.isManual) (isSpent === false ? drop : excuse)(run);
  }

  /** A slot in the pause may still run if its jitter carries it beyond, or if it is a one-off's. */
  resume({ now }) {
    if (!this.isPaused) return;
    this.isPaused = false;
    for (const slot of this.open)
      if (slot.duty === "dropped" && (slot.at + this.maxJitter > now || isOneOff(this.timing))) slot.duty = "optional";
  }

  cancel() {
    this.endSchedule();
    Object.assign(this, { isLive: false, declared: undefined, failed: undefined });
  }

  endSchedule() {
    this.isEnding = true;
    for (const waiting of [...this.open, ...this.retries, ...this.running]) drop(waiting);
  }

  #beginLife() {
    const fresh = { schedule: undefined, closed: new Map(), ids: new Set(), isUnsure: false, looseUntil: -Infinity };
    Object.assign(this, fresh, { life: this.life + 1, registrations: 0, places: 0, maxJitter: 0, policies: [] });
    this.open.forEach(drop);
  }

  #setPolicy(policy) {
    this.policy = policy;
    this.policies.push(policy);
    this.places = Math.max(this.places, policy.overlap === 2 ? 2 : 1);
  }

  #setSchedule(schedule) {
    this.schedule = schedule;
    this.maxJitter = Math.max(this.maxJitter, this.jitter);
  }

  #carryOn(timing, isSpent) {
    if (isSameTiming(this.timing, timing)) return;
    this.#setSchedule({ ...this.schedule, timing });
    this.isEnding ||= isSpent && !this.open.length;
    for (const slot of this.open) if (!isOnGrid(this.schedule, slot.at)) excuse(slot);
  }

  /** Starts a schedule as if registered now. Gives the test of whether it has a slot of the old one. */
  #restart(timing, now) {
    const old = this.schedule;
    const wasLoose = old && !hasGrid(old.timing);
    if (old && this.mayHaveCounted + this.open.length > (old.timing.times ?? Infinity)) this.open.forEach(excuse);
    const isAtOnce = timing.immediately || (timing.kind === "after" && timing.wait === 0);
    const isTakenNow = this.closed.has(now);
    if (isAtOnce && old && !isTakenNow && (wasLoose || this.open.some(({ at }) => at === now))) this.isUnsure = true;
    if (wasLoose) this.looseUntil = now;
    this.#setSchedule({ timing, origin: isAtOnce && isTakenNow ? now + 1 : now });
    Object.assign(this, { isLive: true, isEnding: false, failed: undefined, upTo: this.schedule.origin });
    /** The slots whose runs count towards `.times`, and how many do at most, with those from the old schedule. */
    Object.assign(this, { counted: [], mayHaveCounted: 0, lastEnd: undefined });

    const isUnchanged = old && timing.kind !== "after" && isSameTiming(old.timing, timing);
    const shares = (at) => (isUnchanged && timing.until === undefined) || isOnGrid(this.schedule, at);
    for (const slot of this.open) {
      slot.isInherited = true;
      if (!shares(slot.at) || !hasGrid(timing)) excuse(slot);
    }
    for (const at of hasGrid(timing) ? slotsAtOnce(this.schedule, this.policy) : []) {
      if (this.closed.has(at)) continue;
      const isPassed =
        wasLoose || [...this.closed.keys(), ...this.open.map((slot) => slot.at)].some((other) => other >= at);
      // In memory, a reload does not run a named `once` again that has just run.
      const hasRun = !this.hasStore && !isEnqueued(this.name) && timing.kind === "once" && this.everRun.has(at);
      const duty = isPassed || hasRun || this.isPaused ? "optional" : "owed";
      const same = this.open.find((slot) => slot.at === at);
      if (same?.duty !== "owed")
        this.open = [...this.open.filter((slot) => slot !== same), { at, duty }].sort((a, b) => a.at - b.at);
    }
    return shares;
  }
}

export function excuse(item) {
  if (item.duty === "owed") item.duty = "optional";
}

export function drop(item) {
  item.duty = "dropped";
}

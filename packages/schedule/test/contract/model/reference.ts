import { SECOND } from "./plans";

const CORRECTION = 3 * 3600 * SECOND;

/** A naive scheduler that steps through each millisecond. */
export class Reference {
  jobs = [];
  log = [];
  isStarted = false;
  isHalted = false;
  monotonic = 0;

  constructor(wall) {
    this.wall = wall;
  }

  plan(job, timing) {
    const isSame = ["period", "isWall", "times"].every((key) => job[key] === timing[key]);
    const due = job.taken < job.times ? this.takeDue(job) : [];
    const kept = due.filter((slot) => isSame || (timing.isWall && slot % timing.period === 0));
    let slot = this.firstSlot(timing);
    while (timing.isWall && slot <= job.lastSlot) slot += timing.period;
    Object.assign(job, timing, { taken: 0, slot, kept });
  }

  takeDue(job) {
    const due = job.kept.filter((slot) => slot <= this.wall);
    job.kept = job.kept.slice(due.length);
    for (; job.slot <= this.wall; job.slot += job.period) due.push(job.slot);
    return due;
  }

  firstSlot({ period, isWall }) {
    return isWall ? (Math.floor(this.wall / period) + 1) * period : this.wall + period;
  }

  add(shape) {
    const job = { ...shape, id: this.jobs.length, running: [], queue: [], kept: [], state: "active" };
    this.plan(job, shape.timing);
    this.jobs.push(job);
  }

  settle(job) {
    while (!this.isHalted && job.queue.length > 0 && job.running.length < job.places) {
      const slot = job.queue.shift();
      this.log.push(`${job.id} run ${slot} at ${this.wall}`);
      if (job.duration > 0) job.running.push(this.monotonic + job.duration);
    }
    const isDue = job.kept[0] <= this.wall || job.slot <= this.wall;
    if (job.running.length + job.queue.length === 0 && !isDue) job.isCatchingUp = false;
    if (job.taken >= job.times && job.running.length + job.queue.length === 0) job.state = "done";
  }

  pump() {
    for (const job of this.jobs.filter(({ state, taken, times }) => state === "active" && taken < times)) {
      const due = this.takeDue(job);
      job.lastSlot = due.at(-1) ?? job.lastSlot;
      if (job.missed === "all" && (due.length > 1 || this.wall - due[0] > SECOND)) job.isCatchingUp = true;
      const room = 3 - job.queue.length;
      const tooLate = due.filter((slot) => job.missed === "skip" && this.wall - slot > 2 * SECOND);
      const fresh = due.slice(tooLate.length);
      const chosen = job.missed === "all" ? fresh : fresh.slice(-1);
      const hasPlace = job.running.length < job.places;
      for (const [index, slot] of chosen.entries()) {
        if (job.taken >= job.times) break;
        if (job.missed === "all" && index >= room) this.log.push(`${job.id} missed ${slot}`);
        else if (
          hasPlace ||
          job.isCatchingUp ||
          (job.overlap === "queue" && (job.missed === "all" || job.queue.length === 0))
        )
          job.taken += Math.sign(job.queue.push(slot));
        else this.log.push(`${job.id} overlap ${slot}`);
      }
      for (const slot of tooLate) this.log.push(`${job.id} missed ${slot}`);
      this.settle(job);
    }
  }

  advance(duration) {
    if (this.isStarted) this.pump();
    for (let passed = 0; passed < duration; passed++) {
      this.wall++;
      this.monotonic++;
      for (const job of this.jobs) {
        if (!job.running.includes(this.monotonic)) continue;
        job.running = job.running.filter((end) => end !== this.monotonic);
        this.settle(job);
      }
      if (this.isStarted && this.wall % SECOND === 0) this.pump();
    }
  }

  withdraw(job, state) {
    job.taken = Math.max(0, job.taken - job.queue.splice(0).length);
    job.state = state;
    this.settle(job);
  }

  step(distance) {
    this.wall += distance;
    for (const job of distance < 0 ? this.jobs : []) {
      if (job.isWall && -distance <= CORRECTION) continue;
      job.slot = job.isWall ? this.firstSlot(job) : job.slot + distance;
      job.kept = job.isWall ? [] : job.kept.map((slot) => slot + distance);
      job.lastSlot += distance;
    }
  }

  get isRunning() {
    return this.jobs.some((job) => job.running.length > 0);
  }
}

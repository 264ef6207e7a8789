import type { Core } from "./core.js";

/** A burst of due jobs lets I/O through after this many milliseconds. */
const SLICE = 10;

/** The auto-loop: one timer, set for the first entry of the agenda. */
export class Loop {
  readonly #core: Core;
  #isOn = false;
  #unref = false;
  #armedFor = Infinity;
  #cancel: (() => void) | undefined;
  readonly #onStop = new Set<(stopped: Promise<boolean>) => void>();

  constructor(core: Core) {
    this.#core = core;
  }

  get isOn(): boolean {
    return this.#isOn;
  }

  start(unref: boolean): void {
    this.#isOn = true;
    this.#unref = unref;
    this.reset();
  }

  /** `stopped` resolves when the runs under way have ended too. */
  stop(stopped: Promise<boolean>): void {
    this.#isOn = false;
    this.reset();
    const callbacks = [...this.#onStop];
    this.#onStop.clear();
    for (const callback of callbacks) callback(stopped);
  }

  /** Calls back at the next stop. Gives the function that calls it off. */
  onStop(callback: (stopped: Promise<boolean>) => void): () => void {
    this.#onStop.add(callback);
    return () => this.#onStop.delete(callback);
  }

  /** Sets the timer afresh. */
  reset(): void {
    this.#disarm();
    this.follow();
  }

  /** Keeps the timer on the agenda's first entry. */
  follow(): void {
    if (!this.#isOn) return;
    const { agenda, clock } = this.#core;
    const due = agenda.nextDue;
    if (due === this.#armedFor) return;
    this.#disarm();
    if (due === Infinity) return;
    this.#armedFor = due;
    this.#cancel = clock.setTimer(this.#wake, due - clock.now(), { unref: this.#unref, wakeOnStep: true });
  }

  #disarm(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#armedFor = Infinity;
  }

  // The pump reads the clock itself, so a timer that fires early runs nothing.
  readonly #wake = (): void => {
    this.#cancel = undefined;
    this.#armedFor = Infinity;
    this.#core.pump(this.#core.now(), undefined, SLICE);
  };
}

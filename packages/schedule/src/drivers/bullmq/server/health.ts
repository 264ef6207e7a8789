import { SECOND } from "../../../time/units.js";

/** Silence is counted in ticks, so that a blocked event loop is not taken for a silent server. */
const TICK = SECOND / 2;
const LONGEST_SILENCE = 5 * SECOND;
/** Longer than the wait between two tries, so that a request that keeps failing keeps its outage open. */
const CALM = 1.5 * SECOND;

/** What a health check needs of its connection. */
export interface HealthOptions {
  /** Called once for each outage. */
  report(error: unknown): void;
  /** Writes to the server. A read proves nothing, since a full or demoted server still answers those. */
  probe(): Promise<unknown>;
  reconnect(): void;
  /** How long a lock outlasts a silence. Until then an answer may still be of use, so the connections are left alone. */
  readonly lockDuration: number;
}

/** Tells when an outage begins and ends. It sends nothing to a server that is well. */
export class Health {
  readonly #options: HealthOptions;
  readonly #timer = setInterval(() => this.#tick(), TICK).unref();
  #waiting = 0;
  #silence = 0;
  #sinceFault = Infinity;
  #sinceOutage = Infinity;
  #isProbing = false;

  constructor(options: HealthOptions) {
    this.#options = options;
  }

  /** Whether an outage can explain a lock that has lapsed. */
  get hadOutage(): boolean {
    return this.#sinceOutage <= this.#options.lockDuration;
  }

  get #isFailing(): boolean {
    return this.#sinceOutage === 0;
  }

  /** Gives `request` back, and expects answers from the server until it has settled. */
  watch<Result>(request: Promise<Result>): Promise<Result> {
    this.#waiting++;
    request.then(this.#answered, this.#answered);
    return request;
  }

  /** Notes a failure, and reports it if it begins an outage. */
  fault(error: unknown): void {
    const isNew = !this.#isFailing;
    this.#sinceFault = 0;
    this.#sinceOutage = 0;
    if (isNew) this.#options.report(error);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  readonly #answered = (): void => {
    this.#waiting--;
    this.#silence = 0;
  };

  #tick(): void {
    this.#sinceFault += TICK;
    if (!this.#isFailing) this.#sinceOutage += TICK;
    if (this.#waiting > 0) this.#silence += TICK;
    if (this.#silence >= LONGEST_SILENCE) this.fault(new Error(`no answer for ${LONGEST_SILENCE / SECOND} seconds`));
    if (this.#silence >= Math.max(this.#options.lockDuration, 2 * LONGEST_SILENCE)) {
      this.#silence = 0;
      this.#options.reconnect();
    }
    if (this.#isFailing && this.#sinceFault >= CALM && !this.#isProbing) void this.#probe();
  }

  async #probe(): Promise<void> {
    this.#isProbing = true;
    try {
      await this.watch(this.#options.probe());
      if (this.#sinceFault >= CALM) this.#sinceOutage = TICK;
    } catch (error) {
      this.fault(error);
    } finally {
      this.#isProbing = false;
    }
  }
}

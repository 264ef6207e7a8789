import { SECOND } from "../../../time/units.js";
import { deadlineOf, type Link, LONGEST_SILENCE, Watchdog } from "./watchdog.js";

/** Longer than the wait between two tries, so that a request that keeps failing keeps its outage open. */
const CALM = 1.5 * SECOND;

const noAnswer = (): Error => new Error(`no answer for ${LONGEST_SILENCE / SECOND} seconds`);

/** What a health check needs of its connection. */
export interface HealthOptions {
  /** Called once for each outage. */
  report(error: unknown): void;
  /** Writes to the server. A read proves nothing, since a full or demoted server still answers those. */
  probe(): Promise<unknown>;
  /** Called at each tick for which no request has been answered within the deadline. */
  onOverdue(error: Error): void;
  links(): Iterable<Link>;
  readonly lockDuration: number;
}

/** Tells when an outage begins and ends. It sends nothing to a server that is well. */
export class Health {
  readonly watchdog: Watchdog;
  readonly #options: HealthOptions;
  readonly #timer: NodeJS.Timeout;
  #waiting = 0;
  /** How long no request has been answered. They may be waiting for a connection, where the watchdog sees nothing. */
  #silence = 0;
  #sinceFault = Infinity;
  #sinceOutage = Infinity;
  #isProbing = false;

  constructor(options: HealthOptions) {
    this.#options = options;
    this.watchdog = new Watchdog(options.lockDuration);
    this.#timer = setInterval(() => this.#tick(), this.watchdog.period).unref();
  }

  /** Whether an outage can explain a lock that has lapsed. */
  get hadOutage(): boolean {
    return this.#sinceOutage <= this.#options.lockDuration;
  }

  /** Whether any request is under way. */
  get isWaiting(): boolean {
    return this.#waiting > 0;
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
    if (!isNew) return;
    this.watchdog.noteOutage();
    this.#options.report(error);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  readonly #answered = (): void => {
    this.#waiting--;
    this.#silence = 0;
  };

  #tick(): void {
    const { period } = this.watchdog;
    this.#sinceFault += period;
    if (!this.#isFailing) this.#sinceOutage += period;
    if (this.isWaiting) this.#silence += period;
    if (this.watchdog.tick(this.#options.links()) || this.#silence >= LONGEST_SILENCE) this.fault(noAnswer());
    if (this.#silence >= deadlineOf(this.#options.lockDuration)) this.#options.onOverdue(noAnswer());
    if (this.#isFailing && this.#sinceFault >= CALM && !this.#isProbing) void this.#probe();
  }

  async #probe(): Promise<void> {
    this.#isProbing = true;
    try {
      await this.watch(this.#options.probe());
      if (this.#sinceFault >= CALM) this.#sinceOutage = this.watchdog.period;
    } catch (error) {
      this.fault(error);
    } finally {
      this.#isProbing = false;
    }
  }
}

import type { Socket } from "node:net";
import { SECOND } from "../../../time/units.js";

/** A silence of this length is an outage. */
export const LONGEST_SILENCE: number = 5 * SECOND;

/** How long a connection may leave a request unanswered. That leaves time for a second try before a lock lapses. */
export function deadlineOf(lockDuration: number): number {
  return Math.max(lockDuration / 3, LONGEST_SILENCE);
}

/** One connection to the server, as it is at the moment. */
export interface Link {
  readonly socket: Socket;
  /** The server owes it an answer. */
  readonly isWaiting: boolean;
  /** It has yet to finish its handshake. */
  readonly isOpening: boolean;
  /** How long its request may rightly take, as a blocking read does. */
  readonly allowance: number;
  /** Destroys it. Its requests fail, or are sent again on a new one. */
  cut(): void;
}

/** The failure of a request that this process has broken off itself. It says nothing new of the server. */
export class Interrupted extends Error {}

interface Watch {
  bytesRead: number;
  heardAt: number;
  silence: number;
}

/** Cuts each connection that leaves a request unanswered. It looks at the sockets, so it costs a request nothing. */
export class Watchdog {
  /** How often {@link tick} is to be called. Time is counted in ticks, so that a blocked event loop is no silence. */
  readonly period: number;
  readonly #deadline: number;
  /** The deadline while a renewal of locks is overdue. It is shorter only with a short `lockDuration`. */
  readonly #renewalDeadline: number;
  readonly #watches = new WeakMap<Socket, Watch>();
  #now = 0;
  #outageAt = 0;
  #renewals = 0;
  /** How long renewals have waited since one was last answered. */
  #unrenewed = 0;

  constructor(lockDuration: number) {
    this.#deadline = deadlineOf(lockDuration);
    this.#renewalDeadline = Math.max(lockDuration / 3, SECOND);
    this.period = Math.min(SECOND / 2, this.#renewalDeadline / 4);
  }

  /** Whether a renewal of locks is under way. */
  get isRenewing(): boolean {
    return this.#renewals > 0;
  }

  /** Gives `renewal` back. If it is overdue, the connection that holds it up is cut before the locks lapse. */
  watchRenewal<Result>(renewal: Promise<Result>): Promise<Result> {
    this.#renewals++;
    renewal.then(
      () => {
        this.#renewals--;
        this.#unrenewed = 0;
      },
      () => this.#renewals--,
    );
    return renewal;
  }

  /** An outage has been reported. It explains the silence of each connection that has not been heard since. */
  noteOutage(): void {
    this.#outageAt = this.#now;
  }

  /** Cuts the connections that are past their deadline. Gives whether there is a silence to report. */
  tick(links: Iterable<Link>): boolean {
    this.#now += this.period;
    if (this.#renewals > 0) this.#unrenewed += this.period;
    const overdue = this.#renewals > 0 ? this.#unrenewed : 0;
    let isSilent = overdue >= LONGEST_SILENCE;
    for (const link of links) {
      if (link.socket.destroyed) continue;
      const { silence, heardAt } = this.#look(link);
      const isUrgent = overdue >= this.#renewalDeadline && !link.isOpening;
      isSilent ||= silence - link.allowance >= LONGEST_SILENCE && heardAt > this.#outageAt;
      if (silence - link.allowance >= (isUrgent ? this.#renewalDeadline : this.#deadline)) link.cut();
    }
    return isSilent;
  }

  #look({ socket, isWaiting }: Link): Watch {
    const { bytesRead } = socket;
    let watch = this.#watches.get(socket);
    if (!watch || watch.bytesRead !== bytesRead) {
      watch = { bytesRead, heardAt: this.#now, silence: 0 };
      this.#watches.set(socket, watch);
    } else watch.silence = isWaiting ? watch.silence + this.period : 0;
    return watch;
  }
}

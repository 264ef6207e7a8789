import { randomUUID } from "node:crypto";
import { systemClock } from "../../time/system-clock.js";
import { HOUR, SECOND } from "../../time/units.js";
import type { Peers } from "../durable/declarations.js";
import type { Declarer } from "../durable/record.js";
import { Chore } from "./chore.js";
import { REPLICA_LEFT } from "./notice.js";
import type { Connection } from "./server/connection.js";

/** How long after its start a replica waits before it judges the others, which may be starting too. */
const SETTLING = SECOND;

/** What a heartbeat tells its replica. */
export interface HeartbeatHost {
  readonly connection: Connection;
  onBeat(): void;
  /** The server may have lost writes of this replica. */
  onForgotten(): void;
  /** Which replicas live has changed, or is known for the first time. */
  onReplicasChanged(): void;
}

/** Renews this replica's lease, and so learns which others live. It is also how an idle replica notices a silent server. */
export class Heartbeat implements Peers {
  readonly #host: HeartbeatHost;
  readonly #token = randomUUID().slice(-12);
  readonly #beat: Chore;
  #first: Promise<void> | undefined;
  #ends: ReadonlyMap<string, number> = new Map();
  #gone = new Set<string>();
  #readAt = -Infinity;
  /** Before this time, a lease that has ended may only mean that the server was away. */
  #trustedFrom = Infinity;
  #hasNews = false;
  #hasLeft = false;

  constructor(host: HeartbeatHost) {
    this.#host = host;
    this.#beat = new Chore(() => this.#renew(), host.connection.reportFailure);
  }

  /** Resolves when the other replicas are known, or at once if it has not been started. */
  get known(): Promise<void> | undefined {
    return this.#first;
  }

  start(): void {
    if (this.#first) return;
    this.#first = this.#beat.request();
    this.#repeat().catch(this.#host.connection.reportFailure);
  }

  /** Looks at the others now. */
  refresh(): void {
    if (this.#first) void this.#beat.request();
  }

  /** Has the others judged again, as at the start. */
  lookAfresh(): void {
    this.#hasNews = true;
    if (systemClock.now() >= this.#trustedFrom) this.refresh();
  }

  /** Ends this replica's lease, and tells the others. */
  async leave(): Promise<void> {
    if (!this.#first) return;
    this.#hasLeft = true;
    await this.#beat.request();
    await this.#host.connection.ask((table) => table.lease(this.#token, systemClock.now() - 1, 0, REPLICA_LEFT), true);
  }

  /** This replica, as one that declares a version. */
  declarer(version: string): Declarer {
    return { token: this.#token, version, leaseEnd: systemClock.now() + this.#term };
  }

  isSelf({ token }: Declarer): boolean {
    return token === this.#token;
  }

  /** Whether a replica lived at the last look. */
  isLive({ token, leaseEnd }: Declarer): boolean {
    return !this.#gone.has(token) && (this.#ends.has(token) || leaseEnd > this.#readAt);
  }

  get #term(): number {
    return this.#host.connection.settings.lockDuration;
  }

  async #repeat(): Promise<void> {
    const { connection } = this.#host;
    await this.#first;
    while (!this.#hasLeft) {
      const untilTrusted = this.#hasNews ? this.#trustedFrom - systemClock.now() + 1 : Infinity;
      await connection.wait(Math.max(0, Math.min(this.#term / 3, untilTrusted)));
      await this.#beat.request();
    }
  }

  async #renew(): Promise<void> {
    if (this.#hasLeft) return;
    const host = this.#host;
    const before = this.#ends.get(this.#token);
    let sentAt = 0;
    const { isNew, ends } = await host.connection.ask((table) => {
      sentAt = systemClock.now();
      return table.lease(this.#token, sentAt + this.#term, sentAt - this.#term - HOUR);
    }, true);
    const now = systemClock.now();
    const gone = new Set([...ends].filter(([, end]) => end < sentAt).map(([token]) => token));
    const hasLapsed = before === undefined || isNew || before < now;
    if (hasLapsed) this.#trustedFrom = now + (before === undefined ? SETTLING : this.#term / 2);
    this.#hasNews ||= hasLapsed || [...gone].some((token) => !this.#gone.has(token));
    this.#ends = ends;
    this.#gone = gone;
    this.#readAt = sentAt;

    if (isNew && before !== undefined) host.onForgotten();
    host.onBeat();
    if (!this.#hasNews || sentAt < this.#trustedFrom) return;
    this.#hasNews = false;
    host.onReplicasChanged();
  }
}

import type { Job as Carrier } from "bullmq";
import type { Action } from "../../runtime/backend.js";
import type { Core } from "../../runtime/core.js";
import type { Cursor } from "../../runtime/cursor.js";
import { endsWithin } from "../../runtime/timeout.js";
import { messageOf, show } from "../../time/errors.js";
import { systemClock } from "../../time/system-clock.js";
import { SECOND } from "../../time/units.js";
import { DurableBackend } from "../durable-backend.js";
import { Delivery, type Replica } from "./delivery.js";
import { FleetJob, type Send } from "./fleet-job.js";
import { listOrders, readCarried, readOrder, summonCarrier } from "./ledger.js";
import { isRefusal, Link } from "./link.js";
import { Outbox } from "./outbox.js";
import type { Carried, Order } from "./records.js";
import type { Settings } from "./settings.js";

const MOST_DELIVERIES = 100;
/** How many orders, and how many of its own jobs, a replica looks at each second. */
const PAGE = 100;
/** How long a stop waits for the server. */
const FAREWELL = 3 * SECOND;

const ignore = (): void => {};

/** One replica's part in a fleet: it sends orders, takes deliveries, and keeps its job objects up to date. */
export class Fleet extends DurableBackend<FleetJob> implements Replica {
  readonly keepsTime = true;
  readonly #settings: Settings;
  readonly #outbox = new Outbox();
  #link: Link | undefined;
  /** The link that a stop is closing. Runs under way still send their changes through it. */
  #closing: Link | undefined;
  #hasWarnedOfPump = false;

  constructor(core: Core, settings: Settings) {
    super(core);
    this.#settings = settings;
  }

  taskDefined(name: string): void {
    for (const job of this.jobs) if (job.task === name) this.#summon(job.name);
  }

  start(): void {
    this.goLive();
    const link = this.#open();
    const concurrency = Math.min(this.core.runner.concurrency, MOST_DELIVERIES);
    const deliver = (carrier: Carrier, token?: string) => this.#deliver(link, carrier, token as string);
    // An order placed while its old carrier was completing needs a new one.
    const recheck = (name: string) => readOrder(link, name).then((order) => order && summonCarrier(link, name));
    link
      .work(deliver, concurrency, (name) => void recheck(name).catch(ignore))
      .catch((error) => this.#report(link, error));
  }

  beforePump(): void {
    if (this.core.loop.isOn || this.#hasWarnedOfPump) return;
    this.#hasWarnedOfPump = true;
    this.core.events.warn(
      undefined,
      "NOT_STARTED",
      "With an engine, runPending() runs only unnamed functions. Call start() for the shared jobs.",
    );
  }

  async stop(drained: Promise<boolean>): Promise<void> {
    const link = this.#link;
    if (!link) return;
    this.#link = undefined;
    this.#closing = link;
    const handedBack = link.finishWork();
    // A run that was aborted at the stop's timeout gets a moment to hand its carrier back.
    await endsWithin(handedBack, systemClock, (await drained) ? FAREWELL : SECOND);
    // A long queue of changes may take its time, as long as it moves.
    for (let before = -1; before < this.#outbox.finished && !this.#outbox.isEmpty; ) {
      before = this.#outbox.finished;
      await endsWithin(this.#outbox.allSent(), systemClock, FAREWELL);
    }
    if (this.#closing === link) this.#closing = undefined;
    await endsWithin(link.close(), systemClock, FAREWELL);
  }

  sent(name: string): Promise<void> {
    return this.#outbox.sent(name);
  }

  jobFor(order: Order, carried: Carried | undefined): FleetJob | undefined {
    const known = this.jobNamed(order.policy.name);
    if (known) return known;
    const job = order.cancelled ? undefined : this.revive(order);
    if (!job?.follow(order, carried) || job.isFinished) return undefined;
    job.register();
    this.reportIfUnknown(job);
    return job;
  }

  protected create(cursor: Cursor, action: Action, isTransient: boolean): FleetJob {
    return new FleetJob(this.core, cursor, action, isTransient, this.#send);
  }

  protected declare(job: FleetJob): void {
    job.declare();
    job.register();
  }

  readonly #send: Send = (name, change) => {
    const link = this.#link ?? this.#closing ?? this.#open();
    const sent = this.#outbox.add(name, () => change(link));
    // A change after a stop has opened a link, which nobody else would close.
    void this.sent(name).then(async () => {
      if (this.core.runner.halted && this.#outbox.isEmpty) await this.stop(Promise.resolve(true));
    });
    return sent;
  };

  #summon(name: string): void {
    this.#send(name, (link) => summonCarrier(link, name)).catch(ignore);
  }

  #open(): Link {
    if (this.#link) return this.#link;
    const link: Link = new Link(this.#settings, (error) => this.#report(link, error));
    this.#link = link;
    this.#watch(link).catch(ignore);
    return link;
  }

  #report(link: Link, error: unknown): void {
    if (link.isClosed) return;
    const cause = messageOf(error) || (error as { code?: string }).code;
    const message = `The server of queue ${show(this.#settings.queue)} is unreachable or has failed a request: ${cause}. Work resumes by itself.`;
    this.core.events.warn(undefined, "STORE_FAILED", message);
  }

  async #deliver(link: Link, carrier: Carrier, token: string): Promise<void> {
    try {
      if (!(await new Delivery(link, this, carrier, token).serve())) return;
    } catch (error) {
      // The carrier's lock lapses, and BullMQ delivers it again.
      if (!isRefusal(error)) this.#report(link, error);
    } finally {
      this.jobNamed(carrier.name)?.review();
    }
    throw new this.#settings.library.DelayedError();
  }

  /** Until the link closes, finds other replicas' tasks and refreshes this one's jobs, a page each second. */
  async #watch(link: Link): Promise<void> {
    let offset = 0;
    let waiting: FleetJob[] = [];
    for (;;) {
      const page = await listOrders(link, offset, PAGE);
      offset = page.length < PAGE ? 0 : offset + PAGE;
      if (waiting.length === 0) waiting = this.jobs;
      const strangers = page.filter(({ name, hasTask }) => hasTask && !this.jobNamed(name));
      const names = [...strangers, ...waiting.splice(-PAGE)].map(({ name }) => name);
      await Promise.all(names.map((name) => this.#refresh(link, name).catch((error) => this.#report(link, error))));
      await link.wait(SECOND);
    }
  }

  async #refresh(link: Link, name: string): Promise<void> {
    const job = this.jobNamed(name);
    const version = job?.version;
    if (this.#outbox.has(name)) return;
    const [order, carried] = [await readOrder(link, name), await readCarried(link, name)];
    if (this.#outbox.has(name) || this.jobNamed(name) !== job || job?.version !== version) return;
    if (!order) {
      if (!job?.isServing) job?.orderIsGone();
      return;
    }
    if (job) job.follow(order, carried);
    else this.jobFor(order, carried);
    job?.review();
    if (!carried) await summonCarrier(link, name);
  }
}

const NOTHING_UNDER_WAY = Promise.resolve();
const LANES = 32;

/** A replica's changes on their way to the server: in order for each job, and only so many at a time. */
export class Outbox {
  readonly #byName = new Map<string, Promise<void>>();
  readonly #lanes = Array<Promise<void>>(LANES).fill(NOTHING_UNDER_WAY);
  #added = 0;
  /** How many changes have been sent or given up. */
  finished = 0;

  get isEmpty(): boolean {
    return this.#byName.size === 0;
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** Resolves when a job's changes so far are through. It stays the same promise until there is another. */
  sent(name: string): Promise<void> {
    return this.#byName.get(name) ?? NOTHING_UNDER_WAY;
  }

  /** Resolves when all changes so far are through. */
  allSent(): Promise<unknown> {
    return Promise.all(this.#lanes);
  }

  add(name: string, send: () => Promise<void>): Promise<void> {
    const lane = this.#added++ % LANES;
    const sent = Promise.all([this.sent(name), this.#lanes[lane]]).then(send);
    const finish = (): void => {
      this.finished++;
      if (this.#byName.get(name) === over) this.#byName.delete(name);
    };
    const over = sent.then(finish, finish);
    this.#byName.set(name, over);
    this.#lanes[lane] = over;
    return sent;
  }
}

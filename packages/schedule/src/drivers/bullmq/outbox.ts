/** A replica's work with the server, in order for each job. */
export class Outbox {
  readonly #lastById = new Map<string, Promise<void>>();
  /** How many pieces of work have ended, well or not. */
  finished = 0;

  get isEmpty(): boolean {
    return this.#lastById.size === 0;
  }

  has(id: string): boolean {
    return this.#lastById.has(id);
  }

  /** Resolves when all the work so far has ended. */
  allSent(): Promise<unknown> {
    return Promise.all(this.#lastById.values());
  }

  /** Does work once the job's earlier work has ended, and never before this call has returned. */
  add<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
    const result = (this.#lastById.get(id) ?? Promise.resolve()).then(work);
    const finish = (): void => {
      this.finished++;
      if (this.#lastById.get(id) === last) this.#lastById.delete(id);
    };
    const last = result.then(finish, finish);
    this.#lastById.set(id, last);
    return result;
  }
}

/** Work that can be asked for at any time. It runs one at a time, and once more if it was asked for meanwhile. */
export class Chore {
  readonly #work: () => Promise<void>;
  readonly #onError: (error: unknown) => void;
  #isWanted = false;
  #running: Promise<void> | undefined;

  constructor(work: () => Promise<void>, onError: (error: unknown) => void) {
    this.#work = work;
    this.#onError = onError;
  }

  /** Resolves when the work has been done since this call. It never rejects. */
  request(): Promise<void> {
    this.#isWanted = true;
    this.#running ??= this.#run();
    return this.#running;
  }

  async #run(): Promise<void> {
    do {
      this.#isWanted = false;
      await Promise.resolve().then(this.#work).catch(this.#onError);
    } while (this.#isWanted);
    this.#running = undefined;
  }
}

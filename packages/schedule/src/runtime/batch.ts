/** The attempts that one call set going, so that the call can wait for them. */
export class Batch {
  #started = 0;
  #open = 0;
  #onSettled: (() => void) | undefined;

  join(): void {
    this.#open++;
  }

  leave(hasRun: boolean): void {
    if (hasRun) this.#started++;
    if (--this.#open === 0) this.#onSettled?.();
  }

  /** Gives how many attempts ran, once each has ended or been dropped. */
  settled(): Promise<number> {
    if (this.#open === 0) return Promise.resolve(this.#started);
    return new Promise((resolve) => {
      this.#onSettled = () => resolve(this.#started);
    });
  }
}

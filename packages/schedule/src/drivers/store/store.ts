/**
 * Where a scheduler keeps jobs: one text record per name. The scheduler owns the records' content and does the
 * claiming, so a store needs only atomic updates. It is synchronous, and throws when it cannot do as asked.
 */
export interface Store {
  /** A record, or `undefined` if there is none. */
  read(name: string): string | undefined;
  /**
   * Replaces a record with what `change` makes of it. `undefined` stands for no record, on both sides.
   * No other writer, in any process, may come between the read and the write. `change` is called once.
   */
  update(name: string, change: (record: string | undefined) => string | undefined): void;
  /** The records written after a revision, and the revision that covers them. Revision 0 gives all. */
  changesSince(revision: number): { revision: number; records: Iterable<{ name: string; record: string }> };
  /** Names this process, for {@link isAlive}. */
  readonly process?: string;
  /** Whether a process still exists. Without an answer, its runs are taken over when their 30-second lease lapses. */
  isAlive?(process: string): boolean | undefined;
}

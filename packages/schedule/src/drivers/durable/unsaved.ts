import type { Edited } from "./draft.js";
import type { JobRecord } from "./record.js";

/** An edit with all that it needs but the record. It gives `undefined` for a record that is not its job's. */
export type BoundEdit = (record: JobRecord) => Edited | undefined;

/**
 * The edits that jobs show already, and that are still to be written, by key. A write that fails undoes nothing: its
 * edits stay here, and are applied again to whichever record is read next.
 */
export class UnsavedEdits {
  readonly #byKey = new Map<string, BoundEdit[]>();

  get size(): number {
    return this.#byKey.size;
  }

  keys(): Iterable<string> {
    return this.#byKey.keys();
  }

  has(key: string): boolean {
    return this.#byKey.has(key);
  }

  add(key: string, edit: BoundEdit): void {
    const edits = this.#byKey.get(key) ?? [];
    edits.push(edit);
    this.#byKey.set(key, edits);
  }

  /** Forgets one edit of a job, or all. */
  drop(key: string, edit?: BoundEdit): void {
    const edits = this.#byKey.get(key) ?? [];
    if (!edit) edits.length = 0;
    else if (edits.includes(edit)) edits.splice(edits.indexOf(edit), 1);
    if (edits.length === 0) this.#byKey.delete(key);
  }

  /** A record as it will be after them. */
  applyTo(key: string, record: JobRecord): JobRecord {
    return (this.#byKey.get(key) ?? []).reduce((latest, edit) => edit(latest)?.record ?? latest, record);
  }
}

/** Word of a write, for the other replicas. It is a hint to read the job, and no write relies on it. */
export interface Notice {
  readonly id: string;
  /** The new revision, {@link REMOVED} or {@link TAKEN}. */
  readonly revision: string;
  /** The indexes that the job is in, but for those of its tags. */
  readonly indexes: readonly string[];
}

/** The revision of a job that has been removed. */
export const REMOVED = "removed";

/** The revision of a job whose attempt has started without a write. */
export const TAKEN = "taken";

/** The text of the notice that a replica has stopped. */
export const REPLICA_LEFT = "left";

/** A notice as it is sent. */
export function formatNotice({ id, revision, indexes }: Notice): string {
  return [id, revision, ...indexes].join(" ");
}

/** Reads what {@link formatNotice} wrote. */
export function parseNotice(text: string): Notice {
  const [id = "", revision = "", ...indexes] = text.split(" ");
  return { id, revision, indexes };
}

import { TOLERANCE } from "./missed.js";

/** A time in which due runs had to wait, although a worker was there. That is not lateness. */
export type Span = readonly [from: number, until: number];

const MOST_SPANS = 50;

/** Spans in order, with those that touch as one. If there are too many, the oldest are joined. */
export function union(...lists: readonly (readonly Span[])[]): Span[] {
  const spans: Span[] = [];
  for (const [from, until] of lists.flat(1).sort((a, b) => a[0] - b[0])) {
    const last = spans.at(-1);
    if (last && from - last[1] <= TOLERANCE) spans[spans.length - 1] = [last[0], Math.max(last[1], until)];
    else spans.push([from, until]);
  }
  const joined = spans.splice(0, spans.length - MOST_SPANS + 1);
  return joined.length === 0 ? spans : [[(joined[0] as Span)[0], (joined.at(-1) as Span)[1]], ...spans];
}

/** When a worker first saw a run that was due at `due`, by spans that are in order. That is `Infinity` if none has. */
export function seenAt(spans: readonly Span[], due: number): number {
  return Math.max(due, spans.find(([, until]) => until >= due)?.[0] ?? Infinity);
}

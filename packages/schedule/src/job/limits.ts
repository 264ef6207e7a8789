import { SECOND } from "../time/units.js";
import { type Span, union } from "./spans.js";

// How the processes that run a task share its limits. Each may start only the attempts for which it has been granted a
// permit. Stores and engines keep a task's `Usage` as JSON, so that type is part of the stored format.

/** A task's limits, in milliseconds. */
export interface Limits {
  readonly concurrency?: number;
  readonly rate?: { readonly max: number; readonly per: number };
}

/** A scheduler's word that it is there. */
export interface Lease {
  /** Names the scheduler. */
  readonly token: string;
  /** Names its process, for a store that can tell whether that lives. */
  readonly process?: string;
  readonly leaseEnd: number;
}

/** What one scheduler has of a task's limits. */
interface Share extends Lease {
  readonly running: number;
  /** Each counts as an attempt that is running, and as one that starts at `permitsEnd`, until its true start is reported. */
  readonly permits: number;
  readonly permitsEnd: number;
  /** It has an attempt that only it can start, which was due then. Later ones let it go first, if it asks again in time. */
  readonly waiting?: { readonly due: number; readonly until: number };
}

type Starts = readonly (readonly [time: number, count: number])[];

/** How much of a task's limits is in use. */
export interface Usage {
  readonly shares: readonly Share[];
  /** The starts that still count for the rate, oldest first. */
  readonly starts: Starts;
  /** When the task was at a limit. */
  readonly held: readonly Span[];
}

/** What a scheduler tells the others. */
export interface Report {
  readonly lease: Lease;
  readonly running: number;
  /** When its attempts have started since its last report. */
  readonly started: readonly number[];
  /** The permits that it keeps, and how many more it asks for. */
  readonly kept: number;
  readonly asked: number;
  /** When the earliest job that it asks for was due, and when the earliest that only it can start was. */
  readonly due: number;
  readonly ownDue: number;
}

/** The answer to a report. */
export interface Grant {
  readonly usage: Usage;
  readonly granted: number;
  /** The permits must be used before this time. */
  readonly permitsEnd: number;
  /** When it is worth asking again, as far as places go, and as far as the rate goes. */
  readonly placeAt: number;
  readonly rateAt: number;
}

/** A task that has not been used. */
export const UNUSED: Usage = { shares: [], starts: [], held: [] };

const PERMIT_TERM = 10 * SECOND;
/** Nothing tells a scheduler that another has freed a place, or has given a permit back. */
export const PLACE_POLL: number = SECOND;
const PERMIT_POLL = 50;
const MOST_STARTS = 256;

const sum = <Item>(items: readonly Item[], countOf: (item: Item) => number): number =>
  items.reduce((total, item) => total + countOf(item), 0);

const isInUse = ({ running, permits, waiting }: Share, now: number): boolean =>
  running + permits > 0 || (waiting !== undefined && waiting.until > now);

/** The starts within `per` before `now`. If they are many, each counts as a little later, so that they share entries. */
function recentStarts(starts: Starts, per: number, now: number): Starts {
  const step = starts.length > MOST_STARTS ? Math.ceil((2 * per) / MOST_STARTS) : 1;
  const counts = new Map<number, number>();
  for (const [exact, count] of starts) {
    // A start lies ahead if the clock has been set back.
    const time = Math.min(Math.ceil(exact / step) * step, now);
    if (time + per > now) counts.set(time, (counts.get(time) ?? 0) + count);
  }
  return [...counts].sort(([a], [b]) => a - b);
}

/** When the oldest `count` starts have stopped counting. Those that are not reported yet come no earlier than `now`. */
function timeOfRoom(starts: Starts, count: number, per: number, now: number): number {
  let left = count;
  for (const [time, each] of starts) {
    left -= each;
    if (left <= 0) return time + per;
  }
  return now + per;
}

/** Takes in a report, and grants as many of the permits that it asks for as the limits allow. */
export function grant(
  old: Usage,
  limits: Limits,
  report: Report,
  now: number,
  isLive: (lease: Lease) => boolean,
): Grant {
  const { concurrency = Infinity, rate: { max, per } = { max: Infinity, per: 0 } } = limits;
  const { lease, running, kept, asked } = report;
  const others = old.shares.filter((share) => share.token !== lease.token && isInUse(share, now) && isLive(share));
  // A scheduler that has died may have used its permits.
  const unreported = old.shares
    .filter((share) => share.token !== lease.token && share.permits > 0 && !others.includes(share))
    .map(({ permitsEnd, permits }) => [permitsEnd, permits] as const);
  const starts = recentStarts(
    [...old.starts, ...unreported, ...report.started.map((time) => [time, 1] as const)],
    per,
    now,
  );

  const placesInUse = running + sum(others, (share) => share.running + share.permits);
  const permitsElsewhere = sum(others, (share) => (share.permitsEnd + per > now ? share.permits : 0));
  const startsInUse = sum(starts, ([, count]) => count) + permitsElsewhere;
  const room = Math.min(concurrency - placesInUse, max - startsInUse) - kept;
  const ahead = others.filter(({ waiting }) => waiting && waiting.until > now && waiting.due < report.due).length;
  const granted = Math.max(0, Math.min(asked, room - ahead));
  const hasYielded = granted < Math.min(asked, room);
  const permits = kept + granted;
  const permitsEnd = limits.rate ? Math.min(now + PERMIT_TERM, lease.leaseEnd) : lease.leaseEnd;

  const hasPlace = !hasYielded && placesInUse + permits < concurrency;
  const poll = hasYielded ? PERMIT_POLL : others.length > 0 ? PLACE_POLL : Infinity;
  const placeAt = hasPlace ? -Infinity : now + poll;
  const excess = startsInUse + permits - max + 1;
  const nextStart = excess > 0 ? timeOfRoom(starts, excess, per, now) : -Infinity;
  const rateAt = permitsElsewhere > 0 ? Math.min(nextStart, now + PERMIT_POLL) : nextStart;

  // A start is reported at once, and a place only before the lease ends. So a permit counts as a place, and not as a start.
  const rateHeldUntil = startsInUse < max ? -Infinity : timeOfRoom(starts, startsInUse - max + 1, per, now);
  const heldUntil = Math.max(hasPlace ? -Infinity : lease.leaseEnd, rateHeldUntil);
  const past = old.held.map(([from, until]): Span => [from, Math.max(from, Math.min(until, now))]);
  const held = heldUntil > now ? union(past, [[now, heldUntil]]) : past;
  const until = Math.max(placeAt, rateAt) + PLACE_POLL;
  const isWaiting = asked > 0 && permits === 0 && Number.isFinite(report.ownDue + until);
  const own = {
    ...lease,
    running,
    permits,
    permitsEnd,
    waiting: isWaiting ? { due: report.ownDue, until } : undefined,
  };
  const shares = isInUse(own, now) ? [...others, own] : others;
  return { usage: { shares, starts, held }, granted, permitsEnd, placeAt, rateAt };
}

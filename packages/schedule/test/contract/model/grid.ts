import { DAY, MINUTE, ROLLED_TO, RULE_START, SECOND, START } from "./plans";

// The slots of a schedule, `{ timing, origin }`, worked out naively from the manual.

const mod = (value, modulus) => ((value % modulus) + modulus) % modulus;
const dayOf = (instant) => Math.floor((instant - MINUTE) / DAY);
const monthOf = (instant) => new Date(START + instant).getUTCMonth();

export const isOneOff = ({ kind }) => kind === "once" || kind === "after";
/** Whether the slots are known beforehand. The others follow from chance, or from when runs end. */
export const hasGrid = ({ kind }) => !["afterCompletion", "continuously", "random"].includes(kind);
export const windowOf = ({ between, during }) => between ?? during;

export function isInWindow(timing, instant) {
  const [from, to] = windowOf(timing) ?? [0, DAY];
  return mod(instant - from, DAY) <= to - from;
}

/** Whether `.except` or `.inMonths` drops an instant's date. */
export const isExcepted = ({ except, inMonths }, instant) =>
  (except !== undefined && dayOf(except) === dayOf(instant)) ||
  (inMonths !== undefined && monthOf(inMonths) !== monthOf(instant));

export const isSameTiming = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const gridOf = ({ between, except, inMonths, jitter, ...grid }) => grid;
export const isSameGrid = (a, b) => isSameTiming(gridOf(a), gridOf(b));

/** Whether the bounds and the filters keep an instant. */
export function allows({ timing, origin }, instant) {
  const { starting = -Infinity, until = Infinity } = timing;
  return (
    instant >= starting && instant <= origin + until && isInWindow(timing, instant) && !isExcepted(timing, instant)
  );
}

/** Whether an instant is on the grid, which may reach back before the registration. */
export function isOnGrid(schedule, instant) {
  const { timing, origin } = schedule;
  const { kind, period, starting, during, ends = Infinity, seconds, direction, at, wait } = timing;
  const first = { every: starting ?? origin + period, windowed: during?.[0], rrule: RULE_START }[kind];
  const isTick = instant >= first && instant <= ends && (instant - first) % period === 0;
  const isOnDate = !direction || dayOf(instant) === dayOf(ROLLED_TO[direction]);
  const isMatch = isOnDate && seconds?.includes(mod(instant, MINUTE) / SECOND);
  return (isTick || isMatch || instant === at || instant === origin + wait) && allows(schedule, instant);
}

/** The slots after one instant, up to another. All lie on whole seconds, counted from 0, the origin or `.starting`. */
export function slotsBetween(schedule, after, upTo) {
  const slots = new Set();
  for (const base of [0, schedule.origin, schedule.timing.starting ?? 0])
    for (let instant = after + SECOND - mod(after - base, SECOND); instant <= upTo; instant += SECOND)
      if (isOnGrid(schedule, instant)) slots.add(instant);
  return [...slots].sort((a, b) => a - b);
}

/** The slot, if any, that is due as soon as the schedule is registered. */
export function slotsAtOnce(schedule, { missed }) {
  const { timing, origin } = schedule;
  if (timing.immediately) return [origin];
  if (timing.kind !== "once")
    return (timing.starting === origin || timing.wait === 0) && isOnGrid(schedule, origin) ? [origin] : [];
  return timing.at <= origin && origin - timing.at <= (missed ? graceOf(missed) : MINUTE) ? [timing.at] : [];
}

export function hasSlotAfter(schedule, instant) {
  const { timing, origin } = schedule;
  if (isOneOff(timing)) return (timing.at ?? origin + timing.wait) > instant;
  const end = Math.min(origin + (timing.until ?? Infinity), timing.ends ?? Infinity);
  return end === Infinity || slotsBetween(schedule, instant, end).length > 0;
}

export const graceOf = (missed) => missed?.grace ?? (missed?.mode === "skip" ? MINUTE : Infinity);

import { PARAMETERS, PROPERTY, RULE_PART } from "../../triggers/rrule/lines.js";
import { rruleTiming } from "../rrule-start.js";
import type { Timing } from "../timing.js";
import type { Scanner } from "./scanner.js";

/** A space ends a line, except in "BYDAY=MO, TU", where "TU" would pass for a filter. */
const VALUE = String.raw`(?:[^ |)]|(?<=,) (?=[+\d-]*(?:mo|tu|we|th|fr|sa|su)\b))*(?<!,)`;
const LINE = `(?:${PROPERTY}${PARAMETERS}: ?|${RULE_PART})${VALUE}`;

/** `DTSTART:20270601T090000Z RRULE:FREQ=DAILY`, `FREQ=WEEKLY;BYDAY=MO` */
export function rruleStart(scanner: Scanner): Timing | undefined {
  const { position } = scanner;
  return scanner.take(`${LINE}(?: ${LINE})*`) && rruleTiming(scanner.typedSince(position));
}

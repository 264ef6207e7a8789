import { available } from "./available";

/** Says which tests are left out. In CI, none may be. */
export default function reportMissing() {
  const missing = Object.keys(available).filter((name) => !available[name]);
  if (missing.length === 0) return undefined;
  const message = `the tests on ${missing.join(" and ")}, which this machine does not have`;
  if (process.env.EVERYDO_TEST_ALL) throw new Error(`Cannot run ${message}.`);
  return () => console.log(`Left out: ${message}.`);
}

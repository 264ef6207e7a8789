import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { iso, next, refusal, setup } from "./support/setup";

const load = (name) =>
  readFileSync(new URL(`cases/${name}.jsonl`, import.meta.url), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

const build = (scheduler, steps) =>
  steps.reduce((chain, step) => (typeof step === "string" ? chain[step] : chain[step[0]](...step.slice(1))), scheduler);

describe.each(["UTC", "America/Sao_Paulo", "Pacific/Chatham"])("with the host in %s", (host) => {
  beforeAll(() => vi.stubEnv("TZ", host));
  afterAll(() => vi.unstubAllEnvs());

  test.each(["every", "cron", "calendar", "cron-fields"])(
    "each %s case previews and reads back as expected",
    (name) => {
      for (const { chain, zone, now, runs } of load(name)) {
        const { scheduler } = setup({ now, zone });
        const built = build(scheduler, chain);
        const label = `${built} in ${zone} at ${now}`;
        expect(next(built, 5), label).toEqual(runs);
        expect(next(scheduler.schedule(String(built)), 5), label).toEqual(runs);
      }
    },
  );
});

test.each(["every", "cron", "calendar", "cron-fields"])("each %s case runs when expected", async (name) => {
  for (const { chain, zone, now, runs } of load(name)) {
    const { scheduler, clock } = setup({ now, zone });
    const seen = [];
    scheduler.on("warning", () => {});
    build(scheduler, chain).do(() => seen.push(iso(clock.now())));
    scheduler.start();
    await clock.advanceTo(runs.at(-1) ?? now);
    expect(seen, JSON.stringify(chain)).toEqual(runs);
  }
});

test.each(load("typed").map((typed) => [JSON.stringify(typed.chain), typed]))("%s", (_, typed) => {
  const { scheduler } = setup({ now: typed.now, zone: typed.zone });
  const runs = (steps) => next(build(scheduler, steps), 8);
  if (typed.sameAs) expect(runs(typed.chain)).toEqual(runs(typed.sameAs));
  else expect(refusal(() => runs(typed.chain)).message).toContain(typed.refusedWith);
});

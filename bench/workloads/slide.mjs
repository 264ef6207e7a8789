import { intervalLibraries } from "../interval-libraries.mjs";
import { quantile } from "../support.mjs";

export const title = "Slide of a 10 ms interval";
export const contenders = Object.keys(intervalLibraries);

export async function measure(name) {
  const { add } = await intervalLibraries[name]();
  // The time that a first call takes would count as slide.
  add(3_600_000, () => {});
  const slides = [];
  await new Promise((resolve) => {
    // A run that a library merges into the next one counts as 10 ms of slide.
    add(10, () => slides.push(performance.now() - start - 10 * (slides.length + 1)) === 900 && resolve());
    const start = performance.now();
  });
  const near = (run) => Math.abs(quantile(slides.slice(run - 5, run), 0.5));
  return { "ms at run 300": near(300), "ms at run 900": near(900) };
}

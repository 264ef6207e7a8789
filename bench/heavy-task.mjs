/** Keeps a core busy for so many milliseconds. */
export function crunch(duration) {
  const end = performance.now() + duration;
  while (performance.now() < end);
  return duration;
}

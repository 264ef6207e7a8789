/** Picks some of a row of numbered units: it gives the first picked number at or after `from`. */
export type Stride = (from: number) => number;

/** Picks `first`, and each `step`th unit after it. */
export function fixedStride(first: number, step: number): Stride {
  return (from) => first + Math.max(0, Math.ceil((from - first) / step)) * step;
}

/** Picks `unit`, and each `step`th unit before and after it. */
export function alignedStride(step: number, unit = 0): Stride {
  return (from) => unit + Math.ceil((from - unit) / step) * step;
}

const PAIRS = 32;

function hash(seed: number, index: number): number {
  let bits = (seed ^ Math.imul(index, 0x9e3779b1) ^ Math.floor(index / 2 ** 32)) >>> 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/**
 * Picks `start`, then units that lie `least` to `most` apart, at random.
 *
 * Gaps come in blocks whose second half mirrors the first (a short gap for each long one). All blocks are
 * then equally long, so any point is found without walking there from the start.
 */
export function randomStride(start: number, least: number, most: number, seed: number): Stride {
  const blockLength = PAIRS * (least + most);
  const gap = (block: number, place: number): number => {
    const drawn = Math.floor(hash(seed, block * PAIRS + (place % PAIRS)) * (most - least + 1));
    return place < PAIRS ? least + drawn : most - drawn;
  };
  // Starting inside a block keeps jobs with different seeds from meeting at each block's end.
  let origin = start;
  for (let place = Math.floor(hash(seed, -1) * PAIRS); place >= 0; place--) origin -= gap(0, place);

  return (from) => {
    if (from <= start) return start;
    const block = Math.floor((from - origin) / blockLength);
    let picked = origin + block * blockLength;
    for (let place = 0; picked < from; place++) picked += gap(block, place);
    return picked;
  };
}

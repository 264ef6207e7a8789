/** Gives the luxon module, which loads at the first call. */
export function loadLuxon(): typeof import("luxon");

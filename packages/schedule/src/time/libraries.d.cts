/** Gives the luxon module, which loads at the first call. */
export function loadLuxon(): typeof import("luxon");

/** Gives the cron-parser module, which loads at the first call. */
export function loadCronParser(): typeof import("cron-parser");

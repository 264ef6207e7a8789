/** Gives the cron-parser module, which loads at the first call. */
export function loadCronParser(): typeof import("cron-parser");

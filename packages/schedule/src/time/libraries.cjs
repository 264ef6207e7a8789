// Both builds load the dependencies through this CommonJS file. cron-parser requires luxon, so importing
// luxon's ESM build beside it would load, and bundle, luxon twice. And only `require` can wait for first use.
exports.loadLuxon = () => require("luxon");
exports.loadCronParser = () => require("cron-parser");

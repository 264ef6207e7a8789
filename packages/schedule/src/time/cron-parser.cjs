// Only `require` can wait for first use.
exports.loadCronParser = () => require("cron-parser");

// Only `require` can wait for first use. It also gives the build of luxon that cron-parser has, so a bundle holds one.
exports.loadLuxon = () => require("luxon");

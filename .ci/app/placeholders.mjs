// Stands in for the user's own functions in the README's examples, and ends an example that would run for days.
for (const name of ["backup", "greet", "notify", "poll", "report", "sync", "upload"]) globalThis[name] = () => {};
setTimeout(() => process.exit(), 2000).unref();

// Takes one measurement in this fresh process, and prints it as the last line.
const [workload, contender, variant] = process.argv.slice(2);
const { measure } = await import(`./workloads/${workload}.mjs`);
const figures = await measure(contender, variant);
process.stdout.write(`\n${JSON.stringify(figures)}`, () => process.exit(0));

export default {
  test: {
    include: ["test/bullmq-{changes,history,hosted}.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
};

export * from "@everydo/schedule";
export * from "@everydo/schedule/bullmq";
export * from "@everydo/schedule/sqlite";
export * from "@everydo/schedule/workers";
export * from "@everydo/schedule-test-clock";

// An install from git is one package, with the test clock at this path. So one import serves both ways to install.
export { type AdvanceOptions, TestClock, type TestClockOptions } from "@everydo/schedule-test-clock";

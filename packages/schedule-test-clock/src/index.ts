export { type AdvanceOptions, TestClock, type TestClockOptions } from "./test-clock.js";

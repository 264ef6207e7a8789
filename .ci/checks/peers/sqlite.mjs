// A store on the installed better-sqlite3: in a file that it opens, and then in the app's own database.
import assert from "node:assert/strict";
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { TestClock } from "@everydo/schedule-test-clock";
import Database from "better-sqlite3";

const clock = new TestClock();
const store = sqliteStore("jobs.db");
await new Scheduler({ clock, store }).after(1).hour.enqueue("note", "kept");
store.close();

const database = new Database("jobs.db");
const scheduler = new Scheduler({ clock, store: sqliteStore(database) });
const notes = [];
scheduler.task("note", (text) => notes.push(text));
database.exec("BEGIN");
void scheduler.after(1).hour.enqueue("note", "rolled back");
database.exec("ROLLBACK");
scheduler.start();
await clock.advance("2h");
await scheduler.stop();
assert.deepEqual(notes, ["kept"]);

import { createRequire } from "node:module";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { available } from "../support/available";

// A backend makes the storage of one script, and gives the function with which each process opens it.

function userStore() {
  const rows = new Map();
  let revision = 0;
  return () => {
    let isOpen = true;
    const table = () => {
      if (!isOpen) throw new Error("The store is closed.");
      return rows;
    };
    return {
      read: (name) => table().get(name)?.record,
      update(name, change) {
        const record = change(table().get(name)?.record);
        if (record === undefined) rows.delete(name);
        else rows.set(name, { name, record, revision: ++revision });
      },
      changesSince: (since) => ({ revision, records: [...table().values()].filter((row) => row.revision > since) }),
      close() {
        isOpen = false;
      },
    };
  };
}

function sqlite() {
  const Database = createRequire(import.meta.url)("better-sqlite3");
  const database = new Database(":memory:");
  return () => sqliteStore(database);
}

export const memory = () => () => undefined;
export const STORES = Object.entries({ "a user's store": userStore, ...(available.SQLite && { SQLite: sqlite }) });
export const BACKENDS = [["memory", memory], ...STORES];

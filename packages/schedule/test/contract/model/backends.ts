import { sqliteStore } from "@everydo/schedule/sqlite";
import { available } from "../../support/available";
import { connect } from "../../support/connect";
import { mapStore } from "../../support/worlds";

// A backend makes the storage of one script, and gives the function with which each process opens it.
// On SQLite that has the `database` too, for the app's transactions.

function userStore() {
  const shared = mapStore();
  return () => {
    let isOpen = true;
    const whileOpen =
      (method) =>
      (...args) => {
        if (!isOpen) throw new Error("The store is closed.");
        return method(...args);
      };
    return {
      read: whileOpen(shared.read),
      update: whileOpen(shared.update),
      changesSince: whileOpen(shared.changesSince),
      close() {
        isOpen = false;
      },
    };
  };
}

function sqlite() {
  const database = connect(":memory:");
  return Object.assign(() => sqliteStore(database), { database });
}

export const memory = () => () => undefined;
export const STORES = Object.entries({ "a user's store": userStore, ...(available.SQLite && { SQLite: sqlite }) });
export const BACKENDS = [["memory", memory], ...STORES];

import { isSameJson } from "../durable/edits.js";
import { nameOfValue, valueRecord } from "../durable/values.js";
import { idOf, type Stored } from "./packing.js";
import type { Records } from "./records.js";

/** The id of the BullMQ job that holds a shared value. */
export function idOfValue(key: string): string {
  return idOf(nameOfValue(key));
}

/** The values that the replicas share. */
export class Values {
  readonly #records: Records;
  /** Each as this replica last wrote it. Mostly no other has written since, and that spares a read. */
  readonly #written = new Map<string, Stored | undefined>();

  constructor(records: Records) {
    this.#records = records;
  }

  async read(key: string): Promise<unknown> {
    return (await this.#records.read(idOfValue(key)))?.record.value;
  }

  /** `change` is called again after a conflict. */
  async update(key: string, change: (value: unknown) => unknown, records: Records = this.#records): Promise<void> {
    const seen = this.#written.get(key);
    const stored = await records.update(idOfValue(key), seen, (latest) => {
      const value = change(latest?.record.value);
      // Only a write tells whether what was last seen still holds.
      return latest !== seen && isSameJson(value, latest?.record.value) ? undefined : valueRecord(key, value);
    });
    this.#written.set(key, stored);
  }
}

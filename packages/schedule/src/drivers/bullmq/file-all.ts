import { filingOf, UNREADABLE } from "./filing.js";
import { unpack } from "./packing.js";
import { PAGE, type Records } from "./records.js";
import { type Row, revisionIn } from "./server/table.js";

/** Files the jobs that an earlier release has written. Where there are none, that is one request. */
export async function fileAll(records: Records): Promise<void> {
  const { requests } = records;
  const toFiled = (row: Row) => ({
    id: row.id,
    revision: revisionIn(row.data),
    ...(records.tolerate(row.id, () => filingOf(unpack(row).record)) ?? UNREADABLE),
  });
  let from: string | undefined;
  do {
    const { ids, next } = await requests.ask((table) => table.catalog.unfiled(from, PAGE));
    for (let done = 0; done < ids.length; ) {
      const rows = await requests.ask((table) => table.read(ids.slice(done, done + PAGE)));
      const jobs = rows.flatMap((row) => (row ? toFiled(row) : []));
      await requests.ask((table) => table.catalog.file(jobs));
      done += rows.length;
    }
    from = next;
  } while (from !== undefined);
}

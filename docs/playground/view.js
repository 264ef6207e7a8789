// Draws a forecast. All text goes in as text nodes, never as HTML.
import { DAY, MOST_PER_DAY } from "./forecast.js";

export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

const format = (local, options) => new Date(local).toLocaleString("en-GB", { timeZone: "UTC", ...options });
const timeOf = (local) => new Date(local).toISOString().slice(11, local % 1000 ? 23 : 19);
const amountOf = (change) =>
  change % 3_600_000 ? `${Math.abs(change) / 60_000}m` : `${Math.abs(change) / 3_600_000}h`;

/** An item for each run. It marks an offset that differs from the one before it in the list. */
function listRuns(runs, { now, localOf, offsetName }) {
  return runs.map((run, index) => {
    const local = localOf(run);
    const date = `${format(local, { weekday: "short" })} ${new Date(local).toISOString().slice(0, 10)}`;
    const hasChanged = offsetName(run) !== offsetName(runs[index - 1] ?? now);
    const offset = hasChanged ? element("span", "change", `${offsetName(run)} ◆`) : offsetName(run);
    return element("li", "", `${date} ${timeOf(local)} `, offset);
  });
}

export function drawRuns(result, zone) {
  const { text, runs, previous } = result;
  byId("summary").replaceChildren(
    element("code", "", text),
    runs.length > 0 ? `, shown in ${zone}` : " has no run left.",
  );
  byId("runs").replaceChildren(...listRuns(runs, result));
  byId("previous").replaceChildren(...listRuns(previous.runs, result));
  const why = previous.isUnanchored ? "None: its runs depend on when it is registered." : "It has had no run yet.";
  byId("no-previous").textContent = previous.runs.length > 0 ? "" : why;
}

export function drawCron({ cron }) {
  byId("cron").replaceChildren(cron ? element("code", "", cron.line) : "No cron line has exactly these runs.");
  if (cron?.otherZone) byId("cron").append(` in ${cron.otherZone}`);
  byId("words").textContent = cron?.words ?? "";
}

/** `month` counts from January 1970. */
export function drawMonth({ describeDay, localOf }, month) {
  const [first, end] = [Date.UTC(1970, month), Date.UTC(1970, month + 1)];
  const cells = Array.from({ length: (new Date(first).getUTCDay() + 6) % 7 }, () => element("td", ""));
  const changes = [];
  for (let day = first; day < end; day += DAY) {
    const { runs, change } = describeDay(day);
    const cell = element("td", runs.length > 0 ? "has-runs" : "", String(new Date(day).getUTCDate()));
    const count = runs.length > MOST_PER_DAY ? `${MOST_PER_DAY}+` : `${runs.length}×`;
    if (runs.length > 0)
      cell.append(element("small", "runs", runs.length === 1 ? timeOf(localOf(runs[0])).slice(0, 5) : count));
    if (change !== 0) {
      cell.append(element("small", "change", `◆${change > 0 ? "+" : "−"}${amountOf(change)}`));
      changes.push(
        `◆ The clocks go ${change > 0 ? "forward" : "back"} ${amountOf(change)} on ${format(day, { day: "numeric", month: "long" })}.`,
      );
    }
    cells.push(cell);
  }
  while (cells.length % 7 !== 0) cells.push(element("td", ""));
  const weeks = Array.from({ length: cells.length / 7 }, () => element("tr", "", ...cells.splice(0, 7)));
  byId("month").textContent = format(first, { month: "long", year: "numeric" });
  byId("days").replaceChildren(...weeks);
  byId("changes").textContent = changes.join(" ");
}

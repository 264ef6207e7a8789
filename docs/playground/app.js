import { forecast } from "./forecast.js";
import { adviceForChain, oneLine } from "./pasted.js";
import { byId, drawCron, drawMonth, drawRuns, element } from "./view.js";

const EXAMPLES = [
  "every weekday at 09:00",
  "every 10 minutes at :17",
  "every month on the last friday at 18:00",
  "30 2 * * *",
  "DTSTART:20250107T090000 RRULE:FREQ=WEEKLY;INTERVAL=2",
];

const fields = { schedule: byId("schedule"), zone: byId("zone"), from: byId("from") };
let month;

/** Redraws. Without `turn`, the calendar goes to the month of the first run. */
function update(turn) {
  const { schedule, zone, from } = fields;
  let fault = "";
  try {
    const result = forecast(schedule.value, zone.value, from.value);
    const first = new Date(result.localOf(result.runs[0] ?? result.now));
    month = turn ? month + turn : (first.getUTCFullYear() - 1970) * 12 + first.getUTCMonth();
    drawRuns(result, zone.value);
    drawCron(result);
    drawMonth(result, month);
  } catch (error) {
    fault = adviceForChain(schedule.value) ?? error.message;
  }
  byId("error").textContent = fault;
  byId("results").hidden = fault !== "";
  schedule.setAttribute("aria-invalid", String(fault !== ""));
  history.replaceState(
    null,
    "",
    `#${new URLSearchParams({ schedule: schedule.value, zone: zone.value, from: from.value })}`,
  );
}

const linked = new URLSearchParams(location.hash.slice(1));
const hostZone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
const zones = [...new Set(["UTC", hostZone, ...Intl.supportedValuesOf("timeZone")])].sort();
fields.zone.append(...zones.map((zone) => new Option(zone)));
fields.zone.value = zones.includes(linked.get("zone")) ? linked.get("zone") : hostZone;
fields.schedule.value = oneLine(linked.get("schedule") ?? EXAMPLES[0]);
fields.from.value = linked.get("from") ?? "";

for (const example of EXAMPLES) {
  const button = element("button", "", example);
  button.addEventListener("click", () => {
    fields.schedule.value = example;
    update();
  });
  byId("examples").append(button);
}
fields.schedule.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (!/[\r\n]/.test(text.trim())) return;
  event.preventDefault();
  const { selectionStart, selectionEnd } = fields.schedule;
  fields.schedule.setRangeText(oneLine(text), selectionStart, selectionEnd, "end");
  update();
});
byId("form").addEventListener("input", () => update());
byId("form").addEventListener("submit", (event) => event.preventDefault());
byId("earlier").addEventListener("click", () => update(-1));
byId("later").addEventListener("click", () => update(1));
update();

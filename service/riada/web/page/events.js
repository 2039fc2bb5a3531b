// How rare was a flood? Flows at many gauges, on their published curves.

import { ask, fetchBlob } from "./api.js";
import { byId, element, replace } from "./dom.js";
import { downloadBar, downloadButton } from "./downloads.js";
import { clearFaults, messageOf, showFaults } from "./faults.js";
import { unitName } from "./names.js";
import { exactly, percent, roughly } from "./numbers.js";
import { link } from "./parts.js";
import { route, show } from "./router.js";
import { sortedTable } from "./sorted-table.js";
import { stationTitle } from "./stations.js";
import { textColumn } from "./table.js";

const form = byId("events-form");
const input = byId("event-flows");

// The table is typed, or else it is the file that was last given.
let file = null;

function limits({ lower, upper }) {
  if (lower && upper) return `${roughly(lower)} to ${roughly(upper)}`;
  return lower ? `at least ${roughly(lower)}` : upper && `at most ${roughly(upper)}`;
}

function eventTable(results) {
  const titleOf = ({ station_id: id, name }) => stationTitle({ id, name });
  const opener = (own) => (own.fit_id ? link(titleOf(own), "fits", own.fit_id) : titleOf(own));
  const levels = [...new Set(results.flatMap(({ level }) => level ?? []))];
  const rated = (cell) => (own) => (own.error ? "" : cell(own));
  const inYears = (heading) => [heading, element("br"), "(years)"];
  const columns = [
    { ...textColumn("Station", opener), key: titleOf },
    { heading: "Flow", cell: ({ flow }) => flow, format: exactly, absent: "none" },
    textColumn("Unit", ({ units }) => unitName(units), "minor"),
    {
      heading: inYears("Return period"),
      style: "leading",
      cell: rated((own) => own.return_period),
      format: roughly,
      absent: "not found",
    },
    {
      heading: inYears(levels.length === 1 ? `${percent(levels[0])} limits` : "Its limits"),
      cell: rated(limits),
      absent: "not found",
      key: ({ lower }) => lower,
    },
    { heading: "Chance a year", style: "minor", cell: (own) => own.aep || "", format: percent },
  ];
  return sortedTable("How rare the flows were", columns, results, {
    textOf: titleOf,
    notes: ({ error, note }) => [error && messageOf(error), note].filter(Boolean),
  });
}

async function rate() {
  replace(byId("events-result"));
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
  const sent = {
    method: "POST",
    body: file ?? input.value,
    headers: { "Content-Type": "text/csv" },
  };
  const { results } = await ask(`v1/events?${query}`, sent);
  const download = (label, ending) =>
    downloadButton(label, `event.${ending}`, () => fetchBlob(`v1/events.${ending}?${query}`, sent));
  const title = file ? `Return periods of ${file.name}` : "Return periods";
  const heading = element("h3", { tabindex: -1 }, title);
  replace(
    byId("events-result"),
    heading,
    eventTable(results),
    downloadBar(download("Table (CSV)", "csv"), download("Layer (GeoJSON)", "geojson")),
  );
  heading.focus();
}

function submit() {
  clearFaults(form);
  rate().catch((error) => showFaults(error, form, byId("events-error")));
}

function take([given]) {
  [file, input.value] = [given, ""];
  submit();
}

route("events", () => show("How rare was this flood?", "events-screen"));
input.addEventListener("input", () => (file = null));
form.addEventListener("submit", submit);
byId("event-file").addEventListener("change", ({ target }) => {
  if (target.files.length) take(target.files);
  target.value = "";
});
// On this screen a dropped file holds flows, and no records.
function onDrop(event) {
  if (!event.dataTransfer.files.length || byId("events-screen").hidden) return;
  event.preventDefault();
  take(event.dataTransfer.files);
}
document.addEventListener("drop", onDrop, { capture: true });

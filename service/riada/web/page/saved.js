// Lists of what the service has kept: fits, regions, jobs, publications and stations.

import { ask } from "./api.js";
import { familyTitle } from "./catalog.js";
import { element, replace } from "./dom.js";
import { inWords } from "./names.js";
import { exactly, figure, moment } from "./numbers.js";
import { actionButton, buttonBar, link } from "./parts.js";
import { standing } from "./publication.js";
import { route } from "./router.js";
import { showSaved } from "./saved-screen.js";
import { sortedTable } from "./sorted-table.js";
import { allStations, loadStored, stationTitle, storedStation } from "./stations.js";
import { numberColumn, table, textColumn } from "./table.js";

const ROWS_A_PAGE = 50;

const linkColumn = (heading, textOf, screen) =>
  textColumn(heading, (row) => link(textOf(row), screen, row.id));
const when = (heading, name) => textColumn(heading, (row) => moment(row[name]));
const family = textColumn("Distribution", (row) => familyTitle(row.distribution));
const method = textColumn("Method", (row) => inWords(row.method), "minor");
const who = (name) => textColumn("By", (row) => row[name] ?? "");

const storedTitle = (id) => stationTitle(storedStation(id) ?? { id });
const fitTitle = ({ station_id: id, name }) =>
  id ? storedTitle(id) : (name ?? "An unnamed record");

function jobStanding({ status, progress, failed_sites: failed }) {
  if (status === "running") return `Running, ${Math.floor(100 * progress)}% done`;
  if (status === "successful")
    return failed ? `Finished, ${exactly(failed)} not fitted` : "Finished";
  return { accepted: "Waiting", failed: "Failed", dismissed: "Cancelled" }[status];
}

const LISTS = {
  fits: {
    path: "v1/fits",
    columns: [
      textColumn("Station", (fit) => [
        link(fitTitle(fit), "fits", fit.id),
        fit.in_force && [" ", element("span", { class: "tag chosen" }, "In force")],
      ]),
      family,
      method,
      who("made_by"),
      when("Made", "created_at"),
    ],
  },
  regions: {
    path: "v1/regional-fits",
    columns: [
      linkColumn("Region", (region) => region.title ?? "A region", "regions"),
      method,
      numberColumn("Stations", "site_count", exactly),
      who("made_by"),
      when("Made", "created_at"),
    ],
  },
  jobs: {
    path: "v1/jobs",
    columns: [
      linkColumn("Analysis", (job) => inWords(job.kind), "jobs"),
      textColumn("Of", (job) => job.title ?? ""),
      textColumn("State", jobStanding),
      who("made_by"),
      when("Asked for", "created_at"),
    ],
  },
  publications: {
    path: "v1/publications",
    columns: [
      linkColumn("Publication", ({ kind, title }) => title ?? inWords(kind), "publications"),
      { ...family, style: "words minor" },
      method,
      who("published_by"),
      when("Published", "published_at"),
      textColumn("State", standing),
    ],
  },
};

const nothing = (name) =>
  element("p", { class: "muted" }, `There are no ${name} yet. `, link("Start an analysis"), ".");

async function pagedList(name, stationId, signal) {
  const { path, columns } = LISTS[name];
  const frame = element("div");
  const rows = new Map();
  const caption = `${inWords(name)}${stationId ? ` of ${storedTitle(stationId)}` : ""}, newest first`;
  async function more() {
    const only = stationId && { station_id: stationId };
    const query = new URLSearchParams({ limit: ROWS_A_PAGE, offset: rows.size, ...only });
    const page = await ask(`${path}?${query}`, { signal });
    for (const row of page.items) rows.set(row.id, row);
    replace(frame, rows.size ? table(caption, columns, [...rows.values()]) : nothing(name));
    older.hidden = !page.next;
  }
  const older = buttonBar(actionButton("Show older ones", more));
  await more();
  return [frame, older];
}

function stationList() {
  const stored = allStations().filter(({ isStored }) => isStored);
  const columns = [
    { ...linkColumn("Station", stationTitle, "stations"), key: stationTitle },
    numberColumn("Area (km²)", "area_km2"),
    numberColumn("Longitude", "longitude", figure, "minor"),
    numberColumn("Latitude", "latitude", figure, "minor"),
    { ...linkColumn("History", () => "Versions", "versions"), key: stationTitle },
  ];
  if (!stored.length) return nothing("stored stations");
  return sortedTable("Stored stations", columns, stored, { textOf: stationTitle });
}

async function deletedList(signal) {
  const { items } = await ask("v1/stations?deleted=true&limit=1000", { signal });
  const columns = [linkColumn("Station", stationTitle, "versions")];
  const footnote = "Open one to see its versions, and to restore it.";
  return items.length > 0 && table("Deleted stations", columns, items, { tall: true, footnote });
}

route("saved", async (signal, name = "fits", stationId) => {
  await loadStored();
  const content = Object.hasOwn(LISTS, name)
    ? await pagedList(name, stationId, signal)
    : [stationList(), await deletedList(signal)];
  signal.throwIfAborted();
  showSaved(name, null, content);
});

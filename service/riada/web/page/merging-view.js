// What a file would do to the stored stations, and the choice of how far it may go.

import { differenceLines } from "./differences.js";
import { byId, element, replace } from "./dom.js";
import { clearFaults, messageOf, showFaults } from "./faults.js";
import { merge } from "./merging.js";
import { sentences } from "./names.js";
import { counted, listed, yearSpans } from "./numbers.js";
import { sortedTable } from "./sorted-table.js";
import * as stations from "./stations.js";
import { table, textColumn } from "./table.js";

const MOST_PLAIN_ROWS = 8;

const panel = byId("merging");
const ways = panel.elements.way;
const sameKind = byId("same-kind");
let merging = new AbortController();

const line = (text, style) => element("p", { class: style }, text);
const isKept = ({ choice, conflict }) => choice.way === "add" && !!conflict;

function outcome({ merged }) {
  const { change, conflict } = merged;
  if (change.error) return line(`⚠ ${messageOf(change.error)}`, "caution");
  const lead = "⚠ The stored values stay. With the file's, it would be this: ";
  return [
    differenceLines(change),
    isKept(merged) && element("div", { class: "caution" }, differenceLines(conflict, lead)),
  ];
}

function summary(known) {
  const all = known.map(({ merged }) => merged);
  const usable = all.flatMap(({ change }) => (change.error ? [] : change));
  const years = (list, verb, yearOf = (year) => year) => {
    const concerned = usable.filter((change) => change[list].length);
    const spans = yearSpans(concerned.flatMap((change) => change[list].map(yearOf)));
    return concerned.length && `${verb} ${spans} at ${counted(concerned.length, "station")}`;
  };
  const described = usable.filter(({ fields }) => fields.length).length;
  const effects = [
    years("added", "add"),
    years("changed", "change", ({ year }) => year),
    years("dropped", "drop"),
    described && `set other facts of ${counted(described, "station")}`,
  ].filter(Boolean);
  const [kept, refused] = [all.filter(isKept).length, all.length - usable.length];
  return sentences(
    effects.length ? `Storing would ${listed(effects)}.` : "Storing would change nothing.",
    kept && `⚠ The file's values differ at ${counted(kept, "station")}: the stored ones stay.`,
    refused && `⚠ ${counted(refused, "record")} cannot be merged, and would not be stored.`,
  );
}

function draw() {
  const known = stations.stationsFrom("file").filter(({ merged }) => merged);
  panel.hidden = !known.length;
  if (!known.length) return;
  const { choice } = known[0].merged;
  [ways.value, sameKind.checked] = [choice.way, choice.sameKind];
  sameKind.parentElement.hidden =
    !choice.sameKind &&
    !known.some(({ merged }) => merged.change.error?.code === "mixed_flow_kinds");
  byId("merging-title").textContent =
    `${counted(known.length, "station")} of this file ${known.length > 1 ? "are" : "is"} already stored`;
  byId("merging-summary").textContent = summary(known);
  const weight = ({ merged: { change, conflict } }) =>
    change.error ? 0 : conflict ? 1 : change.outcome === "changed" ? 2 : 3;
  const columns = [
    textColumn("Station", stations.stationTitle),
    { ...textColumn("What storing would do", outcome, "lines"), key: weight },
  ];
  const rows = known.toSorted((a, b) => weight(a) - weight(b));
  const list = rows.length > MOST_PLAIN_ROWS ? sortedTable : table;
  const caption = "The file against the stored stations";
  replace(byId("merging-table"), list(caption, columns, rows, { textOf: stations.stationTitle }));
}

async function choose() {
  merging.abort();
  const { signal } = (merging = new AbortController());
  const own = stations.stationsFrom("file");
  clearFaults(panel);
  byId("merging-summary").textContent = "Comparing…";
  try {
    const known = own.filter(({ merged }) => merged);
    await merge(known, { way: ways.value, sameKind: sameKind.checked }, signal);
    // Another file may have been dropped meanwhile.
    if (own[0] !== stations.stationsFrom("file")[0]) return;
    stations.setStations("file", own);
    for (const event of ["reset", "edited"]) stations.announce(event);
    await stations.rememberUnstored();
  } catch (error) {
    if (signal.aborted) return;
    draw();
    showFaults(error, panel, byId("merging-error"));
  }
}

stations.on("listed", draw);
panel.addEventListener("change", ({ target }) => target.closest("fieldset") && choose());

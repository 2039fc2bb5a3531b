// The table of historical floods and periods.

import { findings } from "./checking.js";
import { byId, replace } from "./dom.js";
import { draftOf, KINDS, typedRecord } from "./edits.js";
import { populationsOf } from "./floods.js";
import { Row } from "./history-row.js";
import { warningBox } from "./parts.js";
import { announce, currentStation, on } from "./stations.js";

const section = byId("history");

function add(list) {
  const row = new Row(KINDS[list], { entry: {} });
  draftOf(currentStation())[list].push(row);
  byId(list).append(row.node);
  row.node.querySelector("input").focus();
}

function removeClicked(list, { target }) {
  const rows = draftOf(currentStation())[list];
  const index = rows.findIndex(({ remover }) => remover === target);
  if (index < 0) return;
  rows.splice(index, 1)[0].node.remove();
  byId(`add-${KINDS[list].noun}`).focus();
  announce("edited");
}

function warn() {
  const labels = populationsOf(typedRecord(currentStation(), { lenient: true }));
  // Once shown, the field stays while its last label is typed over.
  if (labels.size) section.classList.add("labelled");
  replace(byId("history-warnings"), warningBox(findings.warnings));
}

const hasDoubts = () =>
  Object.keys(KINDS).some((list) => draftOf(currentStation())[list].some((row) => row.hasDoubts));

function show() {
  const station = currentStation();
  section.hidden = !station;
  if (!station) return;
  for (const list in KINDS)
    byId(list).replaceChildren(...draftOf(station)[list].map((row) => row.node));
  byId("doubts").open = hasDoubts();
  section.classList.remove("labelled");
  warn();
}

on("chosen", show);
on("reset", show);
on("edited", warn);
on("checked", warn);
section.addEventListener("input", (event) => event.target.matches("input") && announce("edited"));
section.addEventListener("change", (event) => event.target.matches("select") && announce("edited"));
for (const [list, { noun }] of Object.entries(KINDS)) {
  byId(`add-${noun}`).addEventListener("click", () => add(list));
  byId(list).addEventListener("click", (event) => removeClicked(list, event));
}
// What counts in the fit is never out of sight.
byId("doubts").addEventListener("toggle", ({ target }) => {
  if (currentStation() && hasDoubts()) target.open = true;
});

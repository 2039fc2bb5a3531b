// Where the chosen station stands with the store, and the form that stores it.

import { Refusal } from "./api.js";
import { byId, element, replace } from "./dom.js";
import { forgetEdits, isEdited, recordOf } from "./edits.js";
import { clearFaults, showFaults } from "./faults.js";
import { readDegrees, readNumber } from "./numbers.js";
import { address, go } from "./router.js";
import { announce, currentStation, on, stationAddress, storedStation } from "./stations.js";
import { asDocument, putStation, settle } from "./storing.js";

const READERS = { number: readNumber, degrees: readDegrees };

const form = byId("station-form");
const inputs = [...form.querySelectorAll("input")];

function undo() {
  forgetEdits(currentStation());
  announce("reset");
  announce("edited");
  byId("record-name").focus();
}

function showStanding() {
  const station = currentStation();
  if (!station) return;
  const edited = isEdited(station);
  const words = station.isStored
    ? ["Stored", "Your edits are not stored"]
    : ["Not stored", "Edited, and not stored"];
  const link = (text, ...parts) => element("a", { href: address(...parts, station.id) }, text);
  replace(
    byId("record-standing"),
    element("span", { class: edited ? "tag edited" : "tag" }, words[+edited]),
    edited &&
      element("button", { type: "button", class: "small", onclick: undo }, "Undo all edits"),
    station.isStored && link("Its fits", "saved", "fits"),
    typeof station.longitude === "number" && link("On the map", "map"),
  );
}

function fill() {
  clearFaults(form);
  for (const input of inputs) input.value = currentStation()?.[input.dataset.field] ?? "";
  showStanding();
}

function typed(input) {
  if (!input.value.trim()) return input.required ? "" : null;
  return READERS[input.dataset.kind]?.(input) ?? input.value.trim();
}

async function store() {
  const station = currentStation();
  const fields = Object.fromEntries(inputs.map((input) => [input.dataset.field, typed(input)]));
  if (!/^(?!\.\.?$)[^/\\]+$/.test(fields.id)) {
    const message = "Give an id with no slash in it, such as the gauge's number.";
    throw new Refusal([{ field: "id", message }]);
  }
  const document = { ...asDocument(station), ...fields, record: recordOf(station) };
  if (!(await putStation(document))) return;
  await settle(document.id === station.id ? [[station, document]] : []);
  await go(stationAddress(storedStation(document.id)));
  byId("storing").open = false;
  byId("record-name").focus();
}

on("chosen", fill);
on("reset", fill);
on("edited", showStanding);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  clearFaults(byId("workbench"));
  store().catch((error) => showFaults(error, byId("workbench"), byId("store-error")));
});

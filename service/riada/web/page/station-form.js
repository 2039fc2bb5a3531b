// Where the chosen station stands with the store, and the form that stores it.

import { Refusal } from "./api.js";
import { check } from "./checking.js";
import { byId, element, replace } from "./dom.js";
import { forgetEdits, isEdited } from "./edits.js";
import { clearFaults, showFaults } from "./faults.js";
import { readDegrees, readNumber } from "./numbers.js";
import { link, smallButton } from "./parts.js";
import { go } from "./router.js";
import { announce, currentStation, on, stationAddress, storedStation } from "./stations.js";
import { refusalOf, snapshot, store } from "./storing.js";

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
  const unstored = station.merged ? "The file's changes are not stored" : "Not stored";
  const words = station.isStored
    ? ["Stored", "Your edits are not stored"]
    : [unstored, "Edited, and not stored"];
  replace(
    byId("record-standing"),
    element("span", { class: edited ? "tag edited" : "tag" }, words[+edited]),
    edited && smallButton("Undo all edits", undo),
    station.isStored && link("Its fits", "saved", "fits", station.id),
    (station.isStored || !!station.merged) && link("Its versions", "versions", station.id),
    typeof station.longitude === "number" && link("On the map", "map", station.id),
  );
}

/** What the user has typed stays, until the form is reset. */
function fill() {
  clearFaults(form);
  for (const input of inputs) input.defaultValue = currentStation()?.[input.dataset.field] ?? "";
  showStanding();
}

function typed(input) {
  if (!input.value.trim()) return input.required ? "" : null;
  return READERS[input.dataset.kind]?.(input) ?? input.value.trim();
}

async function storeTyped() {
  const station = currentStation();
  const fields = Object.fromEntries(inputs.map((input) => [input.dataset.field, typed(input)]));
  const refusal = fields.id === station.id && refusalOf(station);
  if (refusal) throw new Refusal([{ ...refusal, field: "" }]);
  await check(station, { facts: fields });
  if (!(await store([{ ...(await snapshot(station)), facts: fields }]))) return;
  form.reset();
  await go(stationAddress(storedStation(fields.id)));
  byId("storing").open = false;
  byId("record-name").focus();
}

on("chosen", () => form.reset());
on("chosen", fill);
on("reset", fill);
on("edited", showStanding);
form.addEventListener("submit", () => {
  clearFaults(byId("workbench"));
  storeTyped().catch((error) => showFaults(error, byId("workbench"), byId("store-error")));
});

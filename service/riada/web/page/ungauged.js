// The places with no gauge that a region is asked about, each known by its descriptors.

import { Refusal } from "./api.js";
import { button, byId, element, replace } from "./dom.js";
import { descriptorName } from "./names.js";
import { readNumber } from "./numbers.js";
import { tickBox } from "./parts.js";
import { pickedStations } from "./site-picker.js";
import { descriptorsOf, fetchStation, on } from "./stations.js";

const panel = byId("ungauged");

// A place has an `id`, and what was `typed` for each descriptor.
let places = [];
let used = ["area_km2"];
let offered = [];

export const placesInHand = () => ({ places, used });

export function restorePlaces(kept) {
  ({ places, used } = kept);
  panel.open = places.length > 0;
  return offerDescriptors();
}

const chosen = () => offered.filter((name) => used.includes(name));

export function ungaugedPlaces() {
  if (places.length && !chosen().length) {
    const message = offered.length
      ? "Tick a descriptor that the places are known by."
      : "These stations have no descriptors. Drop a list of stations that gives their areas.";
    throw new Refusal([{ field: "descriptors", message }]);
  }
  return [...byId("places").children].map((row, index) => {
    const [, ...inputs] = row.querySelectorAll("input");
    const descriptors = chosen().map((name, at) => [name, readNumber(inputs[at])]);
    const id = places[index].id.trim() || `Place ${index + 1}`;
    return { id, descriptors: Object.fromEntries(descriptors) };
  });
}

function changed() {
  drawPlaces();
  panel.dispatchEvent(new Event("input", { bubbles: true }));
}

function placeRow(place, index) {
  const cell = (text, path, holder, key) => {
    const oninput = ({ target }) => (holder[key] = target.value);
    const attributes = { value: holder[key], "data-field": `ungauged.${index}.${path}`, oninput };
    return element("label", {}, element("span", {}, text), element("input", attributes));
  };
  const onclick = () => {
    places.splice(index, 1);
    changed();
    byId("add-place").focus();
  };
  return element(
    "div",
    { class: "row", role: "group", "aria-label": "Ungauged place" },
    cell("Place", "id", place, "id"),
    chosen().map((name) => cell(descriptorName(name), `descriptors.${name}`, place.typed, name)),
    button("✕", onclick, { "aria-label": "Remove this place" }),
  );
}

const drawPlaces = () => replace(byId("places"), places.map(placeRow));

async function offerDescriptors() {
  if (!panel.open) return;
  const [first] = pickedStations();
  // The list of stored stations has only their places and areas.
  if (first && !first.record) await fetchStation(first).catch(() => {});
  offered = [...new Set(pickedStations().flatMap((one) => Object.keys(descriptorsOf(one))))];
  const choice = (name) => {
    const onchange = ({ target }) => {
      used = target.checked ? [...used, name] : used.filter((other) => other !== name);
      changed();
    };
    return tickBox(descriptorName(name), { checked: used.includes(name), onchange });
  };
  const none = "Pick stations that have areas or other descriptors.";
  replace(
    byId("descriptors"),
    offered.length ? offered.map(choice) : element("span", { class: "muted" }, none),
  );
  drawPlaces();
}

on("picked", offerDescriptors);
on("listed", offerDescriptors);
panel.addEventListener("toggle", () => {
  // What counts in the fit is never out of sight.
  if (places.length) panel.open = true;
  offerDescriptors();
});
byId("add-place").addEventListener("click", () => {
  places.push({ id: "", typed: {} });
  changed();
  byId("places").lastElementChild.querySelector("input").focus();
});

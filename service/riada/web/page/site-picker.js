// The stations of a region or a batch.

import { Refusal } from "./api.js";
import { byId, element, replace } from "./dom.js";
import { recordOf, wasOpened } from "./history.js";
import { allStations, on, ORIGINS, stationTitle } from "./stations.js";

const list = byId("site-list");
const filter = byId("site-filter");
const picked = new WeakSet();

const pickedStations = () => allStations().filter((station) => picked.has(station));

export function siteOf(station) {
  if (!station.record) return { station_id: station.id };
  const { id, area_km2, longitude, latitude } = station;
  const known = Object.entries({ area_km2, longitude, latitude, ...station.descriptors });
  const descriptors = Object.fromEntries(known.filter(([, value]) => typeof value === "number"));
  return { id, descriptors, record: wasOpened(station) ? recordOf(station) : station.record };
}

export function requireStations(least) {
  const stations = pickedStations();
  const ids = new Set();
  const twice = stations.find(({ id }) => ids.size === ids.add(id).size);
  const refuse = (message) => new Refusal([{ field: "sites", message }]);
  if (stations.length < least)
    throw refuse(`Pick ${least === 1 ? "one station" : "two stations"} or more.`);
  if (twice) throw refuse(`Two of these have the id ${twice.id}. Pick one of them.`);
  return stations;
}

function shownStations() {
  const plain = (text) => text.normalize("NFD").replaceAll(/\p{M}/gu, "").toLowerCase();
  const wanted = plain(filter.value.trim());
  return allStations().filter((station) =>
    plain(`${stationTitle(station)} ${ORIGINS[station.origin]}`).includes(wanted),
  );
}

function count() {
  byId("site-count").textContent = `(${pickedStations().length} picked)`;
}

function draw() {
  const choice = (station) => {
    const onchange = ({ target }) => {
      picked[target.checked ? "add" : "delete"](station);
      count();
    };
    const box = element("input", { type: "checkbox", checked: picked.has(station), onchange });
    const origin = station.origin !== "file" && element("small", {}, ` ${station.origin}`);
    return element("label", {}, box, element("span", {}, stationTitle(station), origin));
  };
  replace(list, shownStations().map(choice));
  count();
}

function pick(stations, action) {
  for (const station of stations) picked[action](station);
  draw();
  list.dispatchEvent(new Event("input", { bubbles: true }));
}

/** The examples would spoil a region of the user's own, so they are picked only when alone. */
function pickAllShown() {
  const own = shownStations().filter(({ origin }) => origin !== "example");
  pick(own.length ? own : shownStations(), "add");
}

on("listed", draw);
filter.addEventListener("input", (event) => {
  event.stopPropagation();
  draw();
});
filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
byId("all-sites").addEventListener("click", pickAllShown);
byId("no-sites").addEventListener("click", () => pick(allStations(), "delete"));

// The buttons of the examples, and the list of other stations.

import { byId, element, replace } from "./dom.js";
import { clearFaults, markFault } from "./faults.js";
import * as stations from "./stations.js";

const select = byId("station");
const field = byId("station-field");

function list() {
  const all = stations.allStations();
  const option = (station) =>
    element("option", { value: all.indexOf(station) }, stations.stationTitle(station));
  const groups = Object.entries(stations.ORIGINS).map(([origin, label]) => {
    const members = stations.stationsFrom(origin);
    return members.length > 0 && element("optgroup", { label }, members.map(option));
  });
  replace(select, element("option", { value: -1, disabled: true }, "Choose a station"), groups);
  field.hidden = all.length === stations.stationsFrom("example").length;
  replace(byId("examples"), stations.stationsFrom("example").map(exampleButton));
  markChosen();
}

function exampleButton(station) {
  const [river] = station.name.split(" at ");
  return element("button", { type: "button", onclick: () => stations.choose(station) }, river);
}

function markChosen() {
  const current = stations.currentStation();
  select.value = stations.allStations().indexOf(current);
  stations.stationsFrom("example").forEach((station, index) => {
    byId("examples").children[index].setAttribute("aria-pressed", station === current);
  });
}

stations.on("listed", list);
stations.on("chosen", markChosen);
select.addEventListener("change", () => {
  clearFaults(field);
  stations.choose(stations.allStations()[select.value]).catch((error) => {
    markChosen();
    markFault(select, error.message);
  });
});

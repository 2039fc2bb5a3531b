// The buttons of the examples, the list of other stations, and the address of each.

import { Refusal } from "./api.js";
import { button, byId, element, replace } from "./dom.js";
import { clearFaults, markFault, messageOf } from "./faults.js";
import { staysInView } from "./results.js";
import { go, route, show } from "./router.js";
import * as stations from "./stations.js";

const select = byId("station");
const field = byId("station-field");

function list() {
  const option = (station) =>
    element("option", { value: stations.keyOf(station) }, stations.stationTitle(station));
  const groups = Object.entries(stations.ORIGINS).map(([origin, label]) => {
    const members = stations.stationsFrom(origin);
    return members.length > 0 && element("optgroup", { label }, members.map(option));
  });
  replace(select, element("option", { value: "", disabled: true }, "Choose a station"), groups);
  field.hidden = stations.allStations().length === stations.stationsFrom("example").length;
  markChosen();
}

function exampleButton(station) {
  const [river] = station.name.split(" at ");
  return button(river, () => turnTo(station));
}

function markChosen() {
  const examples = stations.stationsFrom("example");
  if (!byId("examples").children.length) replace(byId("examples"), examples.map(exampleButton));
  select.value = stations.chosenKey() ?? "";
  examples.forEach((station, index) => {
    byId("examples").children[index].ariaPressed = station === stations.currentStation();
  });
}

async function turnTo(station) {
  clearFaults(field);
  try {
    await stations.choose(station);
    if (station === stations.currentStation() && !staysInView())
      await go(stations.stationAddress(station));
  } catch (error) {
    markChosen();
    markFault(select, messageOf(error));
  }
}

async function open(signal, station) {
  const isArriving = byId("workbench").hidden || station !== stations.currentStation();
  await stations.choose(station);
  signal.throwIfAborted();
  show(stations.stationTitle(station), "workbench");
  if (!isArriving) return;
  window.scrollTo(0, 0);
  byId("record-name").focus({ preventScroll: true });
}

route("", () => show("", "workbench"));
route("stations", async (signal, id) => {
  if (!stations.storedStation(id)) await stations.loadStored();
  const message = `No station is stored under the id ${id}.`;
  if (!stations.storedStation(id)) throw new Refusal([{ message }]);
  await open(signal, stations.storedStation(id));
});
for (const origin of ["file", "copy", "example"]) {
  route(origin, (signal, id) => {
    const station = stations.stationAt(`${origin}/${id}`);
    const message =
      `The station ${id} was never stored, so only the tab that read it had it. ` +
      "Store a station to give it an address that lasts.";
    if (!station) throw new Refusal([{ message }]);
    return open(signal, station);
  });
}
stations.on("listed", list);
stations.on("chosen", markChosen);
select.addEventListener("change", () => turnTo(stations.stationAt(select.value)));

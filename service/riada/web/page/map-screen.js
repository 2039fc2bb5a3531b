// The map of the stations and places: their colours, their popups, and picking a region from them.

import { byId, element, replace } from "./dom.js";
import { messageOf } from "./faults.js";
import { donorsOfRow, floodsOfRow, layerLinks, loadLayer } from "./layer.js";
import { byFlood, byQuality } from "./map-colours.js";
import { placePopup, stationPopup } from "./map-popup.js";
import { recall, remember } from "./memory.js";
import { matcher, sentences } from "./names.js";
import { counted, exactly, moment } from "./numbers.js";
import { mode, setMode } from "./options.js";
import { smallButton } from "./parts.js";
import { offerPeriods } from "./quantiles.js";
import { address, go, route, show } from "./router.js";
import { isPicked, listSites, pick, pickedStations, restorePicks } from "./site-picker.js";
import * as stations from "./stations.js";

const { stationTitle } = stations;
const colouring = byId("map-colour");
const period = byId("map-period");
const picking = byId("map-picking");
const date = byId("map-date");
const search = byId("map-search");
const MOST_SUGGESTIONS = 8;
const CLOSE_ZOOM = 7;

let L, map, markers, ungauged, starting;
// A point has a `station`, its `row` of the layer if it has one, and a `marker` if it has a place.
let points = [];
let framed = "";
// The day or the moment on view, unless that is now.
let asOf;
// The click that ends a box is not meant for the station under it.
let boxedAt = -Infinity;

const isPicking = () => picking.ariaPressed === "true";
const placed = () => points.filter(({ marker }) => marker);

/** Leaflet is loaded only by those who open the map. */
async function start() {
  const [base, places] = await Promise.all([import("./map-base.js"), import("./map-places.js")]);
  ({ L } = base);
  map = await base.baseMap(byId("map"));
  markers = L.featureGroup().addTo(map);
  ungauged = new places.PlaceLayer(map, (place) => isPicking() || openPlace(place));
  base.addBoxPicking(map, isPicking, (box) => {
    boxedAt = performance.now();
    pickWithin(box);
  });
  map.on("moveend", resize);
  map.on("moveend", followView);
  map.on("popupclose", () => location.hash.startsWith(`${mapAddress()}/`) && keepAddress());
}

const mapAddress = (...id) => (asOf ? address("map-as-of", asOf, ...id) : address("map", ...id));
const keepAddress = (...id) => history.replaceState(null, "", mapAddress(...id));

/** As they were then, though they may have been moved or deleted since. */
const pastPoints = (layer) =>
  [...layer].map(([id, row]) => ({
    station: { id, name: row.name, origin: "stored", isStored: true },
    place: row.place,
    row,
  }));

/** One for each id. The file's station is the one to pick, though the store may know its place. */
function pointsOf(layer) {
  const found = new Map();
  for (const station of ["stored", "file"].flatMap(stations.stationsFrom)) {
    const { latitude, longitude } = station;
    const place =
      typeof longitude === "number" ? [latitude, longitude] : found.get(station.id)?.place;
    found.set(station.id, { station, place, row: layer.get(station.id) });
  }
  return [...found.values()];
}

function addMarker(point) {
  point.marker = L.circleMarker(point.place, { fillOpacity: 1, bubblingMouseEvents: false })
    .bindTooltip(() => element("span", {}, stationTitle(point.station)))
    .on("click", () => {
      if (!isPicking()) openPopup(point);
      else if (performance.now() - boxedAt > 100) pick([point.station], !isPicked(point.station));
    })
    .addTo(markers);
}

function openPopup(point) {
  const content = stationPopup(point, +period.value);
  point.marker.closeTooltip();
  const { x, y } = map.getSize();
  map.openPopup(content, point.place, { maxWidth: Math.min(380, x - 70), maxHeight: y - 70 });
  keepAddress(point.station.id);
  content.focus({ preventScroll: true });
}

/** Beside the map, since a popup would cover its donors. */
function openPlace(place) {
  const pointOf = ({ id }) => points.find(({ station }) => station.id === id);
  const titleOf = (donor) => stationTitle(pointOf(donor)?.station ?? donor);
  const content = placePopup(place, +period.value, titleOf);
  const donors = donorsOfRow(place.row).map((donor) => pointOf(donor)?.place);
  map.closePopup();
  replace(byId("map-place"), smallButton("✕", closePlace, "Close this place"), content);
  map.invalidateSize({ pan: false });
  map.panInside(place.at, { padding: [30, 30], animate: false });
  ungauged.mark(place, donors.filter(Boolean));
  content.focus({ preventScroll: true });
  content.firstElementChild.scrollIntoView({ block: "nearest" });
}

function closePlace() {
  replace(byId("map-place"));
  map.invalidateSize({ pan: false });
  ungauged.unmark();
}

function closeAll() {
  map.closePopup();
  closePlace();
}

/** Where the places are too many to draw at once. */
async function followView() {
  if (ungauged.isWhole) return;
  byId("map-places").textContent = "Loading the places in view…";
  try {
    await ungauged.loadInView();
    paint();
  } catch (error) {
    if (error.name !== "AbortError")
      byId("map-places").textContent = `The places in view did not load. ${messageOf(error)}`;
  }
}

const coloured = () => [...placed(), ...ungauged.drawn];

function scheme() {
  if (colouring.value === "quality" || !period.value) return byQuality();
  return byFlood(coloured(), +period.value, { perArea: colouring.value === "per-area" });
}

/** The more stations in view, the smaller each. */
function resize() {
  const view = map.getBounds();
  const seen = placed().filter(({ place }) => view.contains(place)).length;
  const room = Math.sqrt((map.getSize().x * map.getSize().y) / (seen || 1));
  const radius = Math.min(Math.max(room / 8, 3), 8);
  for (const { marker } of placed()) marker.setRadius(radius);
}

function paint() {
  const { title, classes, classOf } = scheme();
  const members = Map.groupBy(coloured(), classOf);
  ungauged.paint((place) => classOf(place).colour);
  byId("map-places").textContent = ungauged.summary;
  for (const point of placed()) {
    const ring =
      isPicking() && isPicked(point.station)
        ? { color: "#e6007e", weight: 2.5 }
        : { color: "#17242e", weight: 0.8 };
    point.marker.setStyle({ fillColor: classOf(point).colour, ...ring });
  }
  const entry = (own) => {
    const swatch = element("span", { class: "swatch" });
    swatch.style.background = own.colour;
    const count = element("small", {}, exactly(members.get(own).length));
    return element("li", {}, swatch, own.label, count);
  };
  const entries = classes.filter((own) => members.has(own)).map(entry);
  replace(
    byId("map-legend"),
    entries.length > 0 && [element("h3", {}, title), element("ul", {}, entries)],
  );
  const picked = pickedStations().length;
  byId("map-picked").textContent = `${exactly(picked)} picked`;
  byId("map-picks").hidden = !isPicking();
  byId("map-use").disabled = !picked;
}

function offerColours(rows) {
  const kept = recall("map") ?? { colouring: "flood", period: "100" };
  offerPeriods(
    period,
    rows.flatMap(floodsOfRow).map(({ years }) => years),
  );
  const periods = [...period.options].map(({ value }) => value);
  period.value = [kept.period, "100"].find((years) => periods.includes(years)) ?? periods.at(-1);
  const hasAreas = rows.some((row) => row.area_km2);
  colouring.querySelector("[value=per-area]").disabled = !hasAreas;
  colouring.value = kept.colouring === "per-area" && !hasAreas ? "flood" : kept.colouring;
  for (const select of [colouring, period]) select.disabled = !periods.length;
}

function summary() {
  if (!points.length && ungauged.total) return "";
  if (asOf && !points.length) return "No flood was on the map then.";
  if (!points.length)
    return "There are no stations yet. Read a file of records and a list of stations.";
  const unplaced = points.length - placed().length;
  const stale = points.filter(({ row }) => row?.stale).length;
  const trials = placed().filter(({ row }) => row?.fit_id && !row.marked).length;
  return sentences(
    `${counted(placed().length, "station")} on the map.`,
    unplaced && `${exactly(unplaced)} ${unplaced > 1 ? "have" : "has"} no coordinates.`,
    trials && `For ${exactly(trials)}, the latest fit is shown, since none was published.`,
    stale &&
      `At ${exactly(stale)}, the record has changed since the fit: open one to see what to do.`,
    !points.some(({ row }) => row) && "To colour them, fit many stations or a region, and publish.",
  );
}

/** The view is kept until the stations lie somewhere else. */
function frame() {
  map.invalidateSize();
  if (!coloured().length) return;
  const bounds = markers.getBounds().extend(ungauged.bounds);
  if (bounds.toBBoxString() !== framed)
    map.fitBounds(bounds, { padding: [30, 30], maxZoom: 9, animate: false });
  framed = bounds.toBBoxString();
}

function find(point) {
  const message = `${stationTitle(point.station)} has no coordinates, so it is not on the map. `;
  const link = element("a", { href: stations.stationAddress(point.station) }, "Open the station");
  replace(byId("map-found"), !point.marker && element("p", { class: "caution" }, message, link));
  if (!point.marker) return;
  map.setView(point.place, Math.max(map.getZoom(), CLOSE_ZOOM), { animate: false });
  if (isPicking()) pick([point.station]);
  else openPopup(point);
}

function findPlace(place) {
  replace(byId("map-found"));
  map.setView(place.at, Math.max(map.getZoom(), CLOSE_ZOOM), { animate: false });
  openPlace(place);
}

/** Each has a `title`, and the way to `show` it. A place that is not drawn needs its whole id. */
async function suggestions() {
  const typed = search.value.trim();
  if (!typed || !ungauged) return [];
  const named = ungauged.isWhole ? [] : await ungauged.withId(typed).catch(() => []);
  const others = ungauged.drawn.filter(({ id }) => id !== named[0]?.id);
  const places = isPicking() ? [] : [...named, ...others];
  const choice = (own, show) => ({ isExact: own.id === typed, title: stationTitle(own), show });
  const all = [
    ...points.map((point) => choice(point.station, () => find(point))),
    ...places.map((place) => choice(place, () => findPlace(place))),
  ];
  const matches = matcher(typed);
  const found = all.filter(({ title }) => matches(title));
  return found.sort((a, b) => b.isExact - a.isExact).slice(0, MOST_SUGGESTIONS);
}

async function suggest() {
  const typed = search.value;
  const choices = (await suggestions()).map(({ title, show }) => smallButton(title, show));
  if (typed === search.value)
    replace(byId("map-found"), choices.length || !typed.trim() ? choices : "Nothing matches.");
}

function pickWithin(bounds) {
  const within = placed().filter(({ place }) => bounds.contains(place));
  pick(within.map(({ station }) => station));
}

function setPicking(isOn) {
  picking.ariaPressed = isOn;
  if (!map) return;
  map.dragging[isOn ? "disable" : "enable"]();
  closeAll();
  paint();
}

async function useThePicks() {
  setPicking(false);
  await go(stations.stationAddress(stations.currentStation() ?? pickedStations()[0]));
  if (!["batch", "hindcast"].includes(mode())) setMode("regional_fit");
  listSites();
  byId("analysis").scrollIntoView();
  byId("run").focus({ preventScroll: true });
}

function showDate() {
  // Not while it is being typed.
  if (document.activeElement !== date) date.value = asOf?.slice(0, 10) ?? "";
  const when = asOf?.includes("T") ? `on ${moment(asOf)}` : `at the end of ${asOf} (UTC)`;
  byId("map-past").hidden = !asOf;
  byId("map-past").firstElementChild.textContent = `This is the map as it stood ${when}.`;
  picking.hidden = !!asOf;
  replace(byId("map-links"), layerLinks(asOf));
}

async function open(signal, when, id) {
  asOf = when;
  show("Map", "map-screen");
  showDate();
  window.scrollTo(0, 0);
  byId("map-summary").textContent = "Loading the stations…";
  starting ??= start().catch((error) => {
    starting = null;
    throw error;
  });
  // First, since a wrong key would make the browser ask for a password at the layer.
  await stations.loadStored();
  const [layer] = await Promise.all([
    loadLayer(when, signal),
    // A visit that has ended must not take the loading of places from the one after it.
    starting.then(() => signal.aborted || ungauged.loadAll(when)),
  ]);
  signal.throwIfAborted();
  closeAll();
  markers.clearLayers();
  points = asOf ? pastPoints(layer) : pointsOf(layer);
  points.filter(({ place }) => place).forEach(addMarker);
  offerColours([...layer.values(), ...ungauged.drawn.map(({ row }) => row)]);
  frame();
  resize();
  setPicking(isPicking() && !id && !asOf);
  byId("map-summary").textContent = summary();
  replace(byId("map-found"));
  const wanted = points.find(({ station }) => station.id === id);
  if (wanted) find(wanted);
  await followView();
}

route("map", (signal, id) => open(signal, undefined, id));
route("map-as-of", open);
// A year that is being typed passes through 0002 and 0020, which are out of range.
date.addEventListener("change", () => {
  if (date.validity.valid) go(date.value ? address("map-as-of", date.value) : address("map"));
});
stations.on("picked", () => ungauged && paint());
for (const select of [colouring, period]) {
  select.addEventListener("change", () => {
    remember("map", { colouring: colouring.value, period: period.value });
    closeAll();
    paint();
  });
}
picking.addEventListener("click", () => setPicking(!isPicking()));
byId("pick-on-map").addEventListener("click", () => setPicking(true));
search.addEventListener("input", suggest);
search.addEventListener("keydown", async ({ key }) => {
  if (key === "Enter") (await suggestions())[0]?.show();
});
byId("map-pick-view").addEventListener("click", () => pickWithin(map.getBounds()));
byId("map-clear").addEventListener("click", () => restorePicks([]));
byId("map-use").addEventListener("click", useThePicks);

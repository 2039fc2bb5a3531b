// The Leaflet map under the stations: tiles if the service names any, a graticule and a scale.

import { ask } from "./api.js";
import { element } from "./dom.js";
import { multiplesOf } from "./numbers.js";
import "./leaflet.js";

export const { L } = window;

const DEGREE_STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60];
const PIXELS_BETWEEN_LINES = 90;
const POLE = 85;

export async function baseMap(container) {
  const tiles = await ask("static/page/tiles.json");
  const map = L.map(container, {
    // Leaflet's own attribution is HTML.
    attributionControl: false,
    zoomControl: false,
    renderer: L.canvas({ tolerance: 4 }),
    maxZoom: 15,
    minZoom: 1,
    zoomSnap: 0.25,
    zoomAnimation: false,
    fadeAnimation: false,
  });
  if (tiles.url) L.tileLayer(tiles.url).addTo(map);
  if (tiles.url && tiles.attribution) {
    const credit = L.control({ position: "bottomright" });
    credit.onAdd = () =>
      element("div", { class: "leaflet-control-attribution" }, tiles.attribution);
    credit.addTo(map);
  }
  // Low down, where it covers no popup.
  L.control.zoom({ position: "bottomleft" }).addTo(map);
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  addGraticule(map);
  return map.setView([30, 0], 2);
}

function degrees(value, positive, negative) {
  const side = value > 0 ? positive : value < 0 ? negative : "";
  return `${+Math.abs(value).toFixed(2)}°${side}`;
}

function multiples(from, to, pixels) {
  const least = ((to - from) * PIXELS_BETWEEN_LINES) / pixels;
  const step = DEGREE_STEPS.find((size) => size >= least) ?? DEGREE_STEPS.at(-1);
  return multiplesOf(step, from, to);
}

function addGraticule(map) {
  const pane = "graticule";
  map.createPane(pane);
  const lines = L.layerGroup().addTo(map);
  const style = { renderer: L.svg({ pane }), className: "graticule", interactive: false };
  const draw = (from, to, text, className) => {
    const icon = L.divIcon({ html: element("span", {}, text), className, iconSize: null });
    lines.addLayer(L.polyline([from, to], style));
    lines.addLayer(L.marker(from, { icon, pane, interactive: false, keyboard: false }));
  };
  map.on("moveend", () => {
    const view = map.getBounds();
    const [west, east] = [view.getWest(), view.getEast()];
    const [south, north] = [Math.max(view.getSouth(), -POLE), Math.min(view.getNorth(), POLE)];
    const { x: width, y: height } = map.getSize();
    lines.clearLayers();
    for (const x of multiples(west, east, width)) {
      const text = degrees(L.Util.wrapNum(x, [-180, 180], true), "E", "W");
      draw([north, x], [south, x], text, "meridian");
    }
    for (const y of multiples(south, north, height))
      draw([y, east], [y, west], degrees(y, "N", "S"), "parallel");
  });
}

/** While `isOn()`, a drag draws a box and does not move the map. `onBox` is given its bounds. */
export function addBoxPicking(map, isOn, onBox) {
  const container = map.getContainer();
  let start = null;
  let box = null;
  container.addEventListener("pointerdown", (event) => {
    if (isOn() && event.isPrimary && !event.target.closest(".leaflet-control")) start = event;
  });
  window.addEventListener("pointermove", (event) => {
    if (!start || Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < 6)
      return;
    const corners = [start, event].map((corner) => map.mouseEventToLatLng(corner));
    box ??= L.rectangle(corners, { color: "#0b5a8a", weight: 1, interactive: false }).addTo(map);
    box.setBounds(corners);
  });
  const end = ({ type }) => {
    if (box && type === "pointerup") onBox(box.getBounds());
    box?.remove();
    start = box = null;
  };
  for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, end);
}

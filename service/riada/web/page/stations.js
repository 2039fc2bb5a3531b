// The stations at hand, and the one being worked on. Edits last until the page is closed.

import { ask, listAll } from "./api.js";

export const ORIGINS = {
  file: "From your file",
  stored: "Stored in the service",
  example: "Examples",
};

const groups = { file: [], stored: [], example: [] };
const listeners = { listed: [], chosen: [], edited: [] };
let chosen = null;
let wanted = null;

export const on = (event, listener) => listeners[event].push(listener);
export const announce = (event) => listeners[event].forEach((listener) => listener());

export const allStations = () => Object.values(groups).flat();
export const stationsFrom = (origin) => groups[origin];
export const currentStation = () => chosen;

export function stationTitle({ id, name, origin }) {
  if (!name || name === id) return id;
  return origin === "example" ? name : `${name} (${id})`;
}

export function setStations(origin, stations) {
  groups[origin] = stations.map((station) => ({ ...station, origin }));
  announce("listed");
}

export const loadExamples = async () =>
  setStations("example", await ask("static/page/examples.json"));
export const loadStored = async () => setStations("stored", await listAll("v1/stations"));

/** A stored station's record is fetched when it is first chosen. Null chooses none. */
export async function choose(station) {
  wanted = station;
  if (station && !station.record) {
    Object.assign(station, await ask(`v1/stations/${encodeURIComponent(station.id)}`));
  }
  if (wanted !== station) return;
  chosen = station;
  announce("chosen");
}

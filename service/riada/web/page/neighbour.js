// The station that a short record is extended from.

import { Refusal } from "./api.js";
import { byId, offer } from "./dom.js";
import { counted, decimals } from "./numbers.js";
import { allStations, currentStation, keyOf, on, stationAt, stationTitle } from "./stations.js";

const EARTH_RADIUS_KM = 6371;

const select = byId("neighbour");

/** Infinite where either has no coordinates. */
function distanceKm(one, other) {
  if ([one, other].some(({ longitude }) => typeof longitude !== "number")) return Infinity;
  const radians = (degrees) => (degrees * Math.PI) / 180;
  const haversine = (name) => Math.sin(radians(one[name] - other[name]) / 2) ** 2;
  const narrowing = Math.cos(radians(one.latitude)) * Math.cos(radians(other.latitude));
  const whole = haversine("latitude") + narrowing * haversine("longitude");
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(whole, 1)));
}

function choice({ station, km }) {
  const { origin, record } = station;
  const facts = [
    km < Infinity && `${decimals(0)(km)} km away`,
    origin === "file" ? counted(record.observations.length, "year") : origin,
  ];
  return [keyOf(station), `${stationTitle(station)}: ${facts.filter(Boolean).join(", ")}`];
}

const isExample = ({ station }) => station.origin === "example";

function list() {
  const own = currentStation();
  if (!own) return;
  const others = allStations()
    .filter((station) => station !== own && station.origin !== "copy" && !station.record?.peaks)
    .map((station) => ({ station, km: distanceKm(own, station) }))
    .sort((a, b) => isExample(a) - isExample(b) || a.km - b.km || 0);
  offer(select, [["", "Choose a station"], ...others.map(choice)]);
}

export function neighbourAt(key) {
  const message = "Choose one. If it is not listed, store it first, or drop both files together.";
  if (!stationAt(key)) throw new Refusal([{ field: "index", message }]);
  return stationAt(key);
}

on("listed", list);
on("chosen", () => {
  select.value = "";
  list();
});

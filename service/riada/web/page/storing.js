// Stores stations. A stored one that differs is never replaced unasked.

import { call, orNull, Refusal } from "./api.js";
import { decide } from "./dialog.js";
import { forgetEdits, isEdited, siteRecord } from "./edits.js";
import { imported } from "./jobs.js";
import { counted, listed } from "./numbers.js";
import * as stations from "./stations.js";

const PARTS = {
  record: "record",
  name: "name",
  longitude: "longitude",
  latitude: "latitude",
  area_km2: "area",
  descriptors: "descriptors",
  attributes: "attributes",
  note: "note",
};
const ZERO_IF_ABSENT = ["undated_exceedances", "threshold_sd", "error"];

/** Without what the page keeps beside it. */
export const asDocument = (station) =>
  Object.fromEntries(["id", ...Object.keys(PARTS)].map((name) => [name, station[name]]));

export const isUnstored = (station) => !station.isStored || isEdited(station);

/** The same text for the same data, whatever the order of its keys and whichever are empty. */
function spelled(value) {
  if (value === null || typeof value !== "object") return JSON.stringify(value ?? undefined) ?? "";
  const parts = Object.entries(value)
    .filter(([key, part]) => part !== 0 || !ZERO_IF_ABSENT.includes(key))
    .map(([key, part]) => [key, spelled(part)]);
  const filled = parts.filter(([key, text]) => text && key !== "cautions");
  return filled.length ? `{${filled.sort().join(";")}}` : "";
}

export const isSame = (one, other) => spelled(one) === spelled(other);

/** False if the user backs out. */
export async function putStation(document) {
  const path = stations.stationPath(document.id);
  const found = await orNull(call(path));
  if (found) {
    const stored = await found.json();
    const differing = Object.keys(PARTS).filter((name) => !isSame(stored[name], document[name]));
    if (!differing.length) return true;
    const text =
      `The stored station ${stations.stationTitle(stored)} differs from this one in its ` +
      `${listed(differing.map((name) => PARTS[name]))}. Replacing it changes it for everyone. ` +
      "Its fits stay, with the record that they were made from.";
    if (!(await decide("Replace the stored station?", text, { yes: "Replace it" }))) return false;
  }
  const headers = found ? { "If-Match": found.headers.get("ETag") } : { "If-None-Match": "*" };
  await call(path, { method: "PUT", json: document, headers }).catch((error) => {
    const message = "Someone has just changed this station. Try again, to see how it differs.";
    throw error.status === 412 ? new Refusal([{ message }]) : error;
  });
  return true;
}

/** The stations at hand become what was stored of them. */
export async function settle(pairs) {
  for (const [station, document] of pairs) {
    if (station.origin !== "file" && station.origin !== "stored") continue;
    Object.assign(station, document, { isStored: true });
    forgetEdits(station);
  }
  await Promise.all([stations.loadStored(), stations.rememberUnstored()]);
  stations.announce("reset");
}

/** All of them or none, unless the user keeps those that are stored. False if they back out. */
export async function storeAll(wanted) {
  let pairs = wanted
    .filter(isUnstored)
    .map((station) => [station, { ...asDocument(station), record: siteRecord(station) }]);
  const save = (options = "") =>
    pairs.length &&
    imported(
      `?save=true${options}`,
      JSON.stringify({ stations: pairs.map(([, document]) => document) }),
    );
  try {
    await save();
  } catch (error) {
    if (error.code !== "already_exists") throw error;
    await stations.loadStored();
    const isNew = ([{ id }]) => !stations.storedStation(id);
    const [differing] = /(?<=other data under ).*(?=\. To )/.exec(error.message) ?? ["these ids"];
    const text =
      `The service holds other data under ${differing}: another record, name or place. Replacing ` +
      `changes them for everyone. ${counted(pairs.filter(isNew).length, "new station")} will be ` +
      "stored either way.";
    const answers = { keep: "Keep the stored ones", replace: "Replace them" };
    const answer = await decide("Replace stored stations?", text, answers);
    if (!answer) return false;
    if (answer === "keep") pairs = pairs.filter(isNew);
    await save(answer === "replace" ? "&replace=true" : "");
  }
  await settle(pairs);
  return true;
}

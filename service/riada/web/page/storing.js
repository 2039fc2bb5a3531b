// Stores stations. No stored value changes unasked, and no colleague's newer edit is undone.

import { call, orNull, Refusal } from "./api.js";
import { siteRecord } from "./checking.js";
import { decide } from "./dialog.js";
import { differenceLines, dropsFloods } from "./differences.js";
import { element, paragraph } from "./dom.js";
import { editsNow, editsStored, isEdited } from "./edits.js";
import { dryRun, FIRST_CHOICE, importStations, merge, WAYS } from "./merging.js";
import { counted, moment } from "./numbers.js";
import * as stations from "./stations.js";
import { table, textColumn } from "./table.js";
import { ifStill, isTag, versionsSince } from "./versions.js";

const { asDocument, keyOf, stationAt, stationTitle } = stations;
const MOST_NAMED = 10;

export const isUnstored = (station) => !station.isStored || isEdited(station);

/** It differs once the station was stored, read anew from the store, or merged in another way. */
const stampOf = ({ isStored, etag, merged }) => JSON.stringify([!!isStored, etag, merged?.choice]);

/** A station as it is now, to be stored later whatever is typed meanwhile. */
export async function snapshot(station) {
  const taken = { key: keyOf(station), stamp: stampOf(station) };
  if (!isEdited(station)) return taken;
  return { ...taken, typed: editsNow(station), record: await siteRecord(station) };
}

export const isPending = ({ key, stamp }) => !!stationAt(key) && stampOf(stationAt(key)) === stamp;

export const refusalOf = (station) => station.merged?.change.error;

/** `facts` were typed for it. Under another id it is another station, and stays as it is itself. */
function entryOf({ key, record, typed, facts }) {
  const station = stationAt(key);
  const document = { ...asDocument(station), ...facts, record: record ?? station.record };
  const isItself = ["file", "stored"].includes(station.origin) && document.id === station.id;
  const { choice = FIRST_CHOICE, conflict } = station.merged ?? {};
  const mayChange = choice.way === "drop" || (choice.way === "change" && conflict);
  const onlyAdds = station.origin === "file" && !record && !facts && !mayChange;
  return { station, document, typed, isItself, onlyAdds, choice, isTyped: !!facts };
}

/** Gives each entry its `change`. One that is no copy of the stored station keeps that one's facts. */
async function compare(entries) {
  const isAddition = ({ isItself, isTyped }) => isTyped && !isItself;
  for (const way of ["change", "drop"]) {
    const some = entries.filter((entry) => isAddition(entry) === (way === "change"));
    const documents = some.map(({ document }) => document);
    const tried = await dryRun(documents, WAYS[way]);
    some.forEach((entry, index) => {
      const { document, change } = tried[index];
      if (change.error) throw new Refusal([{ ...change.error, field: "" }]);
      Object.assign(entry, { change }, !entry.isItself && { document });
    });
  }
}

function agreed(entries) {
  const rows = entries.filter(({ change }) => change.outcome === "changed");
  if (!rows.length) return true;
  const columns = [
    textColumn("Station", ({ document }) => stationTitle(document)),
    textColumn("What changes", ({ change }) => differenceLines(change), "lines"),
  ];
  const content = [
    table("Changes to the stored stations", columns, rows, { tall: true }),
    paragraph("This holds for everyone. What is stored now stays among the versions."),
  ];
  const dropped = rows.reduce((sum, { change }) => sum + dropsFloods(change), 0);
  return dropped
    ? decide("Drop stored years?", content, { yes: `Drop ${counted(dropped, "year")} and store` })
    : decide("Change what is stored?", content, { yes: "Store the changes" });
}

/** Says who changed what, and puts the user's file and edits on top of it. */
async function catchUp(entries) {
  const told = [];
  for (const { station, document } of entries.slice(0, MOST_NAMED)) {
    for (const own of await versionsSince(document.id, station.etag)) {
      const who = `${own.made_by ?? "Someone"}, ${moment(own.made_at)}`;
      told.push(element("li", {}, `${stationTitle(document)}. ${who}: ${own.summary}`));
    }
  }
  await stations.loadStored();
  for (const { station, choice } of entries.filter(({ isItself }) => isItself)) {
    station.etag = undefined;
    if (station.origin === "file" && !station.isStored) await merge([station], choice);
    else await orNull(stations.fetchStation(station));
  }
  await settle();
  stations.announce("edited");
  const advice =
    "Nothing of theirs was undone, and your work is not stored yet. Step 1 now has their changes " +
    "with yours on top. Check it, and store or fit it again.";
  const title = `Someone has changed ${entries.length > 1 ? "these stations" : "this station"}`;
  await decide(title, [element("ul", {}, told), paragraph(advice)], {}, "Close");
  return false;
}

function take({ station, typed }, document, etag) {
  Object.assign(station, document, { etag, isStored: true, read: undefined, merged: undefined });
  if (typed) editsStored(station, typed);
}

/** False if the station is no longer the one that was compared. */
async function put(entry) {
  const { document, change } = entry;
  const options = { method: "PUT", json: document, headers: ifStill(change.etag) };
  const response = await call(stations.stationPath(document.id), options).catch((error) => {
    if (error.status !== 412) throw error;
  });
  if (response && entry.isItself)
    take(entry, asDocument(await response.json()), response.headers.get("ETag"));
  return !!response;
}

/** The service merges these into whatever it holds by then. */
async function add(entries) {
  const same_kind = entries.some(({ choice }) => choice.sameKind);
  const documents = entries.map(({ station }) => stations.asRead(station));
  if (entries.length) await importStations(documents, { ...WAYS.add, same_kind, save: true });
  for (const entry of entries) take(entry, entry.document);
  // The others get their tag when they are chosen.
  for (const { station } of entries)
    if (station === stations.currentStation() || isEdited(station))
      await stations.fetchStation(station);
}

async function settle() {
  await Promise.all([stations.loadStored(), stations.rememberUnstored()]);
  stations.announce("reset");
}

/** False if the user backs out, or has a colleague's changes to look at first. */
export async function store(snapshots) {
  if (!snapshots.every(isPending))
    throw new Refusal([{ message: "The station changed while it was checked. Store it again." }]);
  const entries = snapshots.map(entryOf);
  const edited = entries.filter(({ onlyAdds }) => !onlyAdds);
  await compare(edited);
  const overtaken = edited.filter(
    (own) => own.isItself && !isTag(own.change.etag, own.station.etag),
  );
  if (overtaken.length) return catchUp(overtaken);
  if (!(await agreed(edited))) return false;
  try {
    await add(entries.filter(({ onlyAdds }) => onlyAdds));
    for (const entry of edited) if (!(await put(entry))) overtaken.push(entry);
  } finally {
    // What was stored before a failure is stored.
    if (entries.length) await settle();
  }
  return !overtaken.length || catchUp(overtaken);
}

/** Those that can be stored, and are not. */
export const snapshotsOf = (some) =>
  Promise.all(some.filter((station) => isUnstored(station) && !refusalOf(station)).map(snapshot));

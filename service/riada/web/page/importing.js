// A dropped, chosen or pasted file, read by the service.

import { Refusal } from "./api.js";
import { decide } from "./dialog.js";
import { byId, paragraph, replace } from "./dom.js";
import { keepSeries } from "./durations.js";
import { isEdited } from "./edits.js";
import { clearFaults, showFaults } from "./faults.js";
import * as choice from "./flood-choice.js";
import { imported } from "./jobs.js";
import { recall, remember } from "./memory.js";
import { FIRST_CHOICE, merge } from "./merging.js";
import { sentences } from "./names.js";
import { counted, exactly, listed } from "./numbers.js";
import { actionButton, folded, link, warningBox } from "./parts.js";
import { askOverPreview, followReading, forgetPreview, keepForPreview } from "./preview.js";
import { address, go } from "./router.js";
import { fillFromMapping, offerMappingFor, saveButton } from "./saved-mapping.js";
import { mayBeList, withList } from "./station-list.js";
import * as stations from "./stations.js";
import { snapshotsOf, store } from "./storing.js";

const form = byId("import-form");
const status = byId("import-status");
const options = [...form.querySelectorAll(".field [name]")];

let files = [];
let reading = new AbortController();
// What was last read: the `names` of its files, their `warnings`, `understood` and `mapping`.
let source = recall("source");
// Its stations, while another file is being read that may be their list.
let held = [];
// A list that came first: its `names` and its `form`.
let waitingList = null;
// What reading the same files again must not lose: that list, and which station was chosen.
let joinedList = null;
let chosenId = null;

const fileNames = () => files.map(({ name }) => name);
const showRefusal = (error) => showFaults(error, form, byId("import-error"));

/** A station's own warnings go with it, but for those that its record holds as cautions. */
function stationsOf({ stations: found, warnings, fits = [] }) {
  const fitOf = new Map(fits.map((fit) => [fit.station_id, fit]));
  const isKept = ({ caution }, { cautions }) => cautions.some(({ code }) => code === caution?.code);
  return found.map((station) => ({
    ...station,
    warnings: warnings.filter(
      (own) => own.station_id === station.id && !isKept(own, station.record),
    ),
    fit: fitOf.get(station.id),
  }));
}

function describe() {
  const read = stations.stationsFrom("file");
  const areStored = read.every(({ isStored }) => isStored);
  const label = read.length > 1 ? "Store all these stations" : "Store the changes to this station";
  byId("import-actions").firstElementChild.textContent = label;
  byId("import-actions").hidden = areStored || (read.length < 2 && !read[0].merged);
  if (!read.length || !source) return;
  const ofFile = source.warnings.filter((own) => !own.station_id);
  const ofStations = read.length > 1 ? source.warnings.filter((own) => own.station_id) : [];
  replace(
    byId("understood"),
    !!source.understood && [paragraph(source.understood), saveButton(source.mapping, source.names)],
  );
  replace(
    byId("import-warnings"),
    warningBox(ofFile, "about the file"),
    ofStations.length > 0 &&
      folded("Warnings about all its stations", warningBox(ofStations, "about its stations")),
  );
  const warned = new Set(ofStations.map((own) => own.station_id)).size;
  const placed = read.filter(({ longitude }) => typeof longitude === "number").length;
  status.textContent = sentences(
    `Read ${counted(read.length, "station")} from ${listed(source.names)}` +
      (warned ? `, ${exactly(warned)} of them with warnings.` : "."),
    read.length > 1 && !placed && "None has coordinates: to map them, drop a list of stations too.",
    read.length > 1 && placed && `${exactly(placed)} ${placed > 1 ? "have" : "has"} coordinates.`,
    read.length > 1 && areStored && "All are stored.",
  );
}

async function keep(read, from, signal) {
  await stations.loadStored();
  await merge(read, FIRST_CHOICE, signal);
  signal.throwIfAborted();
  held = [];
  source = from;
  stations.setStations("file", read);
  const isKept = (await stations.rememberUnstored()) && remember("source", source);
  if (!isKept)
    status.append(" This browser cannot keep them through a reload, unless you store them.");
  await go(stations.stationAddress(read.find(({ id }) => id === chosenId) ?? read[0]));
}

async function join(read, earlier, list, signal) {
  const { stations: described, warnings } = await withList(read, list.form, signal);
  const names = [...new Set([...earlier.names, ...list.names])];
  await keep(described, { ...earlier, names, warnings: [...earlier.warnings, ...warnings] }, signal);
}

/** False if the file turns out to hold records of its own, or to describe stored stations. */
async function joinedToHeld(alone, list, signal) {
  try {
    await join(held, source, list, signal);
    return true;
  } catch (error) {
    signal.throwIfAborted();
    if (alone.answer) return false;
    // It may be the list of the next file.
    waitingList = list;
    await keep(held, source, signal);
    throw error;
  }
}

async function take(sent, signal) {
  const names = fileNames();
  const tell = (job) => {
    if (job) status.textContent = `Reading ${listed(names)}… ${Math.round(100 * job.progress)}%`;
  };
  const alone = await imported("", sent, signal, tell).then(
    (answer) => ({ answer }),
    (error) => ({ error }),
  );
  signal.throwIfAborted();
  if (names.length === 1 && mayBeList(alone)) {
    const list = { names, form: sent };
    choice.offerChoices(false);
    if (held.length && (await joinedToHeld(alone, list, signal))) return;
    if (alone.error) {
      waitingList = list;
      status.textContent = `${names[0]} is a list of stations. Now drop the file of their records.`;
      return;
    }
  }
  choice.offerChoices(true);
  if (alone.error) throw alone.error;
  const [read, list] = [stationsOf(alone.answer), waitingList ?? joinedList];
  [waitingList, joinedList] = [null, list];
  keepSeries(sent, read);
  choice.followFile(read, sent);
  followReading(alone.answer);
  stations.announce("replaced");
  const { warnings, understood, mapping } = alone.answer;
  await keep(read, { names, warnings, understood, mapping }, signal);
  if (list && names.length === 1) await join(read, source, list, signal);
}

const typedOptions = () =>
  options.map((input) => [input.name, choice.optionText(input)]).filter(([, text]) => text);

async function read() {
  reading.abort();
  const { signal } = (reading = new AbortController());
  clearFaults(form);
  replace(byId("understood"));
  replace(byId("import-warnings"));
  byId("reading").hidden = false;
  status.textContent = `Reading ${listed(fileNames())}…`;
  // The last record must not pass for this file's.
  if (stations.stationsFrom("file").length) held = stations.stationsFrom("file");
  stations.choose(null);
  stations.setStations("file", []);
  go(address());
  try {
    const [sent, typed] = [new FormData(), typedOptions()];
    for (const file of files) sent.append("file", await contentOf(file), file.name);
    for (const [name, text] of typed) sent.append(name, text);
    signal.throwIfAborted();
    keepForPreview(sent);
    await take(sent, signal);
  } catch (error) {
    const isAsked = !signal.aborted && (await askOverPreview(error, signal));
    if (signal.aborted) return;
    if (!stations.stationsFrom("file").length)
      status.textContent = `Nothing was read from ${listed(fileNames())}.`;
    choice.followRefusal(error);
    if (!isAsked) showRefusal(error);
  }
}

async function readAgain() {
  clearFaults(form);
  // A mistyped option is refused before the record is given up.
  typedOptions();
  const focused = document.activeElement;
  const own = stations.stationsFrom("file");
  const text = "The record is made anew, without your edits and the history that you added.";
  // The options may be those of a list that was dropped later, and that changes no record.
  const losesEdits = !byId("taking").hidden && own.some(isEdited);
  if (losesEdits && !(await decide("Read the file again?", text, { yes: "Read it" })))
    return choice.showKindOf(own);
  chosenId = stations.currentStation()?.id ?? chosenId;
  await read();
  // Whoever moves through the choices by keyboard has not finished with them.
  if (focused.type === "radio" && stations.currentStation()) focused.focus();
}

export async function contentOf(file) {
  try {
    return new Blob([await file.arrayBuffer()]);
  } catch {
    const message =
      "The browser cannot open it. It may be a folder, or have changed. Choose it again.";
    throw new Refusal([{ message }]);
  }
}

/** What settled one file would misread the next. */
function startOptionsAnew() {
  for (const option of options) option.value = "";
  choice.forgetChoices();
  fillFromMapping(options);
}

function readNew(chosen) {
  startOptionsAnew();
  forgetPreview();
  files = [...chosen];
  joinedList = chosenId = null;
  offerMappingFor(fileNames(), () => {
    startOptionsAnew();
    form.requestSubmit();
  });
  read();
}

const readText = (text) => readNew([new File([text], "pasted table")]);
const hasFiles = (event) => event.dataTransfer.types.includes("Files");

async function storeFile() {
  const read = stations.stationsFrom("file");
  const isUpdate = read.some(({ merged }) => merged);
  if (!(await store(await snapshotsOf(read))) || !isUpdate) return;
  const next = link("refresh their publication", "saved", "publications");
  status.append(" Published floods stay as they were, until you ", next, ".");
}

replace(byId("import-actions"), actionButton("", storeFile, "small"));
stations.on("listed", describe);
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) readNew(target.files);
  target.value = "";
});
byId("read-text").addEventListener("click", () => readText(byId("text").value));
form.addEventListener("submit", () => {
  if (files.length) readAgain().catch(showRefusal);
});

document.addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  document.body.classList.remove("dragging");
  if (!hasFiles(event) || event.defaultPrevented) return;
  event.preventDefault();
  form.scrollIntoView({ block: "nearest" });
  readNew(event.dataTransfer.files);
});

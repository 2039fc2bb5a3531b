// Which floods are taken from a file, and what labels them.

import { Refusal } from "./api.js";
import { byId, showActive } from "./dom.js";
import { readNumber } from "./numbers.js";

const USUAL_PEAKS_A_YEAR = "3";

const [taking, labelling] = [byId("taking"), byId("labelling")];
const kind = byId("import-form").elements.floods;
const [rate, threshold] = [byId("peaks_per_year"), byId("peaks_over")];
const labelBy = byId("label-by");
const splitLabels = [byId("label-below"), byId("label-above")];

// What the file turned out to be: a "series", a "table", or one that says that it has "peaks".
let found = "table";

export const isSeries = ({ warnings = [] }) => warnings.some(({ code }) => code === "series_read");

export const areLabelsAsked = () => !!labelBy.value;

function refresh() {
  showActive(byId("import-form"), [kind.value, `${kind.value}:${found}`, labelBy.value]);
  kind[0].disabled = found === "peaks";
}

export function forgetChoices() {
  for (const input of [labelBy, ...splitLabels]) input.value = "";
  [kind.value, found] = ["annual", "table"];
  taking.open = labelling.open = false;
  refresh();
}

/** A list of stations has no floods. */
export function offerChoices(areOffered) {
  taking.hidden = labelling.hidden = !areOffered;
}

/** `sent` is the form that these stations were read with. */
export function followFile(stations, sent) {
  const hasPeaks = stations.some(({ record }) => record.peaks);
  if (stations.some(isSeries)) found = "series";
  else if (hasPeaks && !sent.has(rate.name) && !sent.has(threshold.name)) found = "peaks";
  if (found === "peaks") kind.value = "peaks";
  taking.open ||= found === "series";
  refresh();
}

/** Brings into view the fields that a refusal is about. */
export function followRefusal({ faults = [] }) {
  for (const { field, message } of faults) {
    if (/\bpeaks_(over|per_year)\b/.test(message)) taking.open = true;
    if (field === "population_split") labelBy.value = "split";
    if (field === "population_column") labelBy.value ||= "column";
  }
  refresh();
}

/** Brings into view the fields of a saved mapping, and returns it as they take it. */
export function followMapping(mapping) {
  if (mapping.peaks_per_year || mapping.peaks_over) kind.value = "peaks";
  if (mapping.trough_ratio) found = "series";
  const [below, cut, above, ...more] = String(mapping.population_split ?? "").split(",");
  const isOneCut = above && !more.length;
  if (mapping.seasons) labelBy.value = "seasons";
  else if (mapping.population_column) labelBy.value = isOneCut ? "split" : "column";
  refresh();
  if (labelBy.value !== "split") return mapping;
  [splitLabels[0].value, splitLabels[1].value] = [below, above];
  return { ...mapping, population_split: cut };
}

function split(cut) {
  const [below, above] = splitLabels.map((input) => {
    if (/^[^,]+$/.test(input.value.trim())) return input.value.trim();
    throw new Refusal([{ input, message: "Give these floods a name, with no comma in it." }]);
  });
  return [below, readNumber(cut), above].join(",");
}

/** As the service takes it. Blank if it does not apply. */
export function optionText(input) {
  if (input.closest("[data-when][hidden]")) return "";
  if (input.name === "population_split") return split(input);
  const text = input.value.trim();
  const needsPeaks = input === threshold && found !== "peaks" && !rate.value.trim();
  if (!text && (needsPeaks || input.required)) {
    const message = needsPeaks ? "Give a threshold, or the peaks a year." : "Fill this in.";
    throw new Refusal([{ input, message }]);
  }
  return text && input === threshold ? String(readNumber(input)) : text;
}

function changeKind() {
  refresh();
  const isOpen = kind.value === "peaks" && !rate.value && !threshold.value;
  // Only whoever made a table of peaks knows its threshold.
  if (isOpen && found !== "series") return threshold.focus();
  if (isOpen) rate.value = USUAL_PEAKS_A_YEAR;
  byId("import-form").requestSubmit();
}

/** For when the file is not read again after all. */
export function showKindOf(stations) {
  kind.value = stations.some(({ record }) => record.peaks) ? "peaks" : "annual";
  refresh();
}

for (const radio of kind) radio.addEventListener("change", changeKind);
labelBy.addEventListener("change", refresh);
rate.addEventListener("input", () => (threshold.value = ""));
threshold.addEventListener("input", () => (rate.value = ""));

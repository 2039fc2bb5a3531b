// The tables in which a gauged flow or a peak is checked, changed, labelled or left out.

import { findings } from "./checking.js";
import { byId, element, replace } from "./dom.js";
import { draftOf, gaugedFlood, peakFlood } from "./edits.js";
import { clearFaults, markFault, messageOf } from "./faults.js";
import { addedYears } from "./floods.js";
import { withUnits } from "./names.js";
import { figure, flowAsTyped, percent } from "./numbers.js";
import { addedTag } from "./parts.js";
import { announce, currentStation, on } from "./stations.js";
import { table, textColumn } from "./table.js";

const OF_YEARS = {
  first: "Year",
  read: gaugedFlood,
  hint:
    "An unticked year stays on record, and no analysis uses it. Write a bound as <200 or >6200, " +
    "and a range as 800-950. To add a year, add a flood in step 2.",
};
const OF_PEAKS = {
  first: "Date",
  read: peakFlood,
  hint: "Untick only a peak that was no flood of its own. To leave out whole years, see step 3.",
};
const OF_LABELS = "A population is your label for a flood's cause or season.";

const panel = byId("record-values");

const nameOf = ({ entry, place }) => String(entry.date ?? entry.year ?? `no. ${place + 1}`);

function useBox(year) {
  const onchange = ({ target }) => {
    year.isOut = !target.checked || undefined;
    announce("edited");
  };
  const attributes = { checked: !year.isOut, "aria-label": `Use ${nameOf(year)}`, onchange };
  return element("input", { type: "checkbox", ...attributes });
}

function labelInput(flood) {
  // Nothing is known of the cause of a flood that was not measured.
  if (flood.entry.extended_from) return "";
  const asRead = flood.entry.population ?? "";
  const oninput = ({ target }) => {
    flood.label = target.value.trim() === asRead ? undefined : target.value;
    announce("edited");
  };
  const attributes = { value: flood.label ?? asRead, list: "labels", oninput };
  const input = element("input", { ...attributes, "aria-label": `Population of ${nameOf(flood)}` });
  return element("div", { class: "field" }, input);
}

/** `read` refuses what was typed if the record cannot take it. */
function flowInput(year, read) {
  if (year.entry.extended_from) return [`${figure(year.entry.value)} `, addedTag()];
  const asRead = flowAsTyped(year.entry);
  const was = element("small", { hidden: year.typed === undefined }, `was ${asRead}`);
  const input = element("input", {
    value: year.typed ?? asRead,
    "aria-label": `Flow of ${nameOf(year)}`,
    oninput: () => {
      year.typed = input.value.trim() === asRead ? undefined : input.value;
      was.hidden = year.typed === undefined;
      announce("edited");
      clearFaults(field);
      try {
        read(year);
      } catch (error) {
        markFault(input, error.message);
      }
    },
  });
  year.placeAt = (path) => (input.dataset.field = path);
  const field = element("div", { class: "field" }, input, was);
  return field;
}

function note({ entry: { note, error, extended_from: neighbour } }) {
  return [error && `± ${percent(error)} `, neighbour && `Estimated from ${neighbour}. `, note];
}

function floodTable(caption, floods, units, { first, read, hint }) {
  const columns = [
    textColumn(first, nameOf, "when"),
    textColumn("Use", useBox),
    textColumn(withUnits("Flow", units), (own) => flowInput(own, read)),
    textColumn("Population", labelInput),
    textColumn("Note", note),
  ];
  const time = ({ entry }) => (entry.date ? Date.parse(entry.date) : (entry.year ?? Infinity));
  const inOrder = floods.toSorted((a, b) => time(a) - time(b) || 0);
  return table(caption, columns, inOrder, { tall: true, footnote: `${hint} ${OF_LABELS}` });
}

function list() {
  if (!currentStation()) return;
  const { base, gauged, peaks } = draftOf(currentStation());
  const { units } = base;
  const caption = addedYears(base).length ? "Gauged and added years" : "Gauged years";
  panel.firstElementChild.textContent = `Check, edit or leave out ${base.peaks ? "peaks" : "years"}`;
  if (!panel.open) return replace(panel.lastElementChild);
  replace(
    panel.lastElementChild,
    base.peaks && floodTable("Peaks", peaks, units, OF_PEAKS),
    (gauged.length > 0 || !base.peaks) && floodTable(caption, gauged, units, OF_YEARS),
  );
}

function markRefused() {
  for (const fault of findings.faults) {
    const isOwn = ({ dataset }) => `${fault.field}.`.startsWith(`${dataset.field}.`);
    const input = [...panel.querySelectorAll("[data-field]:not([aria-invalid])")].find(isOwn);
    if (input) markFault(input, messageOf(fault));
  }
}

on("checked", markRefused);
on("chosen", list);
on("reset", list);
panel.addEventListener("toggle", list);

// What was read, for the user to check before fitting.

import { findings } from "./checking.js";
import { byId, element, replace } from "./dom.js";
import { covers, typedRecord } from "./edits.js";
import { addedYears, floodsOf, populationsOf, yearsOfPeaks } from "./floods.js";
import { unitName } from "./names.js";
import { decimals, exactly, figure, percent } from "./numbers.js";
import { factItems, warningBox } from "./parts.js";
import { recordChart } from "./record-chart.js";
import { currentStation, on, stationTitle } from "./stations.js";

const chart = byId("record-chart");
let drawnWidth = 0;

function currentRecord() {
  const record = typedRecord(currentStation(), { lenient: true });
  const { observations, periods } = record;
  const floods = observations
    .map((flood) => ({
      ...flood,
      historical: !flood.extended_from && periods.some((period) => covers(period, flood.year)),
    }))
    .sort((a, b) => (a.year ?? Infinity) - (b.year ?? Infinity) || 0);
  return { ...record, floods, populations: populationsOf(record) };
}

function flowInWords({ type, value, lower, upper, error, extended_from: isAdded }) {
  if (isAdded) return `${figure(value)} (added)`;
  if (type === "exact") return exactly(value) + (error ? ` ± ${percent(error)}` : "");
  if (type === "interval") return `${exactly(lower)} to ${exactly(upper)}`;
  return type === "lower_bound" ? `above ${exactly(lower)}` : `below ${exactly(upper)}`;
}

function whenInWords({ date, year }) {
  if (date) return ` on ${date}`;
  return year === undefined ? "" : ` in ${year}`;
}

function peakFacts({ threshold, years, floods }) {
  return {
    Peaks: exactly(floods.length),
    Threshold: exactly(threshold),
    "Years of record": figure(years),
    "Peaks a year": decimals(2)(floods.length / years),
  };
}

function populationFacts(record) {
  const counts = [...record.populations].map(([label, own]) => `${label} ${exactly(own.length)}`);
  const unlabelled = floodsOf(record).filter((own) => !own.population).length;
  if (counts.length && unlabelled) counts.push(`no label ${exactly(unlabelled)}`);
  return { "Floods by population": counts.join(", ") };
}

function facts(record, { area_km2: area }) {
  const { units, floods, periods, peaks } = record;
  const added = addedYears(record).length;
  const gauged = floods.filter((flood) => !flood.historical);
  const years = [...gauged.flatMap(({ year }) => year ?? []), ...yearsOfPeaks(peaks)];
  const [first, last] = [Math.min(...years), Math.max(...years)];
  const overlap = ({ start, end }) => Math.max(0, Math.min(end, last) - Math.max(start, first) + 1);
  const total = (count) => periods.reduce((sum, period) => sum + count(period), 0);
  const missing = last - first + 1 - gauged.length - total(overlap);
  const size = (flood) => flood.value ?? flood.lower ?? -1;
  const largest = [
    ...floods,
    ...(peaks?.floods ?? []).map((peak) => ({ ...peak, type: "exact" })),
    ...periods.flatMap((p) => p.values ?? []).map((value) => ({ type: "exact", value })),
  ].reduce((most, flood) => (size(flood) > size(most) ? flood : most), {});
  const dry = floods.filter(({ value }) => value === 0).length;
  return factItems({
    ...(peaks && peakFacts(peaks)),
    [peaks ? "Other gauged years" : "Gauged years"]:
      (gauged.length > 0 || !peaks) && exactly(gauged.length - added),
    "Added years": added > 0 && exactly(added),
    Span: years.length ? `${first} to ${last}` : "no years given",
    "Missing years": !peaks && missing > 0 && exactly(missing),
    "Years of zero flow": dry > 0 && exactly(dry),
    "Years of history":
      periods.length > 0 && exactly(total(({ start, end }) => Math.max(0, end - start + 1))),
    "Largest flood": largest.type && flowInWords(largest) + whenInWords(largest),
    ...populationFacts(record),
    Unit: unitName(units) || "not given",
    "Area (km²)": area && figure(area),
  });
}

function draw() {
  drawnWidth = chart.clientWidth;
  if (currentStation() && chart.clientWidth)
    replace(chart, recordChart(currentRecord(), chart.clientWidth));
}

/** What stays with the record and is not shown in step 2, then what else its file showed. */
function warn() {
  const warnings = [...findings.remarks, ...(currentStation().warnings ?? [])];
  replace(byId("record-warnings"), warningBox(warnings, "about this record"));
}

/** Not while one is being typed, or its own beginning would be offered. */
function offerLabels({ populations }) {
  const options = [...populations.keys()].map((value) => element("option", { value }));
  if (!document.activeElement?.list) replace(byId("labels"), options);
}

function show() {
  const station = currentStation();
  byId("record").hidden = !station;
  if (!station) return;
  byId("record-name").textContent = stationTitle(station);
  byId("record-note").textContent = station.note ?? "";
  const record = currentRecord();
  replace(byId("record-facts"), facts(record, station));
  offerLabels(record);
  warn();
  draw();
}

on("chosen", show);
on("edited", show);
on("reset", show);
on("checked", warn);
// Also when it comes into view.
new ResizeObserver(() => chart.clientWidth !== drawnWidth && requestAnimationFrame(draw)).observe(
  chart,
);

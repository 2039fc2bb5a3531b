// What the map says of one station.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { fileStem, reportButton } from "./downloads.js";
import { resultPath } from "./jobs.js";
import { QUALITIES } from "./map-colours.js";
import { inWords, unitName } from "./names.js";
import { counted, exactly, figure, percent } from "./numbers.js";
import { address } from "./router.js";
import { stationAddress, stationTitle } from "./stations.js";
import { inPageWords } from "./wording.js";

const line = (...content) => element("p", {}, content);

function floodLines(row, years) {
  const [flood, lower, upper] = ["", "_lower", "_upper"].map(
    (end) => row[`q${years}${end}`] ?? null,
  );
  if (flood === null) return line(years ? `Its fit has no ${exactly(years)}-year flood.` : "");
  const end = (flow) => (flow === null ? "not found" : figure(flow));
  const kind = row.interval_method === "credible" ? "credible" : "confidence";
  return line(
    `${exactly(years)}-year flood: `,
    element("strong", {}, `${figure(flood)} ${unitName(row.units)}`.trim()),
    row.interval_method !== "none" && [
      element("br"),
      `${percent(row.interval_level)} ${kind} limits: ${end(lower)} to ${end(upper)}`,
    ],
  );
}

function provenance(row) {
  const parts = [
    familyTitle(row.distribution),
    inWords(row.method),
    row.record_years && counted(row.record_years, "year"),
    row.added_years && `${exactly(row.added_years)} of them added from a neighbour`,
    row.peaks && counted(row.peaks, "peak"),
    row.by_population && "populations fitted apart",
    row.area_km2 && `${figure(row.area_km2)} km²`,
  ];
  return element("p", { class: "muted" }, parts.filter(Boolean).join(" · "));
}

export function stationPopup({ station, row }, years) {
  const link = (text, href) => element("a", { href }, text);
  const fit = row?.fit_id;
  const quality = QUALITIES[row?.quality];
  return element(
    "div",
    { class: "popup", role: "group", "aria-label": stationTitle(station), tabindex: -1 },
    element("h3", {}, stationTitle(station)),
    !row && line(station.isStored ? "It has no fit yet." : "From your file, and not stored."),
    row &&
      !station.isStored &&
      line("This is what is stored under its id, not a fit of your file."),
    fit && floodLines(row, years),
    quality &&
      line(element("strong", {}, `${quality.label}. `), inPageWords(row.quality_reason ?? "")),
    fit && !row.marked && line("Not published: this is only its latest fit."),
    fit && provenance(row),
    element(
      "div",
      { class: "buttons" },
      link("Open the station", stationAddress(station)),
      fit && link("Its fit", address("fits", fit)),
      fit && reportButton(fileStem(station.id, row.distribution), resultPath("fit", fit), "small"),
    ),
  );
}

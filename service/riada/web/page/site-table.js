// The design floods of many stations, a row each, to review before they are published.

import { element } from "./dom.js";
import { messageOf } from "./faults.js";
import { unitName } from "./names.js";
import { exactly, figure, percent } from "./numbers.js";
import { setMode } from "./options.js";
import { folded } from "./parts.js";
import { crlbLine, returnPeriodColumns } from "./quantiles.js";
import { sortedTable } from "./sorted-table.js";
import { stationAddress } from "./stations.js";

const USUAL_DESIGN_YEARS = 100;

/**
 * A site has an `id`, `quantiles` and `warnings`, and perhaps `units`, an `error`, or how many
 * `years`, `added` years and `peaks` it has.
 */
export function siteTable(sites, interval, { titleOf, stationOf }) {
  const opener = (site) => {
    const station = stationOf(site);
    const link = station && { href: stationAddress(station), onclick: () => setMode("fit") };
    return link ? element("a", link, titleOf(site)) : titleOf(site);
  };
  const warnings = (site) => {
    const said = site.warnings.map((own) => element("p", {}, messageOf(own)));
    return said.length ? folded(`⚠ ${said.length}`, said) : "";
  };
  const count = (heading, name) =>
    sites.some((site) => site[name]) && {
      heading,
      cell: (site) => site[name] ?? "",
      format: exactly,
    };
  const units = new Set(sites.filter(({ error }) => !error).map((site) => unitName(site.units)));
  const [sharedUnit] = units.size === 1 ? units : [];
  const columns = [
    { heading: "Station", style: "words", cell: opener, key: titleOf },
    units.size > 1 && {
      heading: "Unit",
      style: "words",
      cell: (site) => unitName(site.units),
    },
    { heading: "Warnings", style: "words remarks", cell: warnings, key: (s) => s.warnings.length },
    count("Years", "years"),
    count("Of them added", "added"),
    count("Peaks", "peaks"),
    ...returnPeriodColumns(sites, (site) => site.quantiles),
    limitsColumn(sites, interval),
    governingColumn(sites),
  ];
  return sortedTable("Design floods by station", columns, sites, {
    textOf: titleOf,
    groups: {
      "With warnings": (site) => site.warnings.length > 0,
      "Without warnings": (site) => !site.error && !site.warnings.length,
      ...(sites.some(({ error }) => error) && { "Not fitted": (site) => !!site.error }),
    },
    notes: ({ error }) => (error ? [`Not fitted. ${messageOf(error)}`] : []),
    footnote:
      (sharedUnit ? `Flows are in ${sharedUnit}. ` : "") +
      "Choose a heading to sort, or a station to open it. The CSV has all the limits.",
  });
}

function governingColumn(sites) {
  const asked = sites.find(({ populations }) => populations)?.quantiles;
  if (!asked) return false;
  const usual = asked.findIndex((row) => row.return_period === USUAL_DESIGN_YEARS);
  const cell = ({ quantiles }) => quantiles.at(usual)?.governing_population ?? "";
  const heading = [`${exactly(asked.at(usual).return_period)} yr`, element("br"), "governed by"];
  return { heading, style: "words", cell };
}

/** Of one flood. They sort by their width beside it, which brings out the least certain. */
function limitsColumn(sites, interval) {
  const asked = sites.find(({ quantiles }) => quantiles.length)?.quantiles;
  if (!asked || interval.method === "none") return false;
  const usual = asked.findIndex((row) => row.return_period === USUAL_DESIGN_YEARS);
  const rowOf = ({ quantiles }) => quantiles.at(usual);
  const end = (flow) => (flow === null ? "not found" : figure(flow));
  const range = (row) => [`${end(row.lower)} to ${end(row.upper)}`, crlbLine(row, figure)];
  const width = ({ value, lower, upper }) =>
    lower === null || upper === null || !value ? Number.MAX_VALUE : (upper - lower) / value;
  return {
    heading: [
      `${exactly(asked.at(usual).return_period)} yr`,
      element("br"),
      `${percent(interval.level)} limits`,
    ],
    cell: (site) => (rowOf(site) ? range(rowOf(site)) : ""),
    key: (site) => rowOf(site) && width(rowOf(site)),
  };
}

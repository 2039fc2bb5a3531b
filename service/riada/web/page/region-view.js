// Several stations pooled into one growth curve.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { messageOf } from "./faults.js";
import { LIMIT, limitsFact, SMALL, tailFacts } from "./fit-facts.js";
import { resultPath } from "./jobs.js";
import { descriptorName, inWords } from "./names.js";
import { counted, decimals, known, pValue } from "./numbers.js";
import { factList, folded, warningBox } from "./parts.js";
import { publishPanel } from "./publishing.js";
import { floodTable, parameterTable, quantileTable } from "./quantiles.js";
import { MOMENTS_VIEW, resultFiles } from "./result-files.js";
import { siteTable } from "./site-table.js";
import { table, textColumn } from "./table.js";

// More than these share one table.
const MOST_OWN_TABLES = 4;

export function regionView(region, context) {
  const { warningsOf, titleOf } = context;
  const files = resultFiles(resultPath("regional_fit", region.id), region, "region", region.method);
  const ownTables = (sites, captionOf, noun) => {
    const tableOf = (one) =>
      element(
        "div",
        {},
        floodTable(captionOf(one), one, region.interval),
        warningBox(one.warnings, `about this ${noun}`),
      );
    return element("div", { class: "sites" }, sites.map(tableOf));
  };
  const content = [
    factList({
      Distribution: familyTitle(region.distribution),
      Method:
        inWords(region.method) +
        (region.method === "index_flood" ? `, ${inWords(region.estimator)}` : ""),
      "Growth curve": region.learned && "That of a new station. Each of these has its own.",
      ...limitsFact(region.interval),
    }),
    warningsOf(region),
    excludedTable(region.excluded_sites, titleOf),
    files.besidePlot(
      [{ title: "Growth curve", axes: ["paper"] }, MOMENTS_VIEW],
      quantileTable("Regional growth curve", region.growth_curve, region.interval, "Scaled flow"),
      files.downloads(),
      !region.learned &&
        folded("Parameters", parameterTable("Regional parameters", region.regional_parameters)),
    ),
    region.ungauged.length > 0 && [
      element("h3", {}, "Design floods at the ungauged places"),
      regressionFacts(region.regression),
      ownTables(region.ungauged, ({ id }) => id, "place"),
    ],
    element("h3", {}, "Design floods at each station"),
    region.sites.length > MOST_OWN_TABLES
      ? siteTable(region.sites, region.interval, context)
      : ownTables(region.sites, titleOf, "station"),
    tailsTable(region, titleOf),
    !region.learned && homogeneity(region, titleOf),
    publishPanel(region.id, context),
  ];
  return { title: `A region of ${counted(region.sites.length, "station")}`, content };
}

function excludedTable(sites, titleOf) {
  const columns = [textColumn("Station", titleOf), textColumn("Why", messageOf)];
  return sites.length > 0 && table("Left out of the region", columns, sites, { tall: true });
}

function tailsTable({ sites, ungauged }, titleOf) {
  const rows = [
    ...sites.map((site) => ({ name: titleOf(site), ...tailFacts(site) })),
    ...ungauged.map((place) => ({ name: place.id, ...tailFacts(place) })),
  ].filter((row) => row[SMALL] || row[LIMIT]);
  const column = (heading) => textColumn(heading, (row) => row[heading] || "none");
  const columns = [
    textColumn("Station or place", ({ name }) => name),
    ...[SMALL, LIMIT].map(column),
  ];
  return rows.length > 0 && table("Small floods and upper limits", columns, rows, { tall: true });
}

function regressionFacts({ terms, r_squared: explained, leave_one_out_rmse: error }) {
  return factList({
    "Scaled by": terms.map(({ descriptor }) => descriptorName(descriptor)).join(", "),
    "R²": known(explained),
    "Typical error at a station left out":
      error !== null && `a factor of ${decimals(2)(Math.exp(error))}`,
  });
}

function homogeneity({ homogeneity: found, sites }, titleOf) {
  const { verdict, h1, mean_cross_correlation: correlation } = found;
  const measure = (heading, valueOf, format) => {
    const cell = (site) => valueOf(site.homogeneity);
    return sites.some((site) => cell(site) !== null) && { heading, cell, format };
  };
  const belongs = (site) =>
    site.homogeneity.belongs ? "not rejected" : element("strong", { class: "caution" }, "⚠ no");
  const columns = [
    textColumn("Station", titleOf),
    { heading: "Belongs", cell: belongs },
    measure("Discordancy", (tests) => tests.discordancy, decimals(2)),
    measure("p-value against the region", (tests) => tests.p_value, pValue),
    measure("L-CV", (tests) => tests.lmoments.t, decimals(3)),
    measure("L-skewness", (tests) => tests.lmoments.t3, decimals(3)),
  ];
  return [
    element("h3", {}, "Homogeneity"),
    factList({
      "By H1, on the gauged years": verdict,
      H1: known(h1),
      "Mean cross-correlation": known(correlation),
    }),
    table("Tests of each station", columns, sites, { tall: true }),
  ];
}

// Several stations pooled into one growth curve.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { downloadsOf, fileStem } from "./downloads.js";
import { messageOf } from "./faults.js";
import { resultPath } from "./jobs.js";
import { descriptorName, inWords } from "./names.js";
import { counted, decimals, pValue } from "./numbers.js";
import { factList, folded, warningBox } from "./parts.js";
import { momentsView, plotFigure } from "./plot.js";
import { publishPanel } from "./publishing.js";
import { floodTable, limitsFact, parameterTable, quantileTable } from "./quantiles.js";
import { siteTable } from "./site-table.js";
import { table } from "./table.js";
import { LIMIT, SMALL, tailFacts } from "./tails.js";

// More than these share one table.
const MOST_OWN_TABLES = 4;

export function regionView(region, context) {
  const { cautions, titleOf } = context;
  const stem = fileStem("region", region.method);
  const path = resultPath("regional_fit", region.id);
  const views = [{ title: "Growth curve", path, axes: ["paper"] }, momentsView(path)];
  const ownTables = (sites, captionOf, noun) =>
    element(
      "div",
      { class: "sites" },
      sites.map((one) =>
        element(
          "div",
          {},
          floodTable(captionOf(one), one, region.interval),
          warningBox(one.warnings, `about this ${noun}`),
        ),
      ),
    );
  const content = [
    factList({
      Distribution: familyTitle(region.distribution),
      Method:
        inWords(region.method) +
        (region.method === "index_flood" ? `, ${inWords(region.estimator)}` : ""),
      "Growth curve": region.learned && "That of a new station. Each of these has its own.",
      ...limitsFact(region.interval),
    }),
    warningBox([...cautions, ...region.warnings], "about these numbers"),
    excludedTable(region.excluded_sites, titleOf),
    element(
      "div",
      { class: "beside-plot" },
      plotFigure(stem, views),
      element(
        "div",
        {},
        quantileTable("Regional growth curve", region.growth_curve, region.interval, "Scaled flow"),
        downloadsOf(stem, path, region),
        !region.learned &&
          folded("Parameters", parameterTable("Regional parameters", region.regional_parameters)),
      ),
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
  const columns = [
    { heading: "Station", style: "words", cell: titleOf },
    { heading: "Why", style: "words", cell: messageOf },
  ];
  return sites.length > 0 && table("Left out of the region", columns, sites, { tall: true });
}

function tailsTable({ sites, ungauged }, titleOf) {
  const rows = [
    ...sites.map((site) => ({ name: titleOf(site), ...tailFacts(site) })),
    ...ungauged.map((place) => ({ name: place.id, ...tailFacts(place) })),
  ].filter((row) => row[SMALL] || row[LIMIT]);
  const column = (heading) => ({ heading, style: "words", cell: (row) => row[heading] || "none" });
  const columns = [
    { heading: "Station or place", style: "words", cell: ({ name }) => name },
    ...[SMALL, LIMIT].map(column),
  ];
  return rows.length > 0 && table("Small floods and upper limits", columns, rows, { tall: true });
}

function regressionFacts({ terms, r_squared: explained, leave_one_out_rmse: error }) {
  return factList({
    "Scaled by": terms.map(({ descriptor }) => descriptorName(descriptor)).join(", "),
    "R²": explained !== null && decimals(2)(explained),
    "Typical error at a station left out":
      error !== null && `a factor of ${decimals(2)(Math.exp(error))}`,
  });
}

function homogeneity(
  { homogeneity: { verdict, h1, mean_cross_correlation: correlation }, sites },
  titleOf,
) {
  const measure = (heading, valueOf, format) => {
    const cell = (site) => valueOf(site.homogeneity);
    return sites.some((site) => cell(site) !== null) && { heading, cell, format };
  };
  const stranger = () => element("strong", { class: "caution" }, "⚠ no");
  const columns = [
    { heading: "Station", style: "words", cell: titleOf },
    {
      heading: "Belongs",
      cell: (site) => (site.homogeneity.belongs ? "not rejected" : stranger()),
    },
    measure("Discordancy", (tests) => tests.discordancy, decimals(2)),
    measure("p-value against the region", (tests) => tests.p_value, pValue),
    measure("L-CV", (tests) => tests.lmoments.t, decimals(3)),
    measure("L-skewness", (tests) => tests.lmoments.t3, decimals(3)),
  ];
  return [
    element("h3", {}, "Homogeneity"),
    factList({
      "By H1, on the gauged years": verdict,
      H1: h1 !== null && decimals(2)(h1),
      "Mean cross-correlation": correlation !== null && decimals(2)(correlation),
    }),
    table("Tests of each station", columns, sites, { tall: true }),
  ];
}

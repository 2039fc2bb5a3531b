// Several stations pooled into one growth curve.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { csvButton, downloadBar, fileStem, jsonButton } from "./downloads.js";
import { inWords } from "./names.js";
import { counted, decimals, pValue } from "./numbers.js";
import { factList, folded, warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { floodTable, limitsInWords, parameterTable, quantileTable } from "./quantiles.js";
import { table } from "./table.js";

export function regionView(region, { cautions, titleOf }) {
  const stem = fileStem("region", region.method);
  const view = { title: "Growth curve", path: `v1/regional-fits/${region.id}` };
  const site = (one) =>
    element(
      "div",
      {},
      floodTable(titleOf(one.id), one, region.interval),
      warningBox(one.warnings, "about this station"),
    );
  const content = [
    factList({
      Distribution: familyTitle(region.distribution),
      Method:
        inWords(region.method) +
        (region.method === "index_flood" ? `, ${inWords(region.estimator)}` : ""),
      "Growth curve": region.learned && "That of a new station. Each of these has its own.",
      "Confidence limits": limitsInWords(region.interval),
    }),
    warningBox([...cautions, ...region.warnings], "about these numbers"),
    excludedTable(region.excluded_sites, titleOf),
    element(
      "div",
      { class: "beside-plot" },
      plotFigure(stem, [view]),
      element(
        "div",
        {},
        quantileTable("Regional growth curve", region.growth_curve, region.interval, "Scaled flow"),
        downloadBar(
          csvButton(
            stem,
            region.sites.flatMap((one) => csvRows(one, region)),
          ),
          jsonButton(stem, region),
        ),
        !region.learned &&
          folded("Parameters", parameterTable("Regional parameters", region.regional_parameters)),
      ),
    ),
    !region.learned && homogeneity(region, titleOf),
    element("h3", {}, "Design floods at each station"),
    element("div", { class: "sites" }, region.sites.map(site)),
  ];
  return { title: `A region of ${counted(region.sites.length, "station")}`, content };
}

function excludedTable(sites, titleOf) {
  const columns = [
    { heading: "Station", style: "words", cell: (site) => titleOf(site.id) },
    { heading: "Why", style: "words", cell: (site) => site.message },
  ];
  return sites.length > 0 && table("Left out of the region", columns, sites);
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
    { heading: "Station", style: "words", cell: (site) => titleOf(site.id) },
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

function csvRows(site, region) {
  return site.quantiles.map(({ return_period, aep, value, standard_error, lower, upper }) => ({
    id: site.id,
    units: site.units,
    method: region.method,
    ...{ return_period, aep, value, standard_error, lower, upper },
    interval_method: region.interval.method,
    interval_level: region.interval.level,
    warnings: [...region.warnings, ...site.warnings].map(({ code }) => code).join(" "),
  }));
}

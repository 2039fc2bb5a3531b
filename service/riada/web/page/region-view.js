// Several stations pooled into one growth curve.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { csvButton, downloadBar, fileStem, jsonButton } from "./downloads.js";
import { inWords } from "./names.js";
import { counted } from "./numbers.js";
import { factList, folded, warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { floodTable, limitsInWords, parameterTable, quantileTable } from "./quantiles.js";

export function regionView(region, { cautions, titleOf }) {
  const stem = fileStem("region", region.method);
  const view = { title: "Growth curve", path: (format) => `v1/regional-fits/${region.id}/plot.${format}` };
  const site = (one) =>
    element("div", {}, floodTable(titleOf(one.id), one, region.interval), warningBox(one.warnings, "about this station"));
  const content = [
    factList({
      Distribution: familyTitle(region.distribution),
      Method: inWords(region.method),
      "Confidence limits": limitsInWords(region.interval),
    }),
    warningBox([...cautions, ...region.warnings], "about these numbers"),
    element(
      "div",
      { class: "beside-plot" },
      plotFigure(stem, [view]),
      element(
        "div",
        {},
        quantileTable("Regional growth curve", region.growth_curve, region.interval, "Standardized flow"),
        downloadBar(csvButton(stem, region.sites.flatMap((one) => csvRows(one, region))), jsonButton(stem, region)),
        folded("Parameters", parameterTable("Regional parameters", region.regional_parameters)),
      ),
    ),
    element("h3", {}, "Design floods at each station"),
    element("div", { class: "sites" }, region.sites.map(site)),
  ];
  return { title: `A region of ${counted(region.sites.length, "station")}`, content };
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

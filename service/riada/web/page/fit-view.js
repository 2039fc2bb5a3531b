// One model fitted to one record.

import { familyTitle } from "./catalog.js";
import { element, paragraph } from "./dom.js";
import { modelFacts, parameterFacts, posteriorFacts, tailFacts } from "./fit-facts.js";
import { resultPath } from "./jobs.js";
import { counted, exactly, listed, percent, pValue, wholePercent } from "./numbers.js";
import { actionButton, factList, folded, link } from "./parts.js";
import { populationTable } from "./population-table.js";
import { adoptButtons, staleNote } from "./publishing.js";
import { floodTable, flowTable, returnPeriodColumns } from "./quantiles.js";
import { reopen } from "./reopening.js";
import { MOMENTS_VIEW, resultFiles } from "./result-files.js";
import { numberColumn, table, textColumn } from "./table.js";

export function fitView(fit, context) {
  const { warningsOf, titleOf, isUnderForm } = context;
  const title = titleOf({ station_id: fit.station_id, name: fit.name });
  const path = resultPath("fit", fit.id);
  const files = resultFiles(path, fit, fit.station_id ?? title, fit.distribution);
  const view = (kind, title, ...axes) => ({ title, query: { kind }, axes: ["scale", ...axes] });
  const views = [view("curve", "Frequency curve", "paper"), view("record", "Record")];
  const { peaks, peaks_threshold: threshold } = fit.record_summary;
  if (peaks === undefined)
    views.push(fit.request.covariates ? view("covariate", "Trend") : MOMENTS_VIEW);
  const slope = fit.trend?.slopes[0];
  const workOnIt = () => reopen(fit, title, !fit.region && fit.request);
  const content = [
    staleNote(fit),
    fit.region ? fromRegion(fit.region) : paragraph(fit.description ?? ""),
    factList({
      ...modelFacts(fit),
      Years: yearsInWords(fit.record_summary),
      Peaks: peaks !== undefined && `${exactly(peaks)} over ${exactly(threshold)}`,
      Populations: fit.populations && `${listed(Object.keys(fit.populations))}, fitted apart`,
      "p-value of the trend": typeof slope?.p_value === "number" && pValue(slope.p_value),
      "Chance that the trend rises":
        slope?.probability_positive !== undefined && percent(slope.probability_positive),
      "Chance of a second component":
        fit.derived.second_component_probability &&
        percent(fit.derived.second_component_probability),
      ...tailFacts(fit),
    }),
    warningsOf(fit),
    files.besidePlot(
      views,
      floodTable("Design floods", fit, fit.interval),
      flowTable(fit),
      files.downloads(),
      adoptButtons(fit, context),
      element(
        "div",
        { class: "buttons downloads" },
        !isUnderForm && actionButton("Work on this record", workOnIt),
      ),
      fit.prior && fit.sampler && folded("Prior and sampler", posteriorFacts(fit)),
      !fit.families &&
        Object.keys(fit.parameters).length > 0 &&
        folded("Parameters and goodness of fit", parameterFacts(fit)),
    ),
    populationTable(fit),
    familyTable(fit),
  ];
  return { title: `Design floods of ${title}`, content };
}

function yearsInWords({ years, systematic_years: systematic, extended_years: added = 0 }) {
  const gauged = exactly(systematic - added);
  if (added)
    return `${exactly(years)} (${gauged} gauged, ${exactly(added)} added from a neighbour)`;
  return years === systematic ? exactly(years) : `${exactly(years)}, ${gauged} of them gauged`;
}

function fromRegion({ id, sites }) {
  const region = link(`a region of ${counted(sites, "station")}`, "regions", id);
  return paragraph("These floods were published from ", region, ".");
}

function familyTable({ families }) {
  if (!families) return null;
  const columns = [
    textColumn("Family", (row) => familyTitle(row.distribution)),
    numberColumn("Weight", "weight", wholePercent),
    ...returnPeriodColumns(families),
  ];
  return table("Each family's own design floods", columns, families);
}

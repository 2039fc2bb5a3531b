// One model fitted to one record.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { downloadsOf, fileStem } from "./downloads.js";
import { resultPath } from "./jobs.js";
import { inWords, withUnits } from "./names.js";
import { counted, decimals, exactly, figure, listed, percent, pValue } from "./numbers.js";
import { actionButton, factList, folded, warningBox } from "./parts.js";
import { momentsView, plotFigure } from "./plot.js";
import { populationTable } from "./population-table.js";
import { adoptButtons, staleNote } from "./publishing.js";
import {
  floodTable,
  limitsFact,
  parameterTable,
  RECURRENCE_COLUMN,
  returnPeriodColumns,
} from "./quantiles.js";
import { reopen } from "./reopening.js";
import { address } from "./router.js";
import { table } from "./table.js";
import { tailFacts } from "./tails.js";

const score = (value) => value !== null && decimals(2)(value);

export function fitView(fit, context) {
  const { cautions, titleOf, isUnderForm } = context;
  const title = titleOf({ station_id: fit.station_id, name: fit.name });
  const stem = fileStem(fit.station_id ?? title, fit.distribution);
  const path = resultPath("fit", fit.id);
  const view = (kind, title, ...axes) => ({
    title,
    path,
    query: { kind },
    axes: ["scale", ...axes],
  });
  const views = [view("curve", "Frequency curve", "paper"), view("record", "Record")];
  const { peaks, peaks_threshold: threshold } = fit.record_summary;
  if (peaks === undefined)
    views.push(fit.request.covariates ? view("covariate", "Trend") : momentsView(path));
  const slope = fit.trend?.slopes[0];
  const content = [
    staleNote(fit),
    fit.region ? fromRegion(fit.region) : element("p", {}, fit.description ?? ""),
    factList({
      Distribution: familyTitle(fit.distribution),
      Method: inWords(fit.method),
      ...limitsFact(fit.interval),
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
    warningBox([...cautions, ...fit.warnings], "about these numbers"),
    element(
      "div",
      { class: "beside-plot" },
      plotFigure(stem, views),
      element(
        "div",
        {},
        floodTable("Design floods", fit, fit.interval),
        flowTable(fit),
        downloadsOf(stem, path, fit),
        adoptButtons(fit, context),
        element(
          "div",
          { class: "buttons downloads" },
          !isUnderForm &&
            actionButton("Work on this record", () =>
              reopen(fit, title, !fit.region && fit.request),
            ),
        ),
        fit.prior && fit.sampler && folded("Prior and sampler", posteriorFacts(fit)),
        !fit.families &&
          Object.keys(fit.parameters).length > 0 &&
          folded("Parameters and goodness of fit", parameterFacts(fit)),
      ),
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
  const link = element(
    "a",
    { href: address("regions", id) },
    `a region of ${counted(sites, "station")}`,
  );
  return element("p", {}, "These floods were published from ", link, ".");
}

const parameterFacts = (fit) => [
  parameterTable("Parameters", fit.parameters, fit.parameter_standard_errors),
  factList({
    "Log-likelihood": score(fit.log_likelihood),
    AIC: score(fit.aic),
    BIC: score(fit.bic),
    "Standard error of fit":
      fit.standard_error_of_fit !== null && figure(fit.standard_error_of_fit),
  }),
];

function familyTable({ families }) {
  if (!families) return null;
  const columns = [
    { heading: "Family", style: "words", cell: (row) => familyTitle(row.distribution) },
    { heading: "Weight", cell: (row) => `${decimals(0)(100 * row.weight)}%` },
    ...returnPeriodColumns(families, (row) => row.quantiles),
  ];
  return table("Each family's own design floods", columns, families);
}

function posteriorFacts({ prior, sampler, families = [], uncertain_evidence: found = [] }) {
  const ofEvidence = ({ quantity, start, end, median, lower, upper }) => {
    const write = quantity === "start" ? Math.round : figure;
    return [
      `${inWords(quantity)}, ${start} to ${end}`,
      `${write(median)} (${write(lower)} to ${write(upper)})`,
    ];
  };
  return factList({
    Prior: prior.summary,
    ...Object.fromEntries(
      families.map((own) => [familyTitle(own.distribution), own.prior.summary]),
    ),
    "Effective draws": `${exactly(sampler.effective_draws)} of ${exactly(sampler.draws)}`,
    "Pareto k": score(sampler.pareto_k),
    ...Object.fromEntries(found.map(ofEvidence)),
  });
}

function flowTable({ flows, units }) {
  const columns = [
    { heading: withUnits("Flow", units), cell: (row) => row.flow, format: exactly },
    { heading: "Chance a year", cell: (row) => row.aep || "", format: percent },
    {
      heading: "Return period (years)",
      cell: (row) => row.return_period,
      style: "leading",
      absent: "beyond the curve",
    },
    flows.some((row) => row.mean_recurrence) && RECURRENCE_COLUMN,
  ];
  return flows.length > 0 && table("Your flows", columns, flows);
}

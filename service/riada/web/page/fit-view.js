// One model fitted to one record.

import { fetchBlob } from "./api.js";
import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { downloadBar, downloadButton, fileStem, jsonButton } from "./downloads.js";
import { inWords, withUnits } from "./names.js";
import { decimals, exactly, figure, percent, pValue } from "./numbers.js";
import { factList, folded, warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { floodTable, limitsInWords, parameterTable, returnPeriodColumns } from "./quantiles.js";
import { stationTitle } from "./stations.js";
import { table } from "./table.js";

const score = (value) => value !== null && decimals(2)(value);

export function fitView(fit, { station, cautions }) {
  const stem = fileStem(station.id, fit.distribution);
  const path = `v1/fits/${fit.id}`;
  const view = (kind, title) => ({ title, path, query: { kind }, hasScale: true });
  const views = [view("curve", "Frequency curve"), view("record", "Record")];
  if (fit.request.covariates) views.push(view("covariate", "Trend"));
  const { years, systematic_years: gauged } = fit.record_summary;
  const slope = fit.trend?.slopes[0];
  const content = [
    fit.description && element("p", {}, fit.description),
    factList({
      Distribution: familyTitle(fit.distribution),
      Method: inWords(fit.method),
      "Confidence limits": limitsInWords(fit.interval),
      Years:
        years === gauged ? exactly(years) : `${exactly(years)}, ${exactly(gauged)} of them gauged`,
      "p-value of the trend": typeof slope?.p_value === "number" && pValue(slope.p_value),
      "Chance that the trend rises":
        slope?.probability_positive !== undefined && percent(slope.probability_positive),
      "Chance of a second component":
        fit.derived.second_component_probability &&
        percent(fit.derived.second_component_probability),
      "Low outliers":
        fit.low_outliers?.count &&
        `${fit.low_outliers.count} below ${figure(fit.low_outliers.threshold)}`,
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
        downloadBar(
          downloadButton(
            "Report (HTML)",
            `${stem}-report.html`,
            () => fetchBlob(`${path}/report.html`),
            "primary",
          ),
          downloadButton("Table (CSV)", `${stem}.csv`, () => fetchBlob(`${path}/quantiles.csv`)),
          jsonButton(stem, fit),
        ),
        fit.prior && folded("Prior and sampler", posteriorFacts(fit)),
        !fit.families && folded("Parameters and goodness of fit", parameterFacts(fit)),
      ),
    ),
    familyTable(fit),
  ];
  return { title: `Design floods of ${stationTitle(station)}`, content };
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
    ...Object.fromEntries(families.map((own) => [familyTitle(own.distribution), own.prior.summary])),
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
  ];
  return flows.length > 0 && table("Your flows", columns, flows);
}

// Tables of design floods and of parameters.

import { element, offer } from "./dom.js";
import { sentences, withUnits } from "./names.js";
import { decimals, exactly, figure, flowFormat, percent, wholePercent } from "./numbers.js";
import { numberColumn, table, textColumn } from "./table.js";

export function limitsInWords({ lower, upper }, format = figure) {
  const end = (limit) => (typeof limit === "number" ? format(limit) : "not found");
  return `${end(lower)} to ${end(upper)}`;
}

/** Whether a row has Cramér-Rao limits other than its main ones. */
const hasCrlbApart = ({ lower, upper, crlb_lower: low, crlb_upper: high }) =>
  low !== undefined && (low !== lower || high !== upper);

/** To go under the limits in a cell. */
export function crlbLine(row, format) {
  const limits = limitsInWords({ lower: row.crlb_lower, upper: row.crlb_upper }, format);
  return hasCrlbApart(row) && element("small", { class: "crlb" }, ` Cramér-Rao: ${limits}`);
}

/** An estimate and its limits, in one cell. */
export function withLimits(row, format) {
  const limits = element("small", { class: "limits" }, `(${limitsInWords(row, format)})`);
  return [format(row.value), " ", limits, crlbLine(row, format)];
}

export const PERIOD_COLUMN = numberColumn("Return period (years)", "return_period", exactly);
const ERROR_COLUMN = { heading: "Standard error", cell: (row) => row.standard_error };
const inYears = (years) => decimals(years < 1 ? 2 : 1)(years);
const RECURRENCE_COLUMN = numberColumn("Mean recurrence (years)", "mean_recurrence", inYears);

const CRLB_NOTE = "The Cramér-Rao limits tend to be too narrow, and too low.";
const RECURRENCE_NOTE =
  "A return period counts the years that have such a flood; the mean recurrence counts the floods.";
const GAIN_NOTE =
  "The gain is the share of the flood's variance that the peaks remove. If it is negative, annual " +
  "maxima do better.";
const NO_GAIN_NOTE =
  "To see the gain over annual maxima, fit one family by maximum likelihood, with limits.";

const covariatesInWords = (at) =>
  Object.entries(at)
    .map(([name, value]) => `${name} ${+value.toPrecision(6)}`)
    .join(", ");

export function quantileTable(caption, quantiles, interval, heading) {
  const format = flowFormat(quantiles.map(({ value }) => value));
  const has = (name) => quantiles.some((row) => row[name] !== undefined);
  const [isBayesian, isOfPeaks] = [has("median"), has("mean_recurrence")];
  const hasGain = has("gain_over_annual_maxima");
  const hasLimits = interval.method !== "none";
  const hasCrlb = quantiles.some(hasCrlbApart);
  const limit = (side, name) =>
    hasLimits && {
      heading: `${side} ${percent(interval.level)}`,
      cell: (row) => row[name],
      format,
      absent: "not found",
    };
  const columns = [
    PERIOD_COLUMN,
    isOfPeaks
      ? RECURRENCE_COLUMN
      : { heading: "Chance a year", cell: (row) => row.aep, format: percent, style: "minor" },
    { heading, cell: (row) => row.value, format, style: "leading" },
    isBayesian && { heading: "Median", cell: (row) => row.median, format },
    limit("Lower", "lower"),
    limit("Upper", "upper"),
    has("crlb_lower") && !hasCrlb && { ...ERROR_COLUMN, format, style: "minor" },
    hasGain && numberColumn("Gain over annual maxima", "gain_over_annual_maxima", wholePercent),
  ];
  const isOpen =
    hasLimits && quantiles.some(({ lower, upper }) => lower === null || upper === null);
  const ofLimits = isBayesian
    ? "Design with the flow in bold: it allows for not knowing the curve. The true flood is as " +
      "likely to lie above the median as below it."
    : isOpen && "Not found: this limit does not exist or could not be computed. It is not zero.";
  const ofPeaks = isOfPeaks && sentences(RECURRENCE_NOTE, hasGain ? GAIN_NOTE : NO_GAIN_NOTE);
  const footnote = sentences(ofLimits, ofPeaks);
  const at = quantiles[0]?.at;
  const title = at ? `${caption} at ${covariatesInWords(at)}` : caption;
  return [table(title, columns, quantiles, { footnote }), hasCrlb && crlbTable(quantiles, format)];
}

// A table of its own, since more columns would not fit beside a plot.
function crlbTable(quantiles, format) {
  const limit = (heading, name) => ({ heading, cell: (row) => row[name] ?? null, format });
  const columns = [
    PERIOD_COLUMN,
    { ...ERROR_COLUMN, format },
    limit("Lower", "crlb_lower"),
    limit("Upper", "crlb_upper"),
  ];
  return table("Their Cramér-Rao limits", columns, quantiles, { footnote: CRLB_NOTE });
}

export const floodTable = (caption, { quantiles, units }, interval) =>
  quantileTable(caption, quantiles, interval, withUnits("Flow", units));

export function parameterTable(caption, parameters, errors) {
  const columns = [
    textColumn("Parameter", (name) => name),
    { heading: "Value", cell: (name) => parameters[name], format: figure, absent: "undefined" },
    errors && { heading: "Standard error", cell: (name) => errors[name] },
  ];
  return table(caption, columns, Object.keys(parameters));
}

/** A column for each return period, for rows whose `quantiles` may be empty. */
export function returnPeriodColumns(rows) {
  const asked = rows.find(({ quantiles }) => quantiles.length)?.quantiles ?? [];
  return asked.map(({ return_period: years }, index) => ({
    heading: `${exactly(years)} yr`,
    cell: (row) => row.quantiles[index]?.value ?? "",
  }));
}

export function offerPeriods(select, periods) {
  const choice = (years) => [String(years), `${exactly(years)} years`];
  return offer(select, [...new Set(periods)].sort((a, b) => a - b).map(choice));
}

export function flowTable({ flows, units }) {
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

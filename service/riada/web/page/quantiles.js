// Tables of design floods and of parameters.

import { element } from "./dom.js";
import { inWords, withUnits } from "./names.js";
import { decimals, exactly, figure, flowFormat, percent } from "./numbers.js";
import { table } from "./table.js";

/** For a list of facts. */
export function limitsFact({ method, level, replicates }) {
  if (method === "credible") return { "Credible limits": percent(level) };
  const how = `${inWords(method)}${replicates ? ` (${exactly(replicates)} replicates)` : ""}`;
  return {
    "Confidence limits": method === "none" ? "None asked for" : `${percent(level)}, ${how}`,
  };
}

/** Whether a row has Cramér-Rao limits other than its main ones. */
const hasCrlbApart = ({ lower, upper, crlb_lower: low, crlb_upper: high }) =>
  low !== undefined && (low !== lower || high !== upper);

/** To go under the limits in a cell. */
export const crlbLine = (row, format) =>
  hasCrlbApart(row) &&
  element("small", { class: "crlb" }, ` Cramér-Rao: ${format(row.crlb_lower)} to ${format(row.crlb_upper)}`);

/** An estimate and its limits, in one cell. */
export function withLimits(row, format) {
  const end = (limit) => (limit === null ? "not found" : format(limit));
  const limits = element("small", { class: "limits" }, `(${end(row.lower)} to ${end(row.upper)})`);
  return [format(row.value), " ", limits, crlbLine(row, format)];
}

const PERIOD_COLUMN = {
  heading: "Return period (years)",
  cell: (row) => row.return_period,
  format: exactly,
};
const errorColumn = (format) => ({
  heading: "Standard error",
  cell: (row) => row.standard_error,
  format,
});
export const RECURRENCE_COLUMN = {
  heading: "Mean recurrence (years)",
  cell: (row) => row.mean_recurrence ?? "",
  format: (years) => decimals(years < 1 ? 2 : 1)(years),
};
const GAIN_COLUMN = {
  heading: "Gain over annual maxima",
  cell: (row) => row.gain_over_annual_maxima ?? "",
  format: (gain) => `${decimals(0)(Math.round(100 * gain) || 0)}%`,
};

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
    has("crlb_lower") && !hasCrlb && { ...errorColumn(format), style: "minor" },
    hasGain && GAIN_COLUMN,
  ];
  const isOpen =
    hasLimits && quantiles.some(({ lower, upper }) => lower === null || upper === null);
  const ofLimits = isBayesian
    ? "Design with the flow in bold: it allows for not knowing the curve. The true flood is as " +
      "likely to lie above the median as below it."
    : isOpen && "Not found: this limit does not exist or could not be computed. It is not zero.";
  const notes = [
    ofLimits,
    isOfPeaks && [RECURRENCE_NOTE, hasGain ? GAIN_NOTE : NO_GAIN_NOTE].join(" "),
  ];
  const footnote = notes.filter(Boolean).join(" ");
  const at = quantiles[0]?.at;
  const title = at ? `${caption} at ${covariatesInWords(at)}` : caption;
  return [table(title, columns, quantiles, { footnote }), hasCrlb && crlbTable(quantiles, format)];
}

// A table of its own, since more columns would not fit beside a plot.
function crlbTable(quantiles, format) {
  const limit = (heading, name) => ({ heading, cell: (row) => row[name] ?? null, format });
  const columns = [
    PERIOD_COLUMN,
    errorColumn(format),
    limit("Lower", "crlb_lower"),
    limit("Upper", "crlb_upper"),
  ];
  return table("Their Cramér-Rao limits", columns, quantiles, { footnote: CRLB_NOTE });
}

export const floodTable = (caption, { quantiles, units }, interval) =>
  quantileTable(caption, quantiles, interval, withUnits("Flow", units));

export function parameterTable(caption, parameters, errors) {
  const columns = [
    { heading: "Parameter", style: "words", cell: (name) => name },
    { heading: "Value", cell: (name) => parameters[name], format: figure, absent: "undefined" },
    errors && { heading: "Standard error", cell: (name) => errors[name] },
  ];
  return table(caption, columns, Object.keys(parameters));
}

/** A column for each return period, for rows whose `quantilesOf` may be empty. */
export function returnPeriodColumns(rows, quantilesOf) {
  const asked = rows.map(quantilesOf).find((quantiles) => quantiles.length) ?? [];
  return asked.map(({ return_period: years }, index) => ({
    heading: `${exactly(years)} yr`,
    cell: (row) => quantilesOf(row)[index]?.value ?? "",
  }));
}

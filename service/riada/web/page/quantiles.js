// Tables of design floods and of parameters.

import { inWords, withUnits } from "./names.js";
import { exactly, figure, flowFormat, percent } from "./numbers.js";
import { table } from "./table.js";

export function limitsInWords({ method, level, replicates }) {
  if (method === "none") return "None asked for";
  return `${percent(level)}, ${inWords(method)}${replicates ? ` (${exactly(replicates)} replicates)` : ""}`;
}

const covariatesInWords = (at) =>
  Object.entries(at)
    .map(([name, value]) => `${name} ${+value.toPrecision(6)}`)
    .join(", ");

export function quantileTable(caption, quantiles, interval, heading) {
  const format = flowFormat(quantiles.map(({ value }) => value));
  const isBayesian = quantiles.some(({ median }) => median !== undefined);
  const hasLimits = interval.method !== "none";
  const limit = (side, name) =>
    hasLimits && {
      heading: `${side} ${percent(interval.level)}`,
      cell: (row) => row[name],
      format,
      absent: "not found",
    };
  const columns = [
    { heading: "Return period (years)", cell: (row) => row.return_period, format: exactly },
    { heading: "Chance a year", cell: (row) => row.aep, format: percent, style: "minor" },
    { heading, cell: (row) => row.value, format, style: "leading" },
    isBayesian && { heading: "Median", cell: (row) => row.median, format },
    limit("Lower", "lower"),
    limit("Upper", "upper"),
  ];
  const isOpen =
    hasLimits && quantiles.some(({ lower, upper }) => lower === null || upper === null);
  const footnote = isBayesian
    ? "Design with the flow in bold: it allows for not knowing the curve. The true flood is as " +
      "likely to lie above the median as below it."
    : isOpen && "Not found: this limit does not exist or could not be computed. It is not zero.";
  const at = quantiles[0]?.at;
  return table(at ? `${caption} at ${covariatesInWords(at)}` : caption, columns, quantiles, {
    footnote,
  });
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

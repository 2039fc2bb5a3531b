// Each population's own floods beside the combined ones, and which of them governs.

import { withUnits } from "./names.js";
import { counted, flowFormat, wholePercent } from "./numbers.js";
import { PERIOD_COLUMN, withLimits } from "./quantiles.js";
import { table } from "./table.js";

const FOOTNOTE =
  "Design with the combined flood, since any cause can bring it. The population that governs is " +
  "the one that passes it most often, and brings that share of such floods.";

export function populationTable({ populations, quantiles, interval, units }) {
  if (!populations) return null;
  const format = flowFormat(quantiles.map(({ value }) => value));
  const hasLimits = interval.method !== "none";
  const own = ([label, { floods, quantiles: rows }]) => ({
    heading: `${label} alone (${counted(floods, "flood")})`,
    cell: (row) => {
      const alone = rows[quantiles.indexOf(row)];
      return hasLimits ? withLimits(alone, format) : format(alone.value);
    },
  });
  const governing = ({ governing_population: label, population_shares: shares }) =>
    label && `${label} (${wholePercent(shares[label])})`;
  const columns = [
    PERIOD_COLUMN,
    { heading: "Combined", cell: (row) => row.value, format, style: "leading" },
    { heading: "Governs", cell: governing },
    ...Object.entries(populations).map(own),
  ];
  return table(withUnits("Floods by population", units), columns, quantiles, {
    footnote: FOOTNOTE + (hasLimits ? " The limits of each are in small print." : ""),
  });
}

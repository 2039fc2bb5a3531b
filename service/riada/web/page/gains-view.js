// What a search for historical floods would be worth.

import { familyTitle } from "./catalog.js";
import { exactly, figure, wholePercent } from "./numbers.js";
import { factList } from "./parts.js";
import { PERIOD_COLUMN } from "./quantiles.js";
import { resultFiles } from "./result-files.js";
import { table } from "./table.js";

export function gainsView(answer, { path, warningsOf }) {
  const files = resultFiles(path, answer, "gains");
  const share = (heading, name) => ({
    heading,
    cell: (row) => row[name],
    format: wholePercent,
    absent: "none",
  });
  const columns = [
    PERIOD_COLUMN,
    { heading: "Flow", cell: (row) => row.value, style: "minor" },
    share("How many passed the threshold", "binomial"),
    share("Their sizes too", "censored"),
    share("Only the largest flood", "largest"),
  ];
  const footnote = "Each share is how much of the flood's variance that knowledge would remove.";
  const content = [
    factList({
      Distribution: familyTitle(answer.distribution),
      "Years of record": exactly(answer.systematic_years),
      "Years of history": exactly(answer.historical_years),
      Threshold: `${figure(answer.threshold)}, the ${exactly(answer.threshold_return_period)}-year flood`,
    }),
    warningsOf(answer),
    files.besidePlot(
      [{ title: "Gains" }],
      table("The gain, by what is found", columns, answer.gains, { footnote }),
      files.downloads(),
    ),
  ];
  return { title: "What history would be worth", content };
}

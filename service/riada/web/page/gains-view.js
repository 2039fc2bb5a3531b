// What a search for historical floods would be worth.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { downloadsOf } from "./downloads.js";
import { jobPath } from "./jobs.js";
import { decimals, exactly, figure } from "./numbers.js";
import { factList, warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { table } from "./table.js";

export function gainsView(answer, { cautions, jobId }) {
  const path = jobPath(jobId);
  const share = (heading, name) => ({
    heading,
    cell: (row) => row[name],
    format: (gain) => `${decimals(0)(100 * gain)}%`,
    absent: "none",
  });
  const columns = [
    { heading: "Return period (years)", cell: (row) => row.return_period, format: exactly },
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
    warningBox([...cautions, ...answer.warnings], "about these numbers"),
    element(
      "div",
      { class: "beside-plot" },
      plotFigure("gains", [{ title: "Gains", path }]),
      element(
        "div",
        {},
        table("The gain, by what is found", columns, answer.gains, { footnote }),
        downloadsOf("gains", path, answer),
      ),
    ),
  ];
  return { title: "What history would be worth", content };
}

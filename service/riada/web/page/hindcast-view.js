// Models fitted on some years of the stations, and scored on the others.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { downloadsOf, fileStem } from "./downloads.js";
import { jobPath } from "./jobs.js";
import { inWords } from "./names.js";
import { counted, decimals, exactly, percent } from "./numbers.js";
import { factList, warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { table } from "./table.js";

export function hindcastView(hindcast, { cautions, jobId }) {
  const { models, split, last_training_year } = hindcast;
  const stem = fileStem("hindcast");
  const content = [
    factList({
      "Years scored":
        split === "future" ? `After ${last_training_year}` : "Between those that were fitted",
      "Fits of each model": exactly(hindcast.fits),
      "Test years": exactly(hindcast.test_years),
      "Stations that could not take part": hindcast.excluded_sites.length,
      "Confidence level": percent(hindcast.level),
    }),
    warningBox([...cautions, ...hindcast.warnings], "about these numbers"),
    plotFigure(stem, [{ title: "Hindcast", path: jobPath(jobId) }], "alone"),
    models[0].scores.map((_, index) => scoreTable(models, index)),
    downloadsOf(stem, jobPath(jobId), hindcast),
  ];
  return { title: `A hindcast on ${counted(hindcast.sites, "station")}`, content };
}

/** The `label` is that of the plot and the CSV. */
function modelName({ label, request: { distribution, method } }) {
  const words = [inWords(method), distribution && familyTitle(distribution)];
  return [words.filter(Boolean).join(": "), element("br"), element("small", {}, label)];
}

function scoreTable(models, index) {
  const withLimits = (name) => (model) => {
    const numbers = ["", "_lower", "_upper"].map((end) => model.scores[index][name + end]);
    const [value, lower, upper] = numbers.map(decimals(2));
    return numbers.includes(null) ? null : `${value} (${lower} to ${upper})`;
  };
  const columns = [
    { heading: "Model", style: "words", cell: modelName },
    { heading: "Passed, times as often as promised", cell: withLimits("exceedance_ratio") },
    { heading: "Score against the first (lower is better)", cell: withLimits("relative_score") },
    { heading: "Refused", cell: (model) => model.refused, format: exactly },
  ];
  return table(`The ${exactly(models[0].scores[index].return_period)}-year flood`, columns, models);
}

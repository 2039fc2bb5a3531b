// Tests that a record is stationary and independent, and its moments.

import { element } from "./dom.js";
import { downloadsOf, fileStem } from "./downloads.js";
import { jobPath } from "./jobs.js";
import { inWords, withUnits } from "./names.js";
import { decimals, exactly, figure, pValue } from "./numbers.js";
import { factList, warningBox } from "./parts.js";
import { momentsView, plotFigure } from "./plot.js";
import { table } from "./table.js";

export function diagnosticsView(diagnostics, { cautions, titleOf, jobId }) {
  const title = titleOf(diagnostics);
  const stem = fileStem(diagnostics.station_id ?? title, "diagnostics");
  const { moments, lmoments, low_outliers: low, tests, units } = diagnostics;
  const known = (value, format) => value !== null && format(value);
  const verdict = ({ rejected, verdict: words }) =>
    rejected ? element("strong", { class: "caution" }, `⚠ ${words}`) : words;
  const name = (test) => [inWords(test.name), element("br"), element("small", {}, test.detects)];
  const columns = [
    { heading: "Test, and what it detects", style: "words", cell: name },
    { heading: "Verdict", style: "words", cell: verdict },
    { heading: "p-value", cell: (test) => test.p_value ?? "", format: pValue },
  ];
  const content = [
    factList({
      "Gauged flows": exactly(diagnostics.sample_size),
      [withUnits("Mean", units)]: known(moments.mean, figure),
      "Standard deviation": known(moments.standard_deviation, figure),
      Skew: known(moments.skew, decimals(2)),
      "L-CV": known(lmoments.t, decimals(3)),
      "L-skewness": known(lmoments.t3, decimals(3)),
      "L-kurtosis": known(lmoments.t4, decimals(3)),
      "Low outliers": low && (low.count ? `${low.count} below ${figure(low.threshold)}` : "none"),
    }),
    warningBox([...cautions, ...diagnostics.warnings], "about this record"),
    table("Tests at the 5% level", columns, tests),
    downloadsOf(stem, jobPath(jobId), diagnostics),
    plotFigure(stem, [momentsView(jobPath(jobId))], "alone"),
  ];
  return { title: `Tests of ${title}`, content };
}

// Tests that a record is stationary and independent, and its moments.

import { element } from "./dom.js";
import { inWords, withUnits } from "./names.js";
import { decimals, exactly, figure, known, pValue } from "./numbers.js";
import { factList } from "./parts.js";
import { MOMENTS_VIEW, resultFiles } from "./result-files.js";
import { numberColumn, table, textColumn } from "./table.js";

export function diagnosticsView(diagnostics, { path, warningsOf, titleOf }) {
  const title = titleOf(diagnostics);
  const files = resultFiles(path, diagnostics, diagnostics.station_id ?? title, "diagnostics");
  const { moments, lmoments, low_outliers: low, tests, units } = diagnostics;
  const verdict = ({ rejected, verdict: words }) =>
    rejected ? element("strong", { class: "caution" }, `⚠ ${words}`) : words;
  const name = (test) => [inWords(test.name), element("br"), element("small", {}, test.detects)];
  const columns = [
    textColumn("Test, and what it detects", name),
    textColumn("Verdict", verdict),
    numberColumn("p-value", "p_value", pValue),
  ];
  const content = [
    factList({
      "Gauged flows": exactly(diagnostics.sample_size),
      [withUnits("Mean", units)]: known(moments.mean, figure),
      "Standard deviation": known(moments.standard_deviation, figure),
      Skew: known(moments.skew),
      "L-CV": known(lmoments.t, decimals(3)),
      "L-skewness": known(lmoments.t3, decimals(3)),
      "L-kurtosis": known(lmoments.t4, decimals(3)),
      "Low outliers": low && (low.count ? `${low.count} below ${figure(low.threshold)}` : "none"),
    }),
    warningsOf(diagnostics, "about this record"),
    table("Tests at the 5% level", columns, tests),
    files.downloads(),
    files.plot(MOMENTS_VIEW),
  ];
  return { title: `Tests of ${title}`, content };
}

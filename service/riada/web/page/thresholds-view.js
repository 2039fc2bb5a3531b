// A record's peaks fitted over rising thresholds, and the one to use.

import { element, paragraph } from "./dom.js";
import { unitName, withUnits } from "./names.js";
import { decimals, exactly, figure, flowFormat, percent, pValue } from "./numbers.js";
import { actionButton, buttonBar, factList, smallButton } from "./parts.js";
import { withLimits } from "./quantiles.js";
import { fitAgain } from "./reopening.js";
import { resultFiles } from "./result-files.js";
import { go } from "./router.js";
import { stationAddress } from "./stations.js";
import { numberColumn, table } from "./table.js";

const HOW_TO_READ =
  "A lower threshold gives more peaks, but lets in flows that are no floods. Above a good one the " +
  "mean excess follows a straight line, and the shape and the design flood stay level.";

export function thresholdsView(answer, { path, warningsOf, titleOf, isUnderForm, stationOf }) {
  const { thresholds: rows, suggested_threshold: suggested, units } = answer;
  const title = titleOf(answer);
  const files = resultFiles(path, answer, answer.station_id ?? title, "thresholds");
  const best = rows.find(({ threshold }) => threshold === suggested);
  const flow = (threshold) => `${exactly(threshold)} ${unitName(units)}`.trim();
  const fitAt = (threshold) => fitAgain({ peaks_threshold: threshold });
  const opener = ({ threshold }) =>
    smallButton("Fit", () => fitAt(threshold), `Fit over ${flow(threshold)}`);
  const ranged = (heading, name, format, style) => ({
    heading,
    cell: (row) => row[name] && withLimits(row[name], format),
    absent: "no fit",
    style,
  });
  const flowsOf = (name) => flowFormat(rows.map((row) => row[name]?.value));
  const columns = [
    {
      heading: withUnits("Threshold", units),
      cell: (row) => [
        row === best && element("span", { class: "tag chosen" }, "Suggested"),
        exactly(row.threshold),
      ],
    },
    isUnderForm && { heading: "Use it", cell: (row) => (row.flood ? opener(row) : "") },
    { heading: "Peaks", cell: (row) => row.peaks, format: exactly, style: "minor" },
    { heading: "Peaks a year", cell: (row) => row.peaks_per_year, format: decimals(2) },
    ranged("Mean excess", "mean_excess", flowsOf("mean_excess"), "minor"),
    ranged("Shape", "shape", decimals(2), "minor"),
    ranged(`${exactly(answer.return_period)}-year flood`, "flood", flowsOf("flood")),
    numberColumn("p-value of the fit", "fit_p_value", pValue),
    numberColumn("p-value of the counts", "poisson_p_value", pValue),
  ];
  const footnote =
    `Each row is a GEV fitted to the peaks alone, with ${percent(answer.level)} limits in ` +
    "brackets. A small p-value of the fit calls for a higher threshold. A small one of the counts " +
    "says that the peaks do not fall on the years by chance alone.";
  const station = !isUnderForm && answer.station_id && stationOf(answer);
  async function fitAtSuggested() {
    if (station) await go(stationAddress(station));
    fitAt(suggested);
  }
  const content = [
    factList({
      "Suggested threshold": flow(suggested),
      "Peaks over it": exactly(best.peaks),
      "Peaks a year": decimals(2)(best.peaks_per_year),
      "Years of record": figure(answer.years),
    }),
    paragraph(answer.reason),
    warningsOf(answer, "about this choice"),
    buttonBar(
      isUnderForm || station
        ? actionButton("Fit at the suggested threshold", fitAtSuggested, "primary")
        : element("p", { class: "muted" }, "To fit at it, give it under “Use only peaks over”."),
    ),
    files.plot({ title: "Stability" }),
    element("p", { class: "muted downloads" }, HOW_TO_READ),
    table("Thresholds tried", columns, rows, { footnote }),
    files.downloads(),
  ];
  return { title: `The threshold of ${title}`, content };
}

// The plots and the downloads of a result.

import { element } from "./dom.js";
import { downloadBar, fileButton, fileStem, jsonButton, reportButton } from "./downloads.js";
import { plotFigure } from "./plot.js";

export const MOMENTS_VIEW = { title: "L-moments", query: { kind: "lmoments" } };

/** The files are named by `names`. With no `answer` there is no JSON to save. */
export function resultFiles(path, answer, ...names) {
  const stem = fileStem(...names);
  return {
    plot: (view) => plotFigure(stem, path, [view], "alone"),
    besidePlot: (views, ...content) =>
      element(
        "div",
        { class: "beside-plot" },
        plotFigure(stem, path, views),
        element("div", {}, content),
      ),
    downloads: (...more) =>
      downloadBar(
        reportButton(stem, path),
        fileButton("Table (CSV)", `${stem}.csv`, `${path}/result.csv`),
        answer && jsonButton(stem, answer),
        more,
      ),
  };
}

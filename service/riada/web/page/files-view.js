// Jobs that have no view of their own numbers: a plot and files.

import { downloadBar, downloadsOf, jsonButton } from "./downloads.js";
import { jobPath } from "./jobs.js";
import { inWords } from "./names.js";
import { counted } from "./numbers.js";
import { warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";

/** It has no plot, and its stations are in the store only if it was asked to put them there. */
export function importView(answer) {
  const content = [
    warningBox(answer.warnings, "about the file"),
    downloadBar(jsonButton("import", answer)),
  ];
  return { title: `Import of ${counted(answer.stations.length, "station")}`, content };
}

export function filesView(answer, { kind, jobId }) {
  const path = jobPath(jobId);
  const content = [
    warningBox(answer.warnings ?? [], "about these numbers"),
    downloadsOf(kind, path, answer),
    plotFigure(kind, [{ title: inWords(kind), path }], "alone"),
  ];
  return { title: inWords(kind), content };
}

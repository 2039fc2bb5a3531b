// Jobs that have no view of their own numbers: a plot and files.

import { element, paragraph } from "./dom.js";
import { downloadBar, jsonButton } from "./downloads.js";
import { inWords } from "./names.js";
import { counted } from "./numbers.js";
import { warningBox } from "./parts.js";
import { resultFiles } from "./result-files.js";

/** It has no plot, and its stations are in the store only if it was asked to put them there. */
export function importView(answer) {
  const content = [
    !!answer.understood && element("div", { class: "understood" }, paragraph(answer.understood)),
    warningBox(answer.warnings, "about the file"),
    downloadBar(jsonButton("import", answer)),
  ];
  return { title: `Import of ${counted(answer.stations.length, "station")}`, content };
}

export function filesView(answer, { kind, path, warningsOf }) {
  const files = resultFiles(path, answer, kind);
  const title = inWords(kind);
  return { title, content: [warningsOf(answer), files.downloads(), files.plot({ title })] };
}

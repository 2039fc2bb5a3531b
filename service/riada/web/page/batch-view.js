// Many stations, each fitted on its own.

import { fetchBlob } from "./api.js";
import { familyTitle } from "./catalog.js";
import { downloadBar, downloadButton, fileStem } from "./downloads.js";
import { inWords, unitName } from "./names.js";
import { counted, exactly } from "./numbers.js";
import { factList, warningBox } from "./parts.js";
import { returnPeriodColumns } from "./quantiles.js";
import { table } from "./table.js";

export function batchView(
  { results, failed_sites: failed },
  { cautions, request, titleOf, jobId },
) {
  const columns = [
    { heading: "Station", style: "words", cell: (entry) => titleOf(entry.id) },
    results.some(({ fit }) => fit?.units) && {
      heading: "Unit",
      style: "words",
      cell: (entry) => unitName(entry.fit?.units),
    },
    ...returnPeriodColumns(results, (entry) => entry.fit?.quantiles ?? []),
  ];
  const notes = ({ fit, error }) =>
    error ? [`Not fitted. ${error.message}`] : fit.warnings.map(({ message }) => message);
  const name = `${fileStem("stations", request.distribution)}.csv`;
  const content = [
    factList({
      Distribution: familyTitle(request.distribution),
      Method: inWords(request.method),
      "With warnings": exactly(results.filter(({ fit }) => fit?.warnings.length).length),
      "Not fitted": exactly(failed),
    }),
    warningBox(cautions, "about these numbers"),
    table("Design floods by station", columns, results, {
      tall: true,
      notes,
      footnote: "The CSV has the limits too.",
    }),
    downloadBar(
      downloadButton(
        "Table (CSV)",
        name,
        () => fetchBlob(`v1/jobs/${jobId}/result.csv`),
        "primary",
      ),
    ),
  ];
  return { title: `Design floods of ${counted(results.length, "station")}`, content };
}

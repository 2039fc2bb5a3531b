// Many stations, each fitted on its own.

import { familyTitle } from "./catalog.js";
import { downloadsOf, fileStem } from "./downloads.js";
import { jobPath } from "./jobs.js";
import { inWords } from "./names.js";
import { counted, exactly } from "./numbers.js";
import { factList, foldedUntilAsked, warningBox } from "./parts.js";
import { momentsView, plotFigure } from "./plot.js";
import { publishPanel } from "./publishing.js";
import { limitsFact } from "./quantiles.js";
import { siteTable } from "./site-table.js";

export function batchView({ results, failed_sites: failed }, context) {
  const path = jobPath(context.jobId);
  const first = results.find(({ fit }) => fit)?.fit;
  const stem = fileStem("stations", first?.distribution ?? "");
  const sites = results.map(({ id, fit, error }) => ({
    ...(fit ?? { quantiles: [], warnings: [] }),
    id: id ?? "No id",
    years: fit?.record_summary.years,
    added: fit?.record_summary.extended_years,
    peaks: fit?.record_summary.peaks,
    error,
  }));
  const content = [
    factList({
      Distribution: first && familyTitle(first.distribution),
      Method: first && inWords(first.method),
      ...(first && limitsFact(first.interval)),
      Populations: first?.populations && "Fitted apart, and combined",
      "With warnings": exactly(sites.filter(({ warnings }) => warnings.length).length),
      "Not fitted": exactly(failed),
    }),
    warningBox(context.cautions, "about these numbers"),
    siteTable(sites, first?.interval, context),
    downloadsOf(stem, path),
    sites.some(({ peaks }) => !peaks) &&
      foldedUntilAsked("L-moment diagram", () => plotFigure(stem, [momentsView(path)], "alone")),
    !!first && publishPanel(context.jobId, context),
  ];
  return { title: `Design floods of ${counted(results.length, "station")}`, content };
}

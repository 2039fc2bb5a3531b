// Many stations, each fitted on its own.

import { modelFacts } from "./fit-facts.js";
import { counted, exactly } from "./numbers.js";
import { factList, foldedUntilAsked } from "./parts.js";
import { publishPanel } from "./publishing.js";
import { MOMENTS_VIEW, resultFiles } from "./result-files.js";
import { siteTable } from "./site-table.js";

export function batchView({ results, failed_sites: failed }, context) {
  const first = results.find(({ fit }) => fit)?.fit;
  const files = resultFiles(context.path, null, "stations", first?.distribution ?? "");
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
      ...(first && modelFacts(first)),
      Populations: first?.populations && "Fitted apart, and combined",
      "With warnings": exactly(sites.filter(({ warnings }) => warnings.length).length),
      "Not fitted": exactly(failed),
    }),
    context.warningsOf({}),
    siteTable(sites, first?.interval, context),
    files.downloads(),
    sites.some(({ peaks }) => !peaks) &&
      foldedUntilAsked("L-moment diagram", () => files.plot(MOMENTS_VIEW)),
    !!first && publishPanel(context.jobId, context),
  ];
  return { title: `Design floods of ${counted(results.length, "station")}`, content };
}

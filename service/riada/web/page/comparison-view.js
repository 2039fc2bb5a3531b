// Many models of one record, ranked.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { downloadsOf, fileStem } from "./downloads.js";
import { messageOf } from "./faults.js";
import { jobPath } from "./jobs.js";
import { inWords, withUnits } from "./names.js";
import { decimals, exactly, figure } from "./numbers.js";
import { actionButton, factList, warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { floodTable, returnPeriodColumns } from "./quantiles.js";
import { fitAgain, reopen } from "./reopening.js";
import { table } from "./table.js";
import { tailFacts } from "./tails.js";

export function comparisonView(comparison, { cautions, titleOf, jobId, isUnderForm }) {
  const { models, rank_by: criterion, units } = comparison;
  const title = titleOf(comparison);
  const stem = fileStem(comparison.station_id ?? title, "comparison");
  const path = jobPath(jobId);
  const opener = (model) => {
    const { distribution, method } = model;
    const plain = { covariates: { location: [] }, by_population: false };
    const onclick = () => fitAgain({ distribution, method, ...plain });
    const label = `Fit ${familyTitle(model.distribution)}`;
    return element(
      "button",
      { type: "button", class: "small", "aria-label": label, onclick },
      "Fit",
    );
  };
  const isScore = criterion !== "standard_error_of_fit";
  const columns = [
    { heading: "Model", style: "words", cell: (model) => familyTitle(model.distribution) },
    { heading: "Rank", cell: (model) => model.rank, style: "leading", absent: "none" },
    {
      heading: inWords(criterion),
      cell: (model) => model[criterion] ?? "",
      format: isScore ? decimals(1) : figure,
    },
    isScore && { heading: "Weight", cell: (model) => model.weight ?? "", format: decimals(2) },
    ...returnPeriodColumns(models, (model) => model.quantiles),
    isUnderForm && { heading: "Limits", cell: (model) => (model.error ? "" : opener(model)) },
  ];
  const shared = sharedWarnings(models);
  for (const warning of comparison.warnings) shared.set(messageOf(warning), warning);
  const isOwn = (message) => message && !shared.has(message);
  const notes = (model) =>
    [
      model.error ? messageOf(model.error) : model.not_ranked_because,
      ...model.warnings.map(messageOf),
    ].filter(isOwn);
  const asked = models.find(({ request }) => request)?.request;
  const threshold = asked?.peaks_threshold ?? comparison.record?.peaks?.threshold;
  const content = [
    !!threshold && factList({ "Fitted to the peaks over": exactly(threshold) }),
    warningBox([...cautions, ...shared.values()], "about these numbers"),
    advised(comparison),
    element("p", { class: "muted" }, comparison.advice),
    table(withUnits("Design floods by model", units), columns, models, { notes }),
    downloadsOf(
      stem,
      path,
      comparison,
      !isUnderForm && actionButton("Work on this record", () => reopen(comparison, title)),
    ),
    plotFigure(stem, [{ title: "Frequency curves", path, axes: ["scale", "paper"] }], "alone"),
  ];
  return { title: `Models of ${title}`, content };
}

function advised({ recommended, units, warnings: told }) {
  if (recommended.error) return null;
  const { quantiles, interval } = recommended;
  const warnings = recommended.warnings.filter(
    (own) => !told.some((w) => w.message === own.message),
  );
  return [
    floodTable("The recommended estimate", { quantiles, units }, interval),
    factList(tailFacts(recommended)),
    warningBox(warnings, "about the recommended estimate"),
  ];
}

/** What several models warn of in the same words is said once, with their names. */
function sharedWarnings(models) {
  const warned = new Map();
  for (const { label, warnings } of models) {
    for (const message of warnings.map(messageOf))
      warned.set(message, [...(warned.get(message) ?? []), label]);
  }
  const repeated = [...warned].filter(([, labels]) => labels.length > 1);
  return new Map(
    repeated.map(([message, labels]) => [
      message,
      { message: `For ${labels.join(", ")}: ${message}` },
    ]),
  );
}

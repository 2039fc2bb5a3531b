// Many models of one record, ranked.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { messageOf } from "./faults.js";
import { tailFacts } from "./fit-facts.js";
import { inWords, withUnits } from "./names.js";
import { decimals, exactly, figure } from "./numbers.js";
import { actionButton, factList, smallButton, warningBox } from "./parts.js";
import { floodTable, returnPeriodColumns } from "./quantiles.js";
import { fitAgain, reopen } from "./reopening.js";
import { resultFiles } from "./result-files.js";
import { numberColumn, table, textColumn } from "./table.js";

export function comparisonView(comparison, { path, warningsOf, titleOf, isUnderForm }) {
  const { models, rank_by: criterion, units } = comparison;
  const title = titleOf(comparison);
  const files = resultFiles(path, comparison, comparison.station_id ?? title, "comparison");
  const opener = ({ distribution, method }) => {
    const plain = { covariates: { location: [] }, by_population: false };
    const onclick = () => fitAgain({ distribution, method, ...plain });
    return smallButton("Fit", onclick, `Fit ${familyTitle(distribution)}`);
  };
  const isScore = criterion !== "standard_error_of_fit";
  const columns = [
    textColumn("Model", (model) => familyTitle(model.distribution)),
    { heading: "Rank", cell: (model) => model.rank, style: "leading", absent: "none" },
    numberColumn(inWords(criterion), criterion, isScore ? decimals(1) : figure),
    isScore && numberColumn("Weight", "weight", decimals(2)),
    ...returnPeriodColumns(models),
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
    warningsOf({ warnings: [...shared.values()] }),
    advised(comparison),
    element("p", { class: "muted" }, comparison.advice),
    table(withUnits("Design floods by model", units), columns, models, { notes }),
    files.downloads(
      !isUnderForm && actionButton("Work on this record", () => reopen(comparison, title)),
    ),
    files.plot({ title: "Frequency curves", axes: ["scale", "paper"] }),
  ];
  return { title: `Models of ${title}`, content };
}

function advised({ recommended, units, warnings: told }) {
  if (recommended.error) return null;
  const { quantiles, interval } = recommended;
  const isNew = (own) => !told.some(({ message }) => message === own.message);
  return [
    floodTable("The recommended estimate", { quantiles, units }, interval),
    factList(tailFacts(recommended)),
    warningBox(recommended.warnings.filter(isNew), "about the recommended estimate"),
  ];
}

/** What several models warn of in the same words is said once, with their names. */
function sharedWarnings(models) {
  const said = models.flatMap(({ label, warnings }) => warnings.map((own) => ({ ...own, label })));
  const shared = new Map();
  for (const [message, all] of Map.groupBy(said, messageOf)) {
    const labels = all.map(({ label }) => label);
    if (labels.length > 1) shared.set(message, { message: `For ${labels.join(", ")}: ${message}` });
  }
  return shared;
}

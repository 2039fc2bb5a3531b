// Many models of one record, ranked.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { csvButton, downloadBar, fileStem, jsonButton } from "./downloads.js";
import { inWords, withUnits } from "./names.js";
import { decimals, figure } from "./numbers.js";
import { warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { returnPeriodColumns } from "./quantiles.js";
import { stationTitle } from "./stations.js";
import { table } from "./table.js";

export function comparisonView(comparison, { station, cautions, request, fitModel }) {
  const { models, rank_by: criterion, units } = comparison;
  const stem = fileStem(station.id, "comparison");
  const opener = (model) => {
    const label = `Fit ${familyTitle(model.distribution)}`;
    return element("button", { type: "button", class: "small", "aria-label": label, onclick: () => fitModel(model) }, "Fit");
  };
  const isScore = criterion !== "standard_error_of_fit";
  const columns = [
    { heading: "Model", words: true, cell: (model) => familyTitle(model.distribution) },
    { heading: "Rank", cell: (model) => model.rank, leading: true, absent: "none" },
    { heading: inWords(criterion), cell: (model) => model[criterion] ?? "", format: isScore ? decimals(1) : figure },
    isScore && { heading: "Weight", cell: (model) => model.weight ?? "", format: decimals(2) },
    ...returnPeriodColumns(models, (model) => model.quantiles),
    { heading: "Limits", cell: (model) => (model.error ? "" : opener(model)) },
  ];
  const notes = (model) =>
    [model.error?.message ?? model.not_ranked_because, ...model.warnings.map(({ message }) => message)].filter(Boolean);
  const content = [
    warningBox([...cautions, ...comparison.warnings], "about these numbers"),
    plotFigure(stem, [{ title: "Frequency curves", path: (format) => `v1/comparisons/plot.${format}`, json: request }], "alone"),
    table(withUnits("Design floods by model", units), columns, models, { notes }),
    downloadBar(csvButton(stem, models.flatMap((model) => csvRows(model, comparison))), jsonButton(stem, comparison)),
  ];
  return { title: `Models of ${stationTitle(station)}`, content };
}

function csvRows(model, { rank_by: criterion, units }) {
  return (model.error ? [{}] : model.quantiles).map(({ return_period, value }) => ({
    model: model.label,
    rank: model.rank,
    [criterion]: model[criterion],
    return_period,
    value,
    units,
    warnings: model.warnings.map(({ code }) => code).join(" "),
    error: model.error?.message,
  }));
}

// One station's floods of several durations, side by side.

import { familyTitle } from "./catalog.js";
import { element } from "./dom.js";
import { downloadsOf, fileStem } from "./downloads.js";
import { jobPath } from "./jobs.js";
import { inWords, withUnits } from "./names.js";
import { counted, exactly, flowFormat } from "./numbers.js";
import { factList, warningBox } from "./parts.js";
import { plotFigure } from "./plot.js";
import { limitsFact, withLimits } from "./quantiles.js";
import { table } from "./table.js";

const CROSSING = "⚠ marks two curves that cross there, which those of a river cannot.";

/** `quantity` is as a crossing names it. */
function durationTable(caption, { curves, crossings }, quantity, rowsOf) {
  const own = crossings.filter((crossing) => crossing.quantity === quantity);
  const crosses = (days, years) =>
    own.some(
      (crossing) =>
        [crossing.shorter_days, crossing.longer_days].includes(days) &&
        crossing.first_return_period <= years &&
        years <= crossing.last_return_period,
    );
  const format = flowFormat(curves.flatMap(rowsOf).map(({ value }) => value));
  const hasLimits = curves[0].fit.interval.method !== "none";
  const column = (curve) => ({
    heading: counted(curve.days, "day"),
    cell: ({ years, index }) => {
      const row = rowsOf(curve)[index];
      return [
        crosses(curve.days, years) && element("strong", { class: "caution" }, "⚠ "),
        hasLimits ? withLimits(row, format) : format(row.value),
      ];
    },
  });
  const rows = rowsOf(curves[0]).map(({ return_period: years }, index) => ({ years, index }));
  const columns = [
    { heading: "Return period (years)", cell: (row) => row.years, format: exactly },
    ...curves.map(column),
  ];
  const notes = [hasLimits && "The limits are in brackets.", own.length && CROSSING];
  return table(caption, columns, rows, { footnote: notes.filter(Boolean).join(" ") });
}

export function volumesView(answer, { cautions, titleOf, jobId }) {
  const { curves, units, volume_units: volumeUnits } = answer;
  const [{ fit }] = curves;
  const title = titleOf({ name: answer.name, station_id: fit.station_id });
  const stem = fileStem(title, "volumes");
  const path = jobPath(jobId);
  const years = curves.map((curve) => curve.fit.record_summary.years);
  const content = [
    factList({
      Distribution: familyTitle(fit.distribution),
      Method: inWords(fit.method),
      ...limitsFact(fit.interval),
      Years: [...new Set([Math.min(...years), Math.max(...years)])].map(exactly).join(" to "),
    }),
    warningBox([...cautions, ...answer.warnings], "about these numbers"),
    plotFigure(stem, [{ title: "Curves by duration", path, axes: ["scale", "paper"] }], "alone"),
    durationTable(withUnits("Mean flows", units), answer, "mean_flow", (own) => own.fit.quantiles),
    durationTable(
      `Volumes (${volumeUnits === "hm3" ? "hm³, or millions of m³" : volumeUnits})`,
      answer,
      "volume",
      (own) => own.volumes,
    ),
    downloadsOf(stem, path, answer),
  ];
  return { title: `Flood volumes of ${title}`, content };
}

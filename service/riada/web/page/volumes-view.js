// One station's floods of several durations, side by side.

import { element } from "./dom.js";
import { modelFacts } from "./fit-facts.js";
import { sentences, withUnits } from "./names.js";
import { counted, exactly, flowFormat } from "./numbers.js";
import { factList } from "./parts.js";
import { PERIOD_COLUMN, withLimits } from "./quantiles.js";
import { resultFiles } from "./result-files.js";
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
  const rows = rowsOf(curves[0]);
  const column = (curve) => ({
    heading: counted(curve.days, "day"),
    cell: (first) => {
      const row = rowsOf(curve)[rows.indexOf(first)];
      return [
        crosses(curve.days, first.return_period) && element("strong", { class: "caution" }, "⚠ "),
        hasLimits ? withLimits(row, format) : format(row.value),
      ];
    },
  });
  const footnote = sentences(hasLimits && "The limits are in brackets.", own.length && CROSSING);
  return table(caption, [PERIOD_COLUMN, ...curves.map(column)], rows, { footnote });
}

export function volumesView(answer, { path, warningsOf, titleOf }) {
  const { curves, units, volume_units: volumeUnits } = answer;
  const [{ fit }] = curves;
  const title = titleOf({ name: answer.name, station_id: fit.station_id });
  const files = resultFiles(path, answer, title, "volumes");
  const years = curves.map((curve) => curve.fit.record_summary.years);
  const content = [
    factList({
      ...modelFacts(fit),
      Years: [...new Set([Math.min(...years), Math.max(...years)])].map(exactly).join(" to "),
    }),
    warningsOf(answer),
    files.plot({ title: "Curves by duration", axes: ["scale", "paper"] }),
    durationTable(withUnits("Mean flows", units), answer, "mean_flow", (own) => own.fit.quantiles),
    durationTable(
      `Volumes (${volumeUnits === "hm3" ? "hm³, or millions of m³" : volumeUnits})`,
      answer,
      "volume",
      (own) => own.volumes,
    ),
    files.downloads(),
  ];
  return { title: `Flood volumes of ${title}`, content };
}

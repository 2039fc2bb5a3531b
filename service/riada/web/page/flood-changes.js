// Which floods a publication moves, by how much and why.

import { differenceLines } from "./differences.js";
import { element } from "./dom.js";
import { messageOf } from "./faults.js";
import { capitalized, sentences, unitName } from "./names.js";
import { exactly, listed, signedPercent } from "./numbers.js";
import { factList } from "./parts.js";
import { offerPeriods } from "./quantiles.js";
import { sortedTable } from "./sorted-table.js";
import { stationTitle, storedStation } from "./stations.js";
import { textColumn } from "./table.js";

const OUTCOMES = {
  moved: "Moved",
  new: "New on the map",
  same: "Unchanged",
  lost: "Loses its flood",
  not_fitted: "Not fitted",
  kept: "Keeps its flood",
  left_out: "Left out",
};
const CAUSES = {
  record: "its own record",
  descriptors: "its descriptors",
  region: "the rest of the region",
  options: "other options",
  engine: "a new release of Riada",
};

const titleOf = ({ station_id: id, name }) =>
  stationTitle({ id: id ?? "No id", name: name ?? storedStation(id)?.name });

function reasons({ outcome, causes, record, message, wordings }) {
  const said = sentences(
    outcome !== "moved" && `${OUTCOMES[outcome]}.`,
    message && messageOf({ message, wordings }),
    causes.length > 0 && `${capitalized(listed(causes.map((cause) => CAUSES[cause])))}.`,
  );
  return [
    element("p", { class: !!message && "caution" }, said),
    record && element("div", { class: "muted" }, differenceLines(record)),
  ];
}

export function changesView({ counts, stations }) {
  const found = Object.keys(OUTCOMES).filter((outcome) => counts[outcome]);
  const periods = stations.flatMap(({ floods }) => floods.map((own) => own.return_period));
  const units = new Set(stations.flatMap((own) => unitName(own.units) || []));
  const frame = element("div");
  const select = offerPeriods(element("select", { id: "changes-period", onchange: draw }), periods);
  select.value = stations.find((own) => own.return_period)?.return_period;

  function draw() {
    const flood = ({ floods }) => floods.find((own) => own.return_period === +select.value) ?? {};
    const number = (heading, name) => ({ heading, cell: (own) => flood(own)[name] ?? "" });
    const columns = [
      textColumn("Station", titleOf),
      units.size > 1 && textColumn("Unit", (own) => unitName(own.units)),
      number("Before", "before"),
      number("After", "after"),
      { ...number("Change", "change"), format: signedPercent, style: "leading" },
      { ...textColumn("Why", reasons, "lines"), key: (own) => own.outcome + own.causes },
    ];
    const groups = found.map((name) => [OUTCOMES[name], ({ outcome }) => outcome === name]);
    frame.replaceChildren(
      sortedTable("Changes to the floods", columns, stations, {
        textOf: titleOf,
        groups: groups.length > 1 ? Object.fromEntries(groups) : {},
        footnote:
          (units.size === 1 ? `Flows are in ${[...units][0]}. ` : "") +
          "Lost floods come first, and then the largest moves. Choose a heading to sort.",
      }),
    );
  }

  draw();
  const label = element("label", { for: select.id }, "Flood to compare");
  return [
    factList(Object.fromEntries(found.map((name) => [OUTCOMES[name], exactly(counts[name])]))),
    periods.length > 0 &&
      element("div", { class: "fields" }, element("div", { class: "field" }, label, select)),
    frame,
  ];
}

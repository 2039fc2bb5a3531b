// A short record, made longer from a neighbour's.

import { byId, paragraph } from "./dom.js";
import { withUnits } from "./names.js";
import { decimals, exactly, figure, yearSpans } from "./numbers.js";
import { setMode } from "./options.js";
import { actionButton, addedTag, buttonBar, factList } from "./parts.js";
import { fitAgain, openCopy } from "./reopening.js";
import { resultFiles } from "./result-files.js";
import { asDocument, fetchStation, shortened } from "./stations.js";
import { numberColumn, table, textColumn } from "./table.js";

export function extensionView(answer, { path, warningsOf, titleOf, ownStations, stationOf }) {
  const { pairs, index_name: neighbour } = answer;
  const title = titleOf(answer);
  const files = resultFiles(path, answer, answer.station_id ?? title, "extension");

  /** Under an id of its own, so that storing it does not replace the measured record. */
  async function open() {
    const own = ownStations()[0] ?? (answer.station_id && stationOf(answer));
    if (own && !own.record) await fetchStation(own);
    const facts = own ? asDocument(own) : { id: title };
    return openCopy({
      ...facts,
      id: `${facts.id.slice(0, 90)}-extended`,
      name: facts.name && shortened(`${facts.name}, extended`),
      record: answer.record,
    });
  }

  async function fit() {
    if (await open()) fitAgain({});
  }

  async function store() {
    if (!(await open())) return;
    setMode("fit");
    byId("storing").open = true;
    byId("station-id").focus();
  }

  const columns = [
    textColumn("Year", ({ year, added }) => [`${year} `, added && addedTag()], "when"),
    {
      heading: withUnits("This station", answer.units),
      cell: ({ value, added }) => (added ? figure(value) : exactly(value)),
    },
    numberColumn(withUnits("The neighbour", answer.index_units), "index_value", exactly),
  ];
  const added = pairs.filter((row) => row.added).map(({ year }) => year);
  const content = [
    factList({
      Neighbour: neighbour,
      Correlation: decimals(3)(answer.correlation),
      "Years that both measured": exactly(answer.shared_years),
      "Years added": `${exactly(answer.years_added)} (${yearSpans(added)})`,
    }),
    paragraph(
      `The neighbour has ${exactly(answer.available_years)} years that this record lacks. At ` +
        `this correlation they are worth ${exactly(answer.years_added)} measured ones, so that ` +
        "many are added.",
    ),
    warningsOf(answer, "about the longer record"),
    buttonBar(
      actionButton("Fit the longer record", fit, "primary"),
      actionButton("Check or store it", store),
    ),
    files.besidePlot(
      [{ title: "Extension" }],
      table("Added and shared years", columns, pairs, { tall: true }),
      files.downloads(),
    ),
  ];
  return { title: `A longer record of ${title}`, content };
}

// What kind of floods the records at hand have, which decides what is offered for them.

import { hasSeries } from "./durations.js";
import { isEdited, typedRecord } from "./edits.js";
import { areLabelsAsked } from "./flood-choice.js";
import { populationsOf } from "./floods.js";
import { pickedStations } from "./site-picker.js";
import { currentStation } from "./stations.js";

const hasPeaks = ({ record }) => !!record?.peaks;

function labelCount(station) {
  const record = isEdited(station) ? typedRecord(station, { lenient: true }) : station.record;
  return populationsOf(record).size;
}

/** A stored station that has not been opened may have labels. */
const mayHaveLabels = (station) => !station.record || labelCount(station) > 1;

/** Where the user would look for a fit by population, and find none. */
function lacksLabels(station) {
  const count = labelCount(station);
  return count === 1 || (!count && station.origin === "file" && areLabelsAsked());
}

/** States for `data-when`, by which the kinds of analysis come and go. */
export function stationStates() {
  const station = currentStation();
  return [
    hasPeaks(station) ? "has:peaks" : "has:maxima",
    ![station, ...pickedStations()].every(hasPeaks) && "some:maxima",
  ];
}

/** Of the floods that this kind of analysis would fit. */
export function floodsToFit(mode) {
  if (mode === "volumes") return { isSeriesAtHand: hasSeries(currentStation()) };
  const picked = mode === "batch" ? pickedStations() : [];
  const stations = picked.length ? picked : [currentStation()];
  return {
    arePeaks: stations.every(hasPeaks),
    areLabelled: ["fit", "batch"].includes(mode) && stations.some(mayHaveLabels),
    lacksLabels: mode === "fit" && lacksLabels(currentStation()),
  };
}

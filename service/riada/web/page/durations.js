// The series at hand, read again for each duration of a flood.

import { Refusal } from "./api.js";
import { byId, paragraph, replace } from "./dom.js";
import { isEdited } from "./edits.js";
import { isSeries } from "./flood-choice.js";
import { imported } from "./jobs.js";
import { recall, remember } from "./memory.js";
import { counted } from "./numbers.js";
import { folded } from "./parts.js";

// The files and options that were last read. A reload loses them.
let sent = null;
let floodsAsRead = new Map();

/** What the service understood of the file, a line for each duration. */
function tell(lines) {
  remember("durations", lines);
  const said = lines.map((line) => paragraph(line));
  replace(byId("durations-read"), said.length > 0 && folded("How each was read", said));
}

export function keepSeries(form, stations) {
  sent = form;
  tell([]);
  floodsAsRead = new Map(stations.map(({ id, record }) => [id, floodsIn(record)]));
}

const floodsIn = ({ observations, periods, peaks }) =>
  JSON.stringify([observations, periods, peaks]);

/** Also once the edits are stored, or the stored years are merged with it. */
export const differsFromFile = (station) =>
  isEdited(station) || floodsIn(station.record) !== floodsAsRead.get(station.id);

export const hasSeries = (station) => !!sent && station.origin === "file" && isSeries(station);

const refusal = (message) => new Refusal([{ field: "durations", message }]);

async function readOver(days, station, signal) {
  const body = new FormData();
  const isOfChoice = (name) => byId(name)?.closest("#taking, #labelling");
  for (const [name, value] of sent) if (!isOfChoice(name)) body.append(name, value);
  body.set("duration_days", days);
  const { stations, understood } = await imported("", body, signal).catch((error) => {
    throw error.faults ? refusal(`For ${counted(days, "day")}: ${error.message}`) : error;
  });
  const found = stations.find(({ id }) => id === station.id);
  if (!found) throw refusal(`This station has no year with whole ${days}-day means.`);
  return { days, record: found.record, line: `${counted(days, "day")}: ${understood}` };
}

/** Annual maxima, whichever floods step 1 took: one threshold cannot serve every duration. */
export async function readDurations(station, durations, signal) {
  if (!hasSeries(station)) throw refusal("First drop this station's series of flows in step 1.");
  const read = [];
  for (const days of new Set(durations)) read.push(await readOver(days, station, signal));
  tell(read.map(({ line }) => line));
  return read.map(({ days, record }) => ({ days, record }));
}

tell(recall("durations") ?? []);

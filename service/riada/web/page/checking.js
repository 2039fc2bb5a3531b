// Has the service check each edited record: before it is used, and while it is being typed.

import { ask, Refusal } from "./api.js";
import { draftOf, isEdited, typedRecord } from "./edits.js";
import { announce, currentStation, on, stationTitle } from "./stations.js";

const TYPING_PAUSE_MS = 250;

/** Of the chosen station, as it was last checked. Only for showing: it may be a moment behind. */
export const findings = { remarks: [], warnings: [], faults: [] };
let timer;

/** The edits are read at once, so that what is typed during the check is no part of it. */
export async function check(station, { lenient, facts } = {}) {
  const before = isEdited(station) ? draftOf(station).base : undefined;
  // A station that an earlier release stored has its water year only beside its record.
  const { water_year } = station;
  const json = { water_year, ...facts, record: typedRecord(station, { lenient }), before };
  return ask("v1/records/checks", { json });
}

export async function recordOf(station) {
  // Reading the record also tells its rows where their errors belong.
  typedRecord(station);
  return isEdited(station) ? (await check(station)).record : station.record;
}

/** For one of many stations, whose rows may be out of sight. */
export async function siteRecord(station) {
  try {
    return isEdited(station) ? await recordOf(station) : station.record;
  } catch (error) {
    if (error.code && error.status !== 422) throw error;
    const message = `An edit of ${stationTitle(station)} is unfinished. ${error.message}`;
    throw new Refusal([{ field: "sites", message }]);
  }
}

function checkAfter(pause) {
  clearTimeout(timer);
  const own = (timer = setTimeout(async () => {
    if (!currentStation()) return;
    const found = await check(currentStation(), { lenient: true }).then(
      ({ remarks, warnings }) => ({ remarks, warnings, faults: [] }),
      ({ faults = [] }) => ({ faults }),
    );
    if (own !== timer) return;
    Object.assign(findings, found);
    announce("checked");
  }, pause));
}

function startAnew() {
  const remarks = currentStation()?.record.cautions ?? [];
  Object.assign(findings, { remarks, warnings: [], faults: [] });
  checkAfter(0);
}

on("chosen", startAnew);
on("reset", startAnew);
on("edited", () => checkAfter(TYPING_PAUSE_MS));

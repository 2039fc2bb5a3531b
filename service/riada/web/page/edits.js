// The user's changes to each record, and the record that results from them.

import { Refusal } from "./api.js";
import { tidyLabel } from "./floods.js";
import { FLOOD, PERIOD, RATING, Row } from "./history-row.js";
import { flowAsTyped, readFlow } from "./numbers.js";
import { fetchStation, isOfFile, keyOf, on, stationAt } from "./stations.js";

// More than this are a series rather than evidence, and stay with the gauged years.
const MOST_FLOOD_ROWS = 200;
export const KINDS = { floods: FLOOD, periods: PERIOD, ratings: RATING };

const drafts = new Map();

export const covers = (period, year) =>
  year !== undefined && period.start <= year && year <= period.end;

/**
 * A gauged year or a peak has its `entry` and its `place` in the record, and perhaps a `typed`
 * flow, a typed `label`, or `isOut`. One that the record itself leaves out `wasOut`.
 */
function newDraft(base) {
  const entryOf = (given) => (given.type ? given : { type: "exact", value: given });
  const all = base.observations.map((given, place) => ({ entry: entryOf(given), place }));
  // Ticked again, a year goes back among its neighbours.
  const leftOut = (base.left_out ?? []).map(entryOf).map((entry, index) => {
    const next = all.findIndex((own) => own.entry.year > entry.year);
    return { entry, place: next < 0 ? all.length + index : next - 0.5, isOut: true, wasOut: true };
  });
  const isEvidence = ({ entry: { type, year, extended_from: isAdded } }) =>
    year !== undefined &&
    !isAdded &&
    (type !== "exact" || base.periods.some((period) => covers(period, year)));
  const evidence = all.filter(isEvidence);
  const floods = new Set(evidence.length > MOST_FLOOD_ROWS ? [] : evidence);
  const draft = {
    base,
    gauged: [...all.filter((observation) => !floods.has(observation)), ...leftOut],
    peaks: (base.peaks?.floods ?? []).map((entry, place) => ({ entry, place })),
    floods: [...floods].map((flood) => new Row(FLOOD, flood)),
    periods: base.periods.map((entry) => new Row(PERIOD, { entry })),
    ratings: (base.rating_errors ?? []).map((entry) => new Row(RATING, { entry })),
  };
  return { ...draft, untouched: typedInto(draft) };
}

const isChanged = ({ typed, isOut, wasOut }) => typed !== undefined || isOut !== wasOut;

function typedInto(draft) {
  const rows = (list) => draft[list].filter((row) => !row.isBlank).map((row) => row.texts);
  const years = [...draft.gauged, ...draft.peaks].filter(
    (flood) => isChanged(flood) || flood.label !== undefined,
  );
  return JSON.stringify([years, Object.keys(KINDS).map(rows)]);
}

const hasEdits = (draft) => typedInto(draft) !== draft.untouched;

const timeOf = ({ entry, place }) => entry.date ?? entry.year ?? `${place} ${flowAsTyped(entry)}`;

/** The same edits, on a record that a colleague or a file has changed. */
function carried(draft, base) {
  const fresh = newDraft(base);
  for (const list of ["gauged", "peaks"]) {
    const edited = new Map(draft[list].map((flood) => [timeOf(flood), flood]));
    for (const flood of fresh[list]) {
      const { typed, label, isOut, wasOut } = edited.get(timeOf(flood)) ?? {};
      if (typed !== flowAsTyped(flood.entry)) flood.typed = typed;
      flood.label = label;
      if (isOut !== wasOut) flood.isOut = isOut;
    }
  }
  const [, rowsBefore] = JSON.parse(draft.untouched);
  const spelled = (rows) => new Set(rows.map((texts) => JSON.stringify(texts)));
  const isIn = (texts) => (row) => texts.has(JSON.stringify(row.texts));
  Object.keys(KINDS).forEach((list, index) => {
    const wasThere = isIn(spelled(rowsBefore[index]));
    const isMine = isIn(spelled(draft[list].map((row) => row.texts)));
    const theirs = fresh[list].filter((row) => wasThere(row) === isMine(row));
    fresh[list] = [...theirs, ...draft[list].filter((row) => !wasThere(row))];
  });
  return fresh;
}

function standingDraft(station) {
  const [key, { record }] = [keyOf(station), station];
  const draft = drafts.get(key);
  if (!draft || !record || draft.base === record) return draft;
  if (JSON.stringify(draft.base) === JSON.stringify(record)) draft.base = record;
  else if (hasEdits(draft)) drafts.set(key, carried(draft, record));
  else drafts.delete(key);
  return drafts.get(key);
}

export function draftOf(station) {
  if (!standingDraft(station)) drafts.set(keyOf(station), newDraft(station.record));
  return drafts.get(keyOf(station));
}

export function isEdited(station) {
  const draft = standingDraft(station);
  return !!draft && hasEdits(draft);
}

export const forgetEdits = (station) => drafts.delete(keyOf(station));

export const editsNow = (station) => typedInto(draftOf(station));

/** The station now has the edits that `editsNow` gave. Later ones stay in hand. */
export function editsStored(station, typed) {
  const draft = drafts.get(keyOf(station));
  if (!draft || typedInto(draft) === typed) forgetEdits(station);
  else Object.assign(draft, { base: station.record, untouched: typed });
}

const labelled = ({ entry, label }) =>
  label === undefined ? entry : { ...entry, population: tidyLabel(label) };

const changeNote = (entry) =>
  [entry.note, `Changed from ${flowAsTyped(entry)}`].filter(Boolean).join(". ");

export function gaugedFlood(flood) {
  const entry = labelled(flood);
  if (flood.typed === undefined) return entry;
  const { year, covariates, population, codes, error } = entry;
  const flow = readFlow(flood.typed, year);
  const kept = { year, covariates, population, codes, ...(flow.type === "exact" && { error }) };
  return { ...flow, ...kept, note: changeNote(entry) };
}

export function peakFlood(flood) {
  const entry = labelled(flood);
  if (flood.typed === undefined) return entry;
  const when = entry.date ?? entry.year;
  const { value } = readFlow(flood.typed, when);
  if (value === undefined)
    throw new Refusal([{ message: `The peak of ${when ?? "no date"} needs one flow.` }]);
  return { ...entry, value, note: changeNote(entry) };
}

/** With the user's edits, unchecked. A `lenient` reading passes over what is still being typed. */
export function typedRecord(station, { lenient = false } = {}) {
  const draft = draftOf(station);
  const { peaks } = draft.base;
  const read = (parts, list, readFlood = gaugedFlood) => {
    const entries = [];
    for (const part of parts) {
      let path = "nowhere";
      try {
        if (!part.isBlank && !part.isOut) {
          entries.push(part instanceof Row ? part.read() : readFlood(part));
          path = `record.${list}.${entries.length - 1}`;
        }
      } catch (error) {
        if (!lenient) throw error;
      }
      part.placeAt?.(path);
    }
    return entries;
  };
  const inOrder = (a, b) => (a.place ?? Infinity) - (b.place ?? Infinity) || 0;
  return {
    ...draft.base,
    periods: read(draft.periods, "periods"),
    observations: read([...draft.gauged, ...draft.floods].sort(inOrder), "observations"),
    rating_errors: read(draft.ratings, "rating_errors"),
    left_out: draft.gauged.filter(({ isOut }) => isOut).map(labelled),
    peaks: peaks && { ...peaks, floods: read(draft.peaks, "peaks.floods", peakFlood) },
  };
}

function withRows(draft, convert) {
  const lists = Object.entries(KINDS).map(([list, kind]) => [
    list,
    draft[list].map((row) => convert(row, kind)),
  ]);
  return { ...draft, ...Object.fromEntries(lists) };
}

export const editsInHand = () =>
  [...drafts]
    .filter(([, draft]) => hasEdits(draft))
    .map(([key, draft]) => [key, withRows(draft, (row) => row.state)]);

export async function restoreEdits(kept) {
  for (const [key, draft] of kept) {
    drafts.set(
      key,
      withRows({ peaks: [], ...draft }, (state, kind) => new Row(kind, state)),
    );
    // Edited, it is sent whole, and so needs its descriptors.
    if (stationAt(key)?.isStored) await fetchStation(stationAt(key));
  }
}

on("replaced", () => [...drafts.keys()].filter(isOfFile).forEach((key) => drafts.delete(key)));

// Shows the result at an address: under the form if the form made it, and otherwise alone.

import { ask, call } from "./api.js";
import { batchView } from "./batch-view.js";
import { comparisonView } from "./comparison-view.js";
import { diagnosticsView } from "./diagnostics-view.js";
import { decide } from "./dialog.js";
import { byId, replace } from "./dom.js";
import { extensionView } from "./extension-view.js";
import { messageOf, showFaults } from "./faults.js";
import { filesView, importView } from "./files-view.js";
import { fitView } from "./fit-view.js";
import { gainsView } from "./gains-view.js";
import { hindcastView } from "./hindcast-view.js";
import { finished, jobPath, resultPath } from "./jobs.js";
import { warningBox } from "./parts.js";
import { showJob, startWork } from "./progress.js";
import { regionView } from "./region-view.js";
import { currentAddress, follow, go, route, show, showTrouble } from "./router.js";
import * as stations from "./stations.js";
import { isPending } from "./storing.js";
import { thresholdsView } from "./thresholds-view.js";
import { volumesView } from "./volumes-view.js";

const VIEWS = {
  fit: fitView,
  comparison: comparisonView,
  diagnostics: diagnosticsView,
  gains: gainsView,
  regional_fit: regionView,
  batch: batchView,
  hindcast: hindcastView,
  thresholds: thresholdsView,
  extension: extensionView,
  volumes: volumesView,
  import: importView,
};
const MOST_RUNS = 20;

/**
 * What this tab asked for, newest last. Each has its `address`, the `keys` of its stations, the
 * page's own `cautions`, and whether it `isOfMany` stations. Only the last can be `underForm`.
 * `fitted` has snapshots of the stations that were not stored.
 */
let runs = [];
let inHand = null;
// The result on view is kept, so that going back to it finds its table as it was left.
let drawn = null;

const runAt = (wanted) => runs.findLast((run) => run.address === wanted);
// A reload may keep the result and lose its station, and with it the form.
const isUnderForm = () =>
  !!stations.currentStation() &&
  !!runs.at(-1)?.underForm &&
  runs.at(-1).address === currentAddress();
const above = () => (isUnderForm() ? ["workbench"] : []);

export const resultsInHand = () => runs;
export const restoreResults = (kept) => (runs = kept);
export const staysInView = () => isUnderForm() && runs.at(-1).isOfMany;

/** From now on, a change to the form makes it stale. Its address is not yet known. */
export function beginRun(isOfMany) {
  if (runs.length) runs.at(-1).underForm = false;
  const run = { isOfMany, underForm: true, keys: [] };
  runs = [...runs.filter(({ address }) => address).slice(1 - MOST_RUNS), run];
  return run;
}

export function openRun(run, answer) {
  inHand = answer;
  drawn = null;
  return go(run.address);
}

/** The service knows a site by its place in the list, and a job's fields by their path in it. */
export function showRefusal(error, keys) {
  for (const fault of error.faults ?? []) {
    fault.field = fault.field?.replace(/^request\./, "");
    const station = stations.stationAt(keys[/^sites\.(\d+)/.exec(fault.field)?.[1]]);
    if (station)
      fault.wordings = { plain: `${stations.stationTitle(station)}: ${messageOf(fault)}` };
  }
  show("", "workbench");
  showFaults(error, byId("workbench"), byId("analysis-error"));
}

function contextOf(kind, jobId) {
  const run = runAt(currentAddress()) ?? { keys: [], cautions: [] };
  const ownStations = () => run.keys.map(stations.stationAt).filter(Boolean);
  const byIdentifier = new Map(ownStations().map((station) => [station.id, station]));
  // A record that was sent whole may share its id with another river in the store.
  const stationOf = ({ station_id: storedId, id = storedId, name }) => {
    const stored = stations.storedStation(storedId ?? id);
    const isNamedAlike = stored && stations.isNamed(stored, name);
    return byIdentifier.get(storedId ?? id) ?? (storedId || isNamedAlike ? stored : undefined);
  };
  return {
    kind,
    jobId,
    path: jobId && jobPath(jobId),
    /** With what the page had to say before the analysis. */
    warningsOf: ({ warnings = [] }, about = "about these numbers") =>
      warningBox([...run.cautions, ...warnings], about),
    isUnderForm: isUnderForm(),
    stationOf,
    /** Looked up when needed, since a list of stations may have been joined to them since. */
    ownStations,
    unstored: () => (run.fitted ?? []).filter(isPending),
    /** Of a site, or of a result of one record, which has no `id` of a station. */
    titleOf: (site) => {
      const { station_id: stored, id = stored, name } = site;
      const station = !name && stationOf(site);
      return stations.stationTitle(station || { id: id ?? name ?? "an unnamed record", name });
    },
  };
}

function present(kind, answer, jobId) {
  const { title, content } = (VIEWS[kind] ?? filesView)(answer, contextOf(kind, jobId));
  drawn = { address: currentAddress(), title, isUnderForm: isUnderForm() };
  byId("result-title").textContent = title;
  replace(byId("result-body"), content);
  reveal();
}

function reveal() {
  show(drawn.title, ...above(), "result");
  byId("stale").hidden = !(isUnderForm() && runs.at(-1).isStale);
  for (const part of byId("result-body").querySelectorAll(".live"))
    part.dispatchEvent(new Event("shown"));
  byId("result-title").focus({ preventScroll: true });
  if (isUnderForm()) byId("result").scrollIntoView();
  else window.scrollTo(0, 0);
}

const isDrawn = () => drawn?.address === currentAddress() && drawn.isUnderForm === isUnderForm();

const storedResult = (kind) => async (signal, id) => {
  if (isDrawn()) return reveal();
  const answer = inHand?.id === id ? inHand : await ask(resultPath(kind, id), { signal });
  present(kind, answer);
};

async function cancelJob(id) {
  const text = "It was not started from this tab, and someone may be waiting for it.";
  const isOwn = runAt(currentAddress());
  if (!isOwn && !(await decide("Stop this job?", text, { yes: "Stop it" }))) return;
  await call(jobPath(id), { method: "DELETE" });
  await follow();
  if (isUnderForm()) byId("run").focus();
}

async function openJob(signal, id) {
  if (isDrawn()) return reveal();
  startWork(() => cancelJob(id));
  show("Working", ...above(), "work");
  byId("work").scrollIntoView({ block: "nearest" });
  const job = await finished(id, signal, showJob);
  if (job.status === "dismissed") return showTrouble("This job was cancelled.", ...above());
  try {
    present(job.kind, await ask(`${jobPath(id)}/result`, { signal }), id);
  } catch (error) {
    if (signal.aborted || !isUnderForm()) throw error;
    showRefusal(error, runs.at(-1).keys);
  }
}

function markStale() {
  if (runs.length) runs.at(-1).isStale = true;
  byId("stale").hidden = !isUnderForm();
}

route("fits", storedResult("fit"));
route("regions", storedResult("regional_fit"));
route("jobs", openJob);
byId("analysis").addEventListener("input", markStale);
stations.on("edited", markStale);
stations.on("picked", () => runs.at(-1)?.isOfMany && markStale());
stations.on("chosen", () => {
  // Looking at another station must not take the result of many from under the form.
  if (runs.length && !runs.at(-1).isOfMany) runs.at(-1).underForm = false;
});
stations.on("replaced", () => {
  for (const run of runs) {
    run.underForm = false;
    if (run.keys.some(stations.isOfFile)) run.keys = run.fitted = [];
  }
  drawn = null;
});

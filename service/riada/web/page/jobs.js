// Sends an analysis: directly where the service allows it, or else as a job that is watched.

import { ask, call, Refusal } from "./api.js";

const ROUTES = {
  fit: "v1/fits",
  diagnostics: "v1/diagnostics",
  comparison: "v1/comparisons",
  regional_fit: "v1/regional-fits",
};
const POLL_MILLISECONDS = 500;

/** `onProgress` is given the job as it stands, or null while the service is out of reach. */
export async function analyse(kind, request, signal, onProgress) {
  try {
    if (kind in ROUTES) return { answer: await ask(ROUTES[kind], { json: request, signal }) };
  } catch (error) {
    if (error.code !== "too_large_for_direct_answer") throw error;
  }
  try {
    return await asJob(kind, request, signal, onProgress);
  } catch (error) {
    for (const fault of error.faults ?? []) fault.field = fault.field?.replace(/^request\./, "");
    throw error;
  }
}

async function asJob(kind, request, signal, onProgress) {
  // Not abortable: only with the job's id can it be stopped.
  let job = await ask("v1/jobs", { json: { kind, request } });
  const path = `v1/jobs/${job.id}`;
  const jobId = job.id;
  while (!job?.finished_at) {
    if (signal.aborted) {
      await call(path, { method: "DELETE" });
      signal.throwIfAborted();
    }
    onProgress(job);
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    job = await ask(path).catch(passOverOutage);
  }
  return { answer: await ask(`${path}/result`, { signal }), jobId };
}

/** A job outlives a restart of the service. */
function passOverOutage(error) {
  if (error instanceof Refusal && (error.code === "unreachable" || error.status >= 500))
    return null;
  throw error;
}

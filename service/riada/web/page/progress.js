// The bar of an analysis under way.

import { byId, replace } from "./dom.js";
import { actionButton } from "./parts.js";

const progress = byId("work").querySelector("progress");

export function startWork(cancel) {
  replace(byId("cancel"), actionButton("Cancel", cancel));
  byId("job-note").hidden = true;
  showWork("Working…");
}

function showWork(words, share) {
  if (byId("work-status").textContent !== words) byId("work-status").textContent = words;
  if (share) progress.value = share;
  else progress.removeAttribute("value");
}

export function showJob(job) {
  byId("job-note").hidden = false;
  if (!job) return showWork("The service does not answer. Still trying…");
  if (job.status === "accepted") return showWork("The job is waiting for a worker…");
  showWork(
    job.progress ? `The job is ${Math.floor(job.progress * 100)}% done` : "The job is running…",
    job.progress,
  );
}

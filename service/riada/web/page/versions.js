// A station's versions: who changed what and when, and the way back to any of them.

import { ask, call, listAll, orNull, Refusal } from "./api.js";
import { decide } from "./dialog.js";
import { differenceLines } from "./differences.js";
import { element, paragraph } from "./dom.js";
import { fileButton, fileStem } from "./downloads.js";
import { exactly, moment } from "./numbers.js";
import { actionButton, buttonBar, link } from "./parts.js";
import { follow, route } from "./router.js";
import { showSaved } from "./saved-screen.js";
import * as stations from "./stations.js";
import { table, textColumn } from "./table.js";

const MOST_TOLD = 5;

const versionsPath = (id) => `${stations.stationPath(id)}/versions`;

/** A compressed answer's tag may be marked as weak. */
export const isTag = (one, other) => one?.replace(/^W\//, "") === other?.replace(/^W\//, "");

/** Headers that let a write through only if the station has this tag, or with none is absent. */
export const ifStill = (etag) => (etag ? { "If-Match": etag } : { "If-None-Match": "*" });

/** The latest of those that came after the copy with this `etag`, oldest first. */
export async function versionsSince(id, etag) {
  const { items } = await ask(`${versionsPath(id)}?limit=${MOST_TOLD}`);
  const since = items.slice(0, 1);
  for (const version of items.slice(1)) {
    const { headers } = await call(`${versionsPath(id)}/${version.number}`);
    if (isTag(headers.get("ETag"), etag)) break;
    since.unshift(version);
  }
  return since;
}

async function restore(id, { number, made_at: when }, etag) {
  const text =
    `The station becomes what it was on ${moment(when)}, for everyone. ` +
    "That is a new version, so none is lost. Published floods stay as they are.";
  if (!(await decide(`Restore version ${number}?`, text, { yes: "Restore it" }))) return;
  const path = `${versionsPath(id)}/${number}/restore`;
  await call(path, { method: "POST", headers: ifStill(etag) }).catch((error) => {
    const message = "Someone has just changed this station. Reload the page to see how.";
    throw error.status === 412 ? new Refusal([{ message }]) : error;
  });
  await stations.loadStored();
  await stations.fetchStation(stations.storedStation(id));
  stations.announce("reset");
  await follow();
}

route("versions", async (signal, id) => {
  // First, so that a restore can undo no change that is not listed.
  const etag = (await orNull(call(stations.stationPath(id))))?.headers.get("ETag");
  const [versions] = await Promise.all([listAll(versionsPath(id)), stations.loadStored()]);
  signal.throwIfAborted();
  const [latest] = versions;
  const isDeleted = latest.action === "deleted";
  const what = ({ summary, changes }) =>
    changes ? differenceLines({ ...changes, summary }) : summary;
  const actions = (version) => {
    if (version.action === "deleted") return "";
    const name = `${fileStem(id, `version ${version.number}`)}.json`;
    return buttonBar(
      version === latest
        ? element("span", { class: "tag" }, "Current")
        : actionButton("Restore", () => restore(id, version, etag), "small"),
      fileButton("JSON", name, `${versionsPath(id)}/${version.number}`, "small"),
    );
  };
  const columns = [
    textColumn("No.", ({ number }) => exactly(number)),
    textColumn("When", (version) => moment(version.made_at)),
    textColumn("Who", (version) => version.made_by),
    textColumn("What", what, "lines"),
    textColumn("Use", actions),
  ];
  const title = stations.stationTitle(stations.storedStation(id) ?? { id });
  showSaved("stations", `Versions of ${title}`, [
    isDeleted
      ? element("p", { class: "caution" }, "It is deleted. Restore a version to bring it back.")
      : paragraph(link("Open the station", "stations", id)),
    table("Versions, newest first", columns, versions),
  ]);
});

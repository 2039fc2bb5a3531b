// Puts a reviewed result on the map, and takes it off again.

import { ask, call, orNull } from "./api.js";
import { decide } from "./dialog.js";
import { element, replace } from "./dom.js";
import { isEdited, recordOf } from "./edits.js";
import { messageOf } from "./faults.js";
import { layerLinks } from "./layer.js";
import { counted, moment } from "./numbers.js";
import { actionButton, folded } from "./parts.js";
import { address, go } from "./router.js";
import { stationPath } from "./stations.js";
import { asDocument, isSame, isUnstored, putStation, settle, storeAll } from "./storing.js";
import { table } from "./table.js";

/** `id` is that of a batch's job, or of a region. */
export function publishPanel(id, { ownStations, titleOf }) {
  const path = `v1/publications/${encodeURIComponent(id)}`;
  const heading = element("h3", { tabindex: -1 }, "The map");
  const body = element("div");

  async function change(method) {
    draw(await ask(path, { method }));
    heading.focus();
  }

  async function publish() {
    if (await storeAll(ownStations())) await change("PUT");
  }

  async function withdraw() {
    const text = "Each of its stations goes back to what the map showed before. The fits stay.";
    if (await decide("Withdraw these floods?", text, { yes: "Withdraw them" }))
      await change("DELETE");
  }

  function offered(publication) {
    const unstored = ownStations().filter(isUnstored).length;
    const words = [
      publication && `These floods were withdrawn on ${moment(publication.withdrawn_at)}.`,
      "Publishing puts these floods on the map, for everyone. Later trial fits do not replace them.",
      unstored && `It first stores ${counted(unstored, "station")} that you have read or edited.`,
    ];
    return [
      element("p", {}, words.filter(Boolean).join(" ")),
      element("div", { class: "buttons" }, actionButton("Publish", publish, "primary")),
    ];
  }

  function published({ published_at: when, fitted, not_fitted: unfitted, left_out: leftOut }) {
    const columns = [
      { heading: "Station", style: "words", cell: titleOf },
      { heading: "Why", style: "words", cell: messageOf },
    ];
    const others = unfitted ? `, and ${counted(unfitted, "station")} that could not be fitted` : "";
    const words = `Published on ${moment(when)}: the floods of ${counted(fitted, "station")}${others}.`;
    return [
      element("p", { role: "status" }, words),
      leftOut.length > 0 &&
        folded(
          `⚠ ${counted(leftOut.length, "station")} left out`,
          table("Left out of the map", columns, leftOut, { tall: true }),
        ),
      element(
        "div",
        { class: "buttons" },
        element("a", { class: "button primary", href: address("map") }, "See the map"),
        actionButton("Withdraw", withdraw),
      ),
      layerLinks(),
    ];
  }

  function draw(publication) {
    const stands = publication && !publication.withdrawn_at;
    replace(body, stands ? published(publication) : offered(publication));
  }

  orNull(ask(path)).then(draw, (error) =>
    replace(body, element("p", { class: "error" }, messageOf(error))),
  );
  return element("section", { class: "publish", "aria-label": "Publishing" }, heading, body);
}

/** False if the user backs out. A stored station that has the fit's record is left as it is. */
async function storeWithRecord(station, record) {
  const stored = await orNull(ask(stationPath(station.id)));
  if (stored && isSame(stored.record, record)) return true;
  const document = { ...asDocument(station), record };
  if (!(await putStation(document))) return false;
  const hasLaterEdits = isEdited(station) && !isSame(recordOf(station, { lenient: true }), record);
  await settle(hasLaterEdits ? [] : [[station, document]]);
  return true;
}

/** Only for a fit whose station is known: a stored one, or the one that this tab fitted. */
export function adoptButton(fit, { ownStations }) {
  async function adopt() {
    const [own] = ownStations();
    const id = fit.station_id ?? own.id;
    const path = `${stationPath(id)}/adopted-fit`;
    const shown = await orNull(ask(path));
    const text =
      "A fit was already chosen or published for this station. This one takes its place.";
    const isTaken = shown?.marked && shown.fit_id !== fit.id;
    if (isTaken && !(await decide("Replace the map's fit?", text, { yes: "Show this fit" })))
      return;
    if (!fit.station_id && !(await storeWithRecord(own, fit.record))) return;
    await call(path, { method: "PUT", json: { fit_id: fit.id } });
    await go(address("map", id));
  }

  const label = fit.station_id ? "Show this fit on the map" : "Store the station and map this fit";
  return (!!fit.station_id || ownStations().length > 0) && actionButton(label, adopt);
}

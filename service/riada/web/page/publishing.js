// From a result to the map: stores what was fitted, and leads on to its changes.

import { ask, call, orNull } from "./api.js";
import { decide } from "./dialog.js";
import { element, paragraph, replace } from "./dom.js";
import { messageOf } from "./faults.js";
import { resultPath } from "./jobs.js";
import { floodsOfRow, layerRow } from "./layer.js";
import { sentences, withUnits } from "./names.js";
import { counted, exactly } from "./numbers.js";
import { link } from "./parts.js";
import { publicationPath, standing } from "./publication.js";
import { barred, buttonUnless, caller, notToApprove, UNAPPROVED } from "./roles.js";
import { address, go } from "./router.js";
import { stationPath } from "./stations.js";
import { store } from "./storing.js";
import { table } from "./table.js";

/**
 * `content` is asked for whenever the result comes into view, since the store may have changed.
 * It is given the way to ask for it again.
 */
function live(content) {
  const fault = (error) => element("p", { class: "error" }, messageOf(error));
  const onshown = async () => replace(frame, await content(onshown).catch(fault));
  const frame = element("div", { class: "live decision", onshown });
  return frame;
}

/** `id` is that of a batch's job, or of a region. */
export function publishPanel(id, { unstored }) {
  async function review() {
    if (await store(unstored())) await go(address("publications", id));
  }

  async function content() {
    const [publication, me] = await Promise.all([orNull(ask(publicationPath(id))), caller()]);
    if (publication)
      return paragraph(
        `${standing(publication)}. `,
        link("Open the publication", "publications", id),
      );
    const count = unstored().length;
    const words = sentences(
      "See what these floods would change on the map, and then publish them.",
      count && `This first stores ${counted(count, "station")}, exactly as fitted.`,
    );
    const reason =
      count > 0 &&
      me.role !== "write" &&
      "Your role may not store stations. Have a colleague store them, and fit them again.";
    return [paragraph(words), buttonUnless(reason, "Review and publish", review, "primary")];
  }

  return element(
    "section",
    { class: "publish", "aria-label": "Publishing" },
    element("h3", {}, "The map"),
    live(content),
  );
}

/** What to do about a fit whose station has another record by now. */
export const staleNote = (fit) =>
  !!fit.station_id &&
  live(async () => {
    const { stale } = await ask(resultPath("fit", fit.id));
    if (!stale) return null;
    const row = await layerRow(fit.station_id);
    const wayOut =
      row?.fit_id === fit.id && row.publication_id
        ? link("Open the publication", "publications", row.publication_id)
        : link("Open the station", "stations", fit.station_id);
    return element("div", { class: "warnings" }, `⚠ ${messageOf(stale)} `, wayOut);
  });

/** False if the user backs out. A trial fit gives way unasked. */
async function mayReplace(id, fit) {
  const row = await layerRow(id);
  if (!row?.marked || row.fit_id === fit.id) return true;
  const before = new Map(floodsOfRow(row).map(({ years, value }) => [years, value]));
  const after = new Map(fit.quantiles.map((own) => [own.return_period, own.value]));
  const periods = [...new Set([...before.keys(), ...after.keys()])].sort((a, b) => a - b);
  const column = (heading, own) => ({ heading, cell: (years) => own.get(years), absent: "none" });
  const columns = [
    { heading: "Years", cell: (years) => years, format: exactly },
    column(withUnits("Now", row.units), before),
    column(withUnits("This fit", fit.units), after),
  ];
  const content = [
    paragraph("A fit was already chosen or published for this station."),
    table("Changes to the floods", columns, periods, { tall: true }),
  ];
  return decide("Replace the map's fit?", content, { yes: "Show this fit" });
}

/** Only for a fit whose station is known: a stored one, or the one that this tab fitted. */
export function adoptButtons(fit, { ownStations, unstored }) {
  const id = fit.station_id ?? ownStations()[0]?.id;

  async function adopt() {
    if (!(await mayReplace(id, fit)) || !(await store(unstored()))) return;
    await call(`${stationPath(id)}/adopted-fit`, { method: "PUT", json: { fit_id: fit.id } });
    await go(address("map", id));
  }

  async function withApproval(me, label, drawAgain) {
    if (!fit.station_id)
      return buttonUnless("It needs approval. Store the station, and fit it again.", label);
    const [last] = (await ask(`v1/register?id=${fit.id}&limit=1`)).items;
    if (last?.action === "approved")
      return [
        paragraph(`Approved by ${last.made_by}.`),
        buttonUnless(barred(me, "map it"), label, adopt),
      ];
    // Only the list says who made a fit.
    const { items } = await ask(`v1/fits?${new URLSearchParams({ station_id: id, limit: 1000 })}`);
    const author = items.find((own) => own.id === fit.id)?.made_by;
    async function approve() {
      await call(`${resultPath("fit", fit.id)}/approvals`, { method: "POST" });
      await drawAgain();
      frame.querySelector("button").focus();
    }
    return [
      buttonUnless(notToApprove(me, author), "Approve", approve),
      buttonUnless(UNAPPROVED, label),
    ];
  }

  async function content(drawAgain) {
    const [me, row] = await Promise.all([caller(), layerRow(id)]);
    if (row?.marked && row.fit_id === fit.id)
      return paragraph("This fit is in force. ", link("See it on the map", "map", id));
    const label = fit.station_id
      ? "Show this fit on the map"
      : "Store the station and map this fit";
    return me.needs_approval
      ? withApproval(me, label, drawAgain)
      : buttonUnless(false, label, adopt);
  }

  const frame = !!id && live(content);
  return frame;
}

// A plot drawn by the service, with a choice of views and its downloads.

import { fetchBlob } from "./api.js";
import { element, offer, replace } from "./dom.js";
import { downloadButton, fileStem } from "./downloads.js";

const SCALES = [
  ["auto", "Automatic scale"],
  ["linear", "Linear scale"],
  ["log", "Log scale"],
];

/** A view has a `title`, the `path` of what is drawn, and perhaps `query`, `json` and `hasScale`. */
export function plotFigure(stem, views, kind = "") {
  const smallButton = (text, onclick) =>
    element("button", { type: "button", class: "small", onclick }, text);
  const frame = element("div", { class: "frame" });
  const saving = element("div", { class: "buttons" });
  const tabs = views.map((view) => smallButton(view.title, () => show(view)));
  const scale = offer(
    element("select", { "aria-label": "Flow axis", onchange: () => show(shown.view) }),
    SCALES,
  );
  const enlarge = smallButton("Enlarge", () =>
    enlarge.setAttribute("aria-pressed", enlarge.ariaPressed !== "true"),
  );
  enlarge.classList.add("enlarge");
  let shown = null;

  async function show(view) {
    const mine = (shown = { view });
    const query = new URLSearchParams({
      ...view.query,
      ...(view.hasScale && { scale: scale.value }),
    });
    const image = (format) =>
      fetchBlob(`${view.path}/plot.${format}?${query}`, { json: view.json });
    const name = fileStem(stem, view.title.toLowerCase());
    const saver = (format) =>
      downloadButton(
        `Plot (${format.toUpperCase()})`,
        `${name}.${format}`,
        () => image(format),
        "small",
      );
    tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", views[index] === view));
    replace(saving, saver("svg"), saver("png"), enlarge);
    replace(frame, element("p", { class: "muted" }, "Drawing…"));
    const content = await image("svg").then(
      (blob) => element("img", { src: URL.createObjectURL(blob), alt: view.title }),
      (error) => element("p", { class: "error" }, `The plot could not be drawn. ${error.message}`),
    );
    if (shown === mine) replace(frame, content);
  }

  show(views[0]);
  const controls = element(
    "div",
    { class: "buttons" },
    views.length > 1 && tabs,
    views[0].hasScale === true && scale,
  );
  return element("figure", { class: kind }, controls, frame, saving);
}

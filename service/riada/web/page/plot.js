// A plot drawn by the service, with a choice of views and its downloads.

import { fetchBlob } from "./api.js";
import { element, replace } from "./dom.js";
import { downloadButton, fileStem } from "./downloads.js";

/** A view has a `title`, a `path` function of the image format, and perhaps a `json` body. */
export function plotFigure(stem, views, kind = "") {
  const frame = element("div", { class: "frame" });
  const saving = element("div", { class: "buttons" });
  const tabs = views.map((view) =>
    element("button", { type: "button", class: "small", onclick: () => show(view) }, view.title),
  );
  let wanted = null;

  async function show(view) {
    wanted = view;
    tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", views[index] === view));
    const image = (format) => fetchBlob(view.path(format), { json: view.json });
    const name = fileStem(stem, view.title.toLowerCase());
    replace(saving, ["svg", "png"].map((format) =>
      downloadButton(`Plot (${format.toUpperCase()})`, `${name}.${format}`, () => image(format), "small"),
    ));
    if (!frame.querySelector("img")) replace(frame, element("p", { class: "muted" }, "Drawing…"));
    const content = await image("svg").then(
      (blob) => element("img", { src: URL.createObjectURL(blob), alt: view.title }),
      (error) => element("p", { class: "error" }, `The plot could not be drawn. ${error.message}`),
    );
    if (wanted === view) replace(frame, content);
  }

  show(views[0]);
  return element("figure", { class: kind }, views.length > 1 && element("div", { class: "buttons" }, tabs), frame, saving);
}

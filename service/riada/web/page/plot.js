// A plot drawn by the service, with a choice of views and its downloads.

import { fetchBlob } from "./api.js";
import { element, offer, replace } from "./dom.js";
import { fileButton, fileStem } from "./downloads.js";
import { messageOf } from "./faults.js";
import { buttonBar, smallButton } from "./parts.js";

// By their names in the query: a label, and the choices.
const AXES = {
  scale: ["Flow axis", { auto: "Automatic scale", linear: "Linear scale", log: "Log scale" }],
  paper: [
    "Probability paper",
    { auto: "Automatic paper", gumbel: "Gumbel paper", normal: "Normal paper" },
  ],
};

/** Of the result at `path`. A view has a `title`, and perhaps a `query` and `axes` to choose. */
export function plotFigure(stem, path, views, kind = "") {
  const frame = element("div", { class: "frame" });
  const saving = buttonBar();
  const tabs = views.map((view) => smallButton(view.title, () => show(view)));
  const selects = Object.entries(AXES).map(([axis, [label, choices]]) => {
    const select = element("select", { "aria-label": label, onchange: () => show(shown.view) });
    return [axis, offer(select, Object.entries(choices))];
  });
  const enlarge = smallButton("Enlarge", () =>
    enlarge.setAttribute("aria-pressed", enlarge.ariaPressed !== "true"),
  );
  enlarge.classList.add("enlarge");
  let shown = null;

  async function show(view) {
    const mine = (shown = { view });
    const query = new URLSearchParams(view.query);
    for (const [axis, select] of selects) {
      select.hidden = !view.axes?.includes(axis);
      if (!select.hidden) query.set(axis, select.value);
    }
    const pathOf = (format) => `${path}/plot.${format}?${query}`;
    const name = fileStem(stem, view.title.toLowerCase());
    const saver = (format) =>
      fileButton(`Plot (${format.toUpperCase()})`, `${name}.${format}`, pathOf(format), "small");
    tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", views[index] === view));
    replace(saving, saver("svg"), saver("png"), enlarge);
    replace(frame, element("p", { class: "muted" }, "Drawing…"));
    const content = await fetchBlob(pathOf("svg")).then(
      (blob) => element("img", { src: URL.createObjectURL(blob), alt: view.title }),
      (error) =>
        element("p", { class: "error" }, `The plot could not be drawn. ${messageOf(error)}`),
    );
    if (shown === mine) replace(frame, content);
  }

  show(views[0]);
  const controls = views.length > 1 && buttonBar(tabs);
  const axes = selects.map(([, select]) => select);
  return element("figure", { class: kind }, controls, frame, buttonBar(axes, saving));
}

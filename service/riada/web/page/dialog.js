// A question that must be answered before stored work is overwritten.

import { byId, element, replace } from "./dom.js";

const dialog = byId("question");

/** Resolves to the key of the chosen answer, or to "" if the user backs out. */
export function decide(title, text, answers) {
  const button = (value, label, autofocus) =>
    element("button", { type: "button", autofocus, onclick: () => dialog.close(value) }, label);
  replace(
    dialog,
    element("h2", { id: "question-title" }, title),
    element("p", {}, text),
    element(
      "div",
      { class: "buttons" },
      Object.entries(answers).map(([value, label]) => button(value, label)),
      button("", "Cancel", true),
    ),
  );
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }),
  );
}

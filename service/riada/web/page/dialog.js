// A question that must be answered before stored work is overwritten.

import { button, byId, element, paragraph, replace } from "./dom.js";
import { buttonBar } from "./parts.js";

const dialog = byId("question");

/** `content` is a text or elements. Resolves to the chosen answer's key, or to "" for `wayOut`. */
export function decide(title, content, answers, wayOut = "Cancel") {
  const choice = ([value, label]) =>
    button(label, () => dialog.close(value), { autofocus: !value });
  replace(
    dialog,
    element("h2", { id: "question-title" }, title),
    typeof content === "string" ? paragraph(content) : content,
    buttonBar(Object.entries({ ...answers, "": wayOut }).map(choice)),
  );
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }),
  );
}

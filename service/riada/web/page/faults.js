// Puts each error beside the field that it is about.

import { element } from "./dom.js";

let count = 0;

/** Of a warning or a fault, whose `message` names options as the API spells them. */
export const messageOf = ({ message, wordings }) => wordings?.plain ?? message;

export function markFault(input, message) {
  const note = element("p", { class: "error", id: `fault-${++count}`, role: "alert" }, message);
  input.closest(".field, .row").append(note);
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", note.id);
  for (let part = input; part; part = part.parentElement)
    if (part.matches("details")) part.open = true;
}

export function clearFaults(scope) {
  for (const note of scope.querySelectorAll(".error[role=alert]")) {
    if (note.id.startsWith("fault-")) note.remove();
    else note.hidden = true;
  }
  for (const input of scope.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

/** What is about no field of `scope` goes to the paragraph `elsewhere`. */
export function showFaults(error, scope, elsewhere) {
  if (!error.faults) console.error(error);
  const unplaced = [];
  const marked = [];
  for (const fault of error.faults ?? [{ message: `The page failed: ${error.message}` }]) {
    const input = fault.input ?? inputFor(fault.field ?? "", scope);
    if (input) {
      markFault(input, messageOf(fault));
      marked.push(input);
    } else unplaced.push(messageOf(fault));
  }
  elsewhere.textContent = unplaced.join(" ");
  elsewhere.hidden = !unplaced.length;
  const [first] = marked;
  (first?.querySelector("input") ?? first)?.focus();
  (first?.closest(".field, .row") ?? elsewhere).scrollIntoView({ block: "nearest" });
}

/** The input of that path, or of a list that holds it, or else the first one under it. */
function inputFor(field, scope) {
  const pathOf = (input) => input.dataset.field ?? input.name;
  const shown = [...scope.querySelectorAll("[name], [data-field]")].filter(
    (input) => !input.closest("[hidden]"),
  );
  return (
    shown.find((input) => `${field}.`.startsWith(`${pathOf(input)}.`)) ??
    shown.find((input) => input.name?.startsWith(`${field}.`))
  );
}

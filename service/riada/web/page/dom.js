// Elements are built from nodes and never from HTML, so that a user's text stays text.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export const paragraph = (...content) => element("p", {}, content);

export const button = (label, onclick, attributes) =>
  element("button", { type: "button", ...attributes, onclick }, label);

export function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function replace(parent, ...children) {
  parent.replaceChildren();
  filled(parent, {}, children);
}

/** Choices are [value, label]. The choice stays where it is still on offer. */
export function offer(select, choices) {
  const chosen = select.value;
  const options = choices.map(([value, label]) => element("option", { value }, label));
  replace(select, options);
  if (choices.some(([value]) => value === chosen)) select.value = chosen;
  return select;
}

/** Whether a part's `data-when` names one of the `active` states. */
export const isActive = (part, active) =>
  part.dataset.when?.split(" ").some((state) => active.includes(state)) ?? true;

export function showActive(form, active) {
  for (const part of form.querySelectorAll("[data-when]")) {
    part.hidden = !isActive(part, active);
    if (part.matches("option")) part.disabled = part.hidden;
  }
}

const isShown = (value) => value !== null && value !== undefined && value !== false;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice("on".length), value);
    else if (isShown(value)) node.setAttribute(name, value === true ? "" : value);
  }
  for (const child of children.flat(Infinity).filter(isShown)) node.append(child);
  return node;
}

// Elements are built from nodes and never from HTML, so that a user's text stays text.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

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
  replace(
    select,
    choices.map(([value, label]) => element("option", { value }, label)),
  );
  if (choices.some(([value]) => value === chosen)) select.value = chosen;
  return select;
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

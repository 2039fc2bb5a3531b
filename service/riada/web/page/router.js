// The page's addresses, such as #/fits/ID. Each has a handler that shows it.

import { byId } from "./dom.js";
import { messageOf } from "./faults.js";

const handlers = new Map();
let visit = new AbortController();

export const address = (...parts) => `#/${parts.map(encodeURIComponent).join("/")}`;
export const currentAddress = () => location.hash || address();

/** `handler` is given a signal that the user has moved on, and the rest of the address. */
export const route = (name, handler) => handlers.set(name, handler);

/** Ends whatever the last address was waiting for. */
export function newVisit() {
  visit.abort();
  visit = new AbortController();
  return visit.signal;
}

export function setAddress(wanted) {
  if (wanted !== currentAddress()) history.pushState(null, "", wanted);
}

export function go(wanted) {
  setAddress(wanted);
  return follow();
}

/** Shows only these parts of the page, under the tab of the first. */
export function show(title, ...parts) {
  for (const part of document.querySelectorAll("[data-part]"))
    part.hidden = !parts.includes(part.id);
  document.title = title ? `${title} | Riada` : "Riada: design floods";
  for (const tab of document.querySelectorAll("[data-screen]")) {
    tab.ariaCurrent = tab.dataset.screen === parts[0] ? "page" : null;
    if (tab.ariaCurrent && parts[0] === "workbench") tab.href = currentAddress();
  }
}

export function showTrouble(message, ...parts) {
  show("", ...parts, "route-error");
  byId("route-error").firstElementChild.textContent = message;
}

export async function follow() {
  const signal = newVisit();
  try {
    const [name, ...rest] = currentAddress().slice(2).split("/").map(decodeURIComponent);
    if (!handlers.has(name)) return showTrouble("The page has no such address.");
    await handlers.get(name)(signal, ...rest);
  } catch (error) {
    if (signal.aborted) return;
    const isLost = error.status === 404 || error instanceof URIError;
    showTrouble(
      isLost
        ? "Nothing is stored at this address. It may have been deleted, or the address cut short."
        : messageOf(error),
    );
  }
}

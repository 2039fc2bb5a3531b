// The API key: asked for when the service wants one, and kept for this tab only.

import { byId } from "./dom.js";
import { clearFaults, markFault } from "./faults.js";

const form = byId("key-form");
const input = byId("key");
const toggle = byId("key-toggle");
const STORED_AS = `riada-key:${location.pathname}`;

let key = storage()?.getItem(STORED_AS) ?? "";
let waiting = [];

// Not Authorization, which a proxy in front may use for its own login.
export const keyHeaders = () => (key ? { "X-API-Key": key } : {});

/** Resolves once the user has given a key. */
export function askForKey(reason) {
  show(true);
  complain(reason);
  return new Promise((resolve) => waiting.push(resolve));
}

function storage() {
  try {
    return sessionStorage;
  } catch {
    return null; // The browser is set to keep no site data.
  }
}

function show(isOpen) {
  form.hidden = !isOpen;
  toggle.setAttribute("aria-expanded", isOpen);
  (isOpen ? input : toggle).focus();
}

function complain(message) {
  clearFaults(form);
  markFault(input, message);
}

toggle.addEventListener("click", () => show(form.hidden));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!/^[!-~]*$/.test(input.value.trim())) return complain("A key has no spaces or accents.");
  key = input.value.trim();
  storage()?.setItem(STORED_AS, key);
  input.value = "";
  clearFaults(form);
  show(false);
  for (const resume of waiting) resume();
  waiting = [];
});

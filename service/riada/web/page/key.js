// The API key: asked for when the service wants one, and kept for this tab only.

import { byId } from "./dom.js";
import { clearFaults, markFault } from "./faults.js";
import { recall, remember } from "./memory.js";

const form = byId("key-form");
const input = byId("key");
const toggle = byId("key-toggle");

let key = recall("key") ?? "";
let waiting = [];
let cameFrom = toggle;

// Not Authorization, which a proxy in front may use for its own login.
export const keyHeaders = () => (key ? { "X-API-Key": key } : {});

/** Resolves to whether the user gave a key. */
export function askForKey(reason) {
  show(true);
  complain(reason);
  return new Promise((resolve) => waiting.push(resolve));
}

function show(isOpen) {
  if (form.hidden) cameFrom = document.activeElement;
  form.hidden = !isOpen;
  toggle.setAttribute("aria-expanded", isOpen);
  (isOpen ? input : cameFrom).focus();
}

function complain(message) {
  clearFaults(form);
  markFault(input, message);
}

function close(hasKey) {
  input.value = "";
  clearFaults(form);
  show(false);
  for (const resume of waiting) resume(hasKey);
  waiting = [];
}

toggle.addEventListener("click", () => (form.hidden ? show(true) : close(false)));
byId("no-key").addEventListener("click", () => close(false));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!/^[!-~]*$/.test(input.value.trim())) return complain("A key has no spaces or accents.");
  key = input.value.trim();
  remember("key", key);
  close(true);
});

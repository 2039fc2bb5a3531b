// Who the user is: an API key or a sign-in, asked for when the service wants one, and kept for this
// tab only.

import { byId } from "./dom.js";
import { clearFaults, markFault } from "./faults.js";
import { recall, remember } from "./memory.js";
import * as account from "./sign-in.js";

const KEY_TROUBLES = {
  missing_key: "This service needs an API key.",
  invalid_key: "The service does not know this key.",
  read_only_key:
    "This key may only read: it opens the map and saved work. Anything else needs another key.",
  analysis_only_key:
    "This key may run analyses, but not store stations, change the map or stop others' jobs. " +
    "That needs a key that may write.",
};
const ACCOUNT_TROUBLES = {
  missing_key: "Sign in, or give an API key.",
  invalid_key: "The provider gave a token that the service cannot read. It must be a JWT.",
  token_expired: "Your sign-in has expired. Sign in again: your place and your work are kept.",
  read_only_key: "Your account may only read: it opens the map and saved work.",
  analysis_only_key:
    "Your account may run analyses, but not store stations, change the map or stop others' jobs.",
};
// The service's own words say best what is wrong with these.
const TOKEN_TROUBLES = ["invalid_token", "token_expired", "no_role"];
const ROLES = { read: "may read", analysis: "may run analyses", write: "may write" };

const form = byId("key-form");
const input = byId("key");
const toggle = byId("key-toggle");
const signing = byId("signing");
const offer = byId("sign-in-offer");

let key = recall("key") ?? "";
let waiting = [];
let cameFrom = toggle;
let failedSignIn = null;

const credential = () => account.accessToken() ?? key;
const isAboutAccount = () => !!account.accessToken() || (!key && !offer.hidden);

// Not Authorization, which a proxy in front may use for its own login.
export const keyHeaders = () => (credential() ? { "X-API-Key": credential() } : {});

/** Resolves once it is known who the user is, and how they may say so. */
export const settled = Promise.all([account.isOffered(), account.arrival]).then(
  ([isOffered, failure]) => {
    offer.hidden = !isOffered;
    failedSignIn = failure;
    if (account.accessToken()) keepKey("");
    if (failure) askForKey(failure);
    showCaller();
  },
);

/** What to say of a refusal that another key or sign-in would mend. Nothing for any other. */
export function troubleOf({ code, message }) {
  if (code === "missing_key" && failedSignIn) return failedSignIn;
  const troubles = isAboutAccount() ? ACCOUNT_TROUBLES : KEY_TROUBLES;
  return troubles[code] ?? (TOKEN_TROUBLES.includes(code) && message);
}

/** Resolves to whether the expired token in these `headers` has been replaced. */
export async function renewed(headers) {
  const isRenewed = await account.renew(headers["X-API-Key"]);
  showCaller();
  return isRenewed;
}

/** Resolves to whether the user gave a key. Signing in leaves the page, and comes back to it. */
export function askForKey(reason) {
  const control = isAboutAccount() ? byId("sign-in") : input;
  show(true, control);
  complain(reason, control);
  return new Promise((resolve) => waiting.push(resolve));
}

async function showCaller() {
  signing.hidden = offer.hidden;
  signing.textContent = account.accessToken() ? "Sign out" : "Sign in";
  const sent = credential();
  const asking = sent && fetch("v1/me", { headers: keyHeaders() }).then((answer) => answer.json());
  const { name, role } = await Promise.resolve(asking).catch(() => ({}));
  if (sent !== credential()) return;
  const label = byId("caller");
  label.hidden = !role;
  label.textContent = role ? `${account.displayName() ?? name} (${ROLES[role]})` : "";
  label.title = role ? `The register knows you as ${name}` : "";
}

function signIn() {
  account.signIn().catch((error) => {
    show(true, byId("sign-in"));
    complain(error.message, byId("sign-in"));
  });
}

function show(isOpen, control = input) {
  if (form.hidden) cameFrom = document.activeElement;
  form.hidden = !isOpen;
  toggle.setAttribute("aria-expanded", isOpen);
  (isOpen ? control : cameFrom).focus();
}

function complain(message, control = input) {
  clearFaults(form);
  markFault(control, message);
}

function keepKey(given) {
  key = given;
  remember("key", key);
}

function close(hasKey) {
  input.value = "";
  clearFaults(form);
  show(false);
  for (const resume of waiting) resume(hasKey);
  waiting = [];
}

toggle.addEventListener("click", () => (form.hidden ? show(true) : close(false)));
signing.addEventListener("click", () => (account.accessToken() ? account.signOut() : signIn()));
byId("sign-in").addEventListener("click", signIn);
byId("no-key").addEventListener("click", () => close(false));
form.addEventListener("submit", () => {
  if (!/^[!-~]*$/.test(input.value.trim())) return complain("A key has no spaces or accents.");
  keepKey(input.value.trim());
  account.forgetTokens();
  showCaller();
  close(true);
});

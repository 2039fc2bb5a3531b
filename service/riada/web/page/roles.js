// Buttons that say why the caller may not press them.

import { ask } from "./api.js";
import { button, byId, element } from "./dom.js";
import { actionButton, buttonBar } from "./parts.js";
import { follow } from "./router.js";

let count = 0;

/** Their `name` and `role`, and whether publishing `needs_approval`. */
export const caller = () => ask("v1/me");

/** Why they may not do what takes one of `roles`, or false. */
export const barred = ({ role }, doing, roles = ["write"]) =>
  !roles.includes(role) &&
  `Your role may only ${role === "read" ? "read" : "run analyses"}. ` +
    `To ${doing}, send this page's address to a colleague who may write.`;

export const notToApprove = (me, author) =>
  barred(me, "approve it") ||
  (author === me.name &&
    "You made this result, so another person must approve it. Send them this page's address.");

export const UNAPPROVED = "It needs a second person's approval first.";

/** It stays within the keyboard's reach, so that its reason is read out. */
export function buttonUnless(reason, label, act, kind) {
  if (!reason) return buttonBar(actionButton(label, act, kind));
  const id = `reason-${++count}`;
  const attributes = { class: "barred", "aria-disabled": "true", "aria-describedby": id };
  return buttonBar(
    button(label, null, attributes),
    element("span", { id, class: "muted reason" }, reason),
  );
}

// Another key may have another role.
byId("key-form").addEventListener("submit", () => {
  if (document.querySelector("main > :not([hidden]) .barred")) follow();
});

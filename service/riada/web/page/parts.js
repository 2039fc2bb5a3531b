// Small pieces that many views show.

import { button, element } from "./dom.js";
import { messageOf } from "./faults.js";
import { counted } from "./numbers.js";
import { address } from "./router.js";

export const link = (text, ...parts) => element("a", { href: address(...parts) }, text);

export const buttonBar = (...content) => element("div", { class: "buttons" }, content);

/** `spoken` tells it from others with the same label. */
export const smallButton = (label, onclick, spoken) =>
  button(label, onclick, { class: "small", "aria-label": spoken });

export const tickBox = (label, attributes) =>
  element("label", {}, element("input", { type: "checkbox", ...attributes }), label);

export function warningBox(warnings, about = "") {
  if (!warnings.length) return null;
  const isLong = warnings.length > 6;
  const item = (warning) => element("li", { class: warning.severity }, messageOf(warning));
  return element(
    "div",
    { class: isLong ? "warnings many" : "warnings" },
    element("strong", {}, `⚠ ${counted(warnings.length, "warning")} ${about}`),
    element("ul", { tabindex: isLong && 0 }, warnings.map(item)),
  );
}

/** Facts with no value are left out. */
export function factItems(facts) {
  return Object.entries(facts).map(
    ([term, value]) =>
      !!value && element("div", {}, element("dt", {}, term), element("dd", {}, value)),
  );
}

export const factList = (facts) => element("dl", { class: "facts" }, factItems(facts));

/** Marks a year that was estimated from a neighbour. */
export const addedTag = () => element("span", { class: "tag added" }, "Added");

export const folded = (title, ...content) =>
  element("details", {}, element("summary", {}, title), content);

/** For what is costly to draw. */
export function foldedUntilAsked(title, draw) {
  const details = folded(title);
  details.addEventListener("toggle", () => details.append(draw()), { once: true });
  return details;
}

/** It cannot be pressed again while `act` is under way, and says beside itself what went wrong. */
export function actionButton(label, act, kind = "") {
  const failure = element("span", { class: "error", role: "status", hidden: true });
  const control = button(label, onclick, { class: kind });
  async function onclick() {
    if (control.ariaDisabled) return;
    control.ariaDisabled = failure.hidden = true;
    try {
      await act();
    } catch (error) {
      failure.textContent = messageOf(error);
      failure.hidden = false;
    }
    control.ariaDisabled = null;
  }
  return [control, failure];
}

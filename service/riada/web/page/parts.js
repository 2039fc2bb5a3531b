// Small pieces that many views show.

import { element } from "./dom.js";
import { counted } from "./numbers.js";

export function warningBox(warnings, about = "") {
  if (!warnings.length) return null;
  const isLong = warnings.length > 6;
  return element(
    "div",
    { class: isLong ? "warnings many" : "warnings" },
    element("strong", {}, `⚠ ${counted(warnings.length, "warning")} ${about}`),
    element(
      "ul",
      { tabindex: isLong && 0 },
      warnings.map(({ message }) => element("li", {}, message)),
    ),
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

export const folded = (title, ...content) =>
  element("details", {}, element("summary", {}, title), content);

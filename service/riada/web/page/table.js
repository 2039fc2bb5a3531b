// Tables of results. A number that the service could not compute is shown in words.

import { element } from "./dom.js";
import { figure } from "./numbers.js";

/**
 * A column has a `heading`, a `cell` function, and perhaps a `format` for its numbers, the text
 * for an `absent` one, and a `style`: "words", "leading", or "minor" to leave it out on phones.
 * `notes` gives a row's warnings.
 */
export function table(caption, columns, rows, { tall = false, notes = () => [], footnote } = {}) {
  const shown = columns.filter(Boolean);
  const head = shown.map(({ heading, style, order }) =>
    element("th", { scope: "col", class: style, "aria-sort": order }, heading),
  );
  const body = rows.map((row) => {
    const remarks = notes(row).map((message) => element("p", {}, `⚠ ${message}`));
    const isNoted = remarks.length > 0;
    return [
      element(
        "tr",
        { class: isNoted && "noted" },
        shown.map((column, index) => cell(column, row, index === 0)),
      ),
      isNoted &&
        element("tr", { class: "note" }, element("td", { colspan: shown.length }, remarks)),
    ];
  });
  const grid = element(
    "table",
    {},
    element("caption", {}, caption),
    element("thead", {}, element("tr", {}, head)),
    element("tbody", {}, body),
  );
  const frame = element("div", { class: tall ? "scroll tall" : "scroll" }, grid);
  return element("div", { class: "table" }, frame, !!footnote && element("small", {}, footnote));
}

function cell({ cell: valueOf, format = figure, absent = "unknown", style }, row, isHeading) {
  const value = valueOf(row) ?? element("span", { class: "absent" }, absent);
  const attributes = { scope: isHeading && "row", class: style };
  return element(
    isHeading ? "th" : "td",
    attributes,
    typeof value === "number" ? format(value) : value,
  );
}

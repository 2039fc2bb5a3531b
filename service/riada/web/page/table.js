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
    const cells = shown.map((column, index) => cell(column, row, index === 0));
    return [
      element("tr", { class: isNoted && "noted" }, cells),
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

/** Blank in the rows that lack that field. */
export function numberColumn(heading, name, format, style) {
  return { heading, cell: (row) => row[name] ?? "", format, style };
}

export function textColumn(heading, cell, style = "") {
  return { heading, cell, style: `words ${style}` };
}

function cell({ cell: valueOf, format = figure, absent = "unknown", style }, row, isHeading) {
  const value = valueOf(row) ?? element("span", { class: "absent" }, absent);
  const content = typeof value === "number" ? format(value) : value;
  return element(isHeading ? "th" : "td", { scope: isHeading && "row", class: style }, content);
}

// A long table that can be sorted by any column, and filtered.

import { button, element, offer, replace } from "./dom.js";
import { matcher } from "./names.js";
import { exactly } from "./numbers.js";
import { buttonBar, smallButton } from "./parts.js";
import { table } from "./table.js";

const ROWS_AT_A_TIME = 600;
const inNaturalOrder = new Intl.Collator("en", { numeric: true }).compare;

/**
 * As `table`, but a column whose cells are not plain has a `key` to sort by. The filter looks in
 * `textOf` a row, and `groups` names tests that narrow the rows.
 */
export function sortedTable(caption, columns, rows, { textOf, groups = {}, ...options }) {
  const filter = element("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": `Filter: ${caption}`,
    oninput: draw,
  });
  const group = offer(element("select", { "aria-label": "Rows to show", onchange: draw }), [
    ["", "All"],
    ...Object.keys(groups).map((name) => [name, name]),
  ]);
  const count = element("span", { class: "muted", role: "status" });
  const frame = element("div");
  const more = smallButton("Show more rows", showMore);
  let sorting = null;
  let most = ROWS_AT_A_TIME;

  function showMore() {
    most *= 4;
    const { scrollTop } = frame.querySelector(".scroll");
    draw();
    frame.querySelector(".scroll").scrollTop = scrollTop;
  }

  function sortBy(column) {
    sorting = { column, sign: sorting?.column === column ? -sorting.sign : 1 };
    draw();
    frame.querySelector("[aria-sort] button").focus();
  }

  function headed(column) {
    const heading = button(column.heading, () => sortBy(column), { class: "sort" });
    const order = sorting?.column === column && (sorting.sign > 0 ? "ascending" : "descending");
    return { ...column, heading, order };
  }

  function draw() {
    const matches = matcher(filter.value);
    const found = rows.filter(
      (row) => (groups[group.value]?.(row) ?? true) && matches(textOf(row)),
    );
    const shown = (sorting ? sorted(found, sorting) : found).slice(0, most);
    count.textContent = `${exactly(shown.length)} of ${exactly(rows.length)} shown`;
    more.hidden = shown.length === found.length;
    const headings = columns.filter(Boolean).map(headed);
    replace(frame, table(caption, headings, shown, { tall: true, ...options }));
  }

  draw();
  const controls = [filter, group.length > 1 && group, count];
  return element("div", { class: "sorted" }, buttonBar(controls), frame, more);
}

/** Empty cells come last either way. */
function sorted(rows, { column, sign }) {
  const keyed = rows.map((row) => [(column.key ?? column.cell)(row) ?? "", row]);
  const order = ([a], [b]) =>
    (a === "") - (b === "") || sign * (typeof a === "number" ? a - b : inNaturalOrder(a, b));
  return keyed.sort(order).map(([, row]) => row);
}

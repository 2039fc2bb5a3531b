// A choice of sheets, and of a meaning above each column. They only fill in the options' fields.

import { byId, element, offer, paragraph, replace } from "./dom.js";
import { tickBox } from "./parts.js";
import { table, textColumn } from "./table.js";

const roleFields = [...byId("reading").querySelectorAll("[data-role]")];
const sheetField = byId("sheet");

// The mapping that the service found. It stands in for blank fields until the user chooses.
let found = {};
let followFields = () => {};

export const suggest = (mapping) => (found = { ...mapping });

export const isChosenOverTable = (option) =>
  [sheetField, ...roleFields].some(({ name }) => name === option);

/** The items of an option, unless the whole is one of the `known` names. */
function namesIn({ name, value }, known) {
  const text = value.trim() || String(found[name] ?? "");
  return known.includes(text) ? [text] : text.split(",").map((own) => own.trim());
}

/** For each column, the field that names it, if any does. */
function rolesIn({ columns, headings }) {
  const numbers = columns.map((_, index) => String(index + 1));
  const roles = columns.map(() => "");
  const typedLast = roleFields.toSorted((a, b) => !!a.value - !!b.value);
  for (const field of typedLast)
    for (const name of namesIn(field, headings).filter(Boolean)) {
      const names = [columns, headings, numbers].find((own) => own.includes(name));
      if (names) roles[names.indexOf(name)] = field.name;
    }
  return roles;
}

function write(roles, { columns }) {
  for (const field of roleFields) {
    field.value = columns.filter((_, index) => roles[index] === field.name).join(",");
    delete found[field.name];
  }
}

function roleSelect(heading) {
  const choices = roleFields.map(({ name, dataset }) => [name, dataset.role]);
  const select = element("select", { "aria-label": `Meaning of ${heading}` });
  return offer(select, [["", "Detect"], ...choices]);
}

function tableWithChoices(shown, caption) {
  const headings = shown.headings.map((own, index) => own || `column ${index + 1}`);
  const selects = headings.map((own, index) =>
    roleSelect(headings.filter((other) => other === own).length > 1 ? `${own} ${index + 1}` : own),
  );
  // Arrow keys pass through every meaning, and those passed must go back to their columns.
  let [changing, before] = [null, []];
  const show = (roles) => selects.forEach((select, index) => (select.value = roles[index]));
  followFields = () => {
    changing = null;
    show(rolesIn(shown));
  };
  function choose({ target }) {
    if (changing !== target) [changing, before] = [target, rolesIn(shown)];
    const isSingle = target.value && !("several" in byId(target.value).dataset);
    const roles = before.map((role) => (isSingle && role === target.value ? "" : role));
    roles[selects.indexOf(target)] = target.value;
    show(roles);
    write(roles, shown);
    sheetField.value ||= found.sheet ?? "";
  }
  for (const select of selects) select.addEventListener("change", choose);
  followFields();
  const columns = headings.map((heading, index) => ({
    heading: [selects[index], heading],
    cell: ([, cells]) => cells[index],
  }));
  const above = shown.above.map((line) => paragraph(line));
  return [
    element("div", { class: "above muted" }, above),
    table(caption, [textColumn("Line", ([line]) => line), ...columns], Object.entries(shown.rows)),
  ];
}

/** `tables` are those of a preview of the file of that `name`. */
export function columnChoice(tables, name) {
  const place = element("div");
  const isWide = (byId("layout").value || found.layout) === "wide";
  const note = isWide && paragraph("Unless you choose some, each column of flows is a station.");
  function draw(shown) {
    const caption = `The top of ${tables.length > 1 ? `sheet ${shown.sheet}` : name}`;
    replace(place, note, tableWithChoices(shown, caption));
  }
  const hasSheets = tables.length > 1 || (tables[0].sheet && sheetField.value);
  if (hasSheets) return [sheetChoice(tables, draw), place];
  draw(tables[0]);
  return place;
}

function sheetChoice(tables, draw) {
  const names = tables.map(({ sheet }) => sheet);
  const asked = namesIn(sheetField, names);
  const boxes = names.map((own) => tickBox(own, { checked: asked.includes(own.trim()) }));
  const ticked = () => names.filter((_, index) => boxes[index].control.checked);
  const looked = offer(
    element("select", { id: "preview-sheet", onchange: () => show(looked.value) }),
    names.map((own) => [own, own]),
  );
  function show(name) {
    looked.value = name;
    draw(tables[names.indexOf(name)]);
  }
  function onchange({ target }) {
    const [first, ...others] = ticked();
    sheetField.value = ticked().join(",");
    delete found.sheet;
    // The columns that were chosen for another sheet may not be in this one.
    const only = !others.length && tables[names.indexOf(first)];
    if (only && roleFields.some(({ value }) => value)) write(rolesIn(only), only);
    const own = names[boxes.indexOf(target.parentElement)];
    show(target.checked ? own : (first ?? own));
  }
  show(ticked()[0] ?? names[0]);
  const label = element("label", { for: looked.id }, "Look at sheet");
  const hint = element("small", {}, "(none ticked: all with flows)");
  return element(
    "div",
    { class: "fields" },
    element("div", { class: "field" }, label, looked),
    element(
      "fieldset",
      { class: "sheets", onchange },
      element("legend", {}, "Sheets to read ", hint),
      element("div", { class: "segments" }, boxes),
    ),
  );
}

for (const field of roleFields) field.addEventListener("input", () => followFields());

// The top of the file at hand, over which the user says how to read it.

import { ask, Refusal } from "./api.js";
import { columnChoice, isChosenOverTable, suggest } from "./column-choice.js";
import { byId, offer, replace } from "./dom.js";
import { clearFaults, messageOf, showFaults } from "./faults.js";
import { actionButton } from "./parts.js";

const TABLES = ["table", "xlsx", "xls"];
// Their fields stand just under the table.
const OF_ROWS = ["where", "prefer", "date_format", "skip_lines"];
// All that a preview depends on. A fault in another option must not stop it.
const OF_SPLITTING = ["encoding", "skip_lines"];

const form = byId("import-form");
const [preview, question, opener] = ["preview", "preview-question", "preview-opener"].map(byId);
const fileChoice = byId("preview-file");

// The files as they were last sent.
let files = [];
// The last `tables`, and the `key` of what they were asked with.
let last = null;
let visit = new AbortController();

function close() {
  visit.abort();
  preview.hidden = true;
  opener.hidden = false;
}

export function forgetPreview() {
  close();
  suggest({});
  [files, last] = [[], null];
  replace(fileChoice);
  for (const group of byId("reading").querySelectorAll("details")) group.open = false;
}

/** `sent` is the form that is about to be read. */
export function keepForPreview(sent) {
  files = sent.getAll("file");
  // Records are longer than their list of stations.
  const choices = files.map(({ name }, index) => [String(index), name]);
  offer(fileChoice, choices.toSorted(([a], [b]) => files[b].size - files[a].size));
  fileChoice.closest(".field").hidden = files.length < 2;
}

export function followReading({ format, mapping }) {
  close();
  suggest(mapping);
  opener.hidden = !TABLES.includes(format);
}

async function open() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  const file = files[fileChoice.value];
  if (!file) throw new Refusal([{ message: "Choose the file again." }]);
  const body = new FormData();
  for (const name of OF_SPLITTING) body.append(name, byId(name).value.trim());
  const key = JSON.stringify([fileChoice.value, ...body]);
  body.append("file", file);
  if (last?.key !== key) last = { key, ...(await ask("v1/imports/preview", { body, signal })) };
  if (!last.tables.length) throw new Refusal([{ message: `${file.name} has no table to show.` }]);
  replace(byId("preview-tables"), columnChoice(last.tables, file.name));
  [preview.hidden, opener.hidden, byId("reading").open] = [false, true, true];
}

/** False if the table cannot be shown, or would not help to answer. */
export async function askOverPreview({ faults = [] }, signal) {
  const helps = ({ field }) => isChosenOverTable(field) || OF_ROWS.includes(field);
  if (!faults.some(helps)) return false;
  try {
    await open();
  } catch {
    return false;
  }
  if (signal.aborted) return false;
  const placed = faults.map((own) =>
    isChosenOverTable(own.field) ? { message: messageOf(own) } : own,
  );
  // A name that the table lacks can be seen only in its field.
  for (const { field } of faults.filter(helps))
    if (byId(field).value) byId(field).closest("details").open = true;
  showFaults({ faults: placed }, form, question);
  if (!question.hidden) focusPreview();
  return true;
}

function focusPreview() {
  preview.focus({ preventScroll: true });
  preview.scrollIntoView({ block: "start" });
}

replace(
  opener,
  actionButton("Show the table and choose its columns", () => open().then(focusPreview)),
);
fileChoice.addEventListener("change", () => {
  clearFaults(fileChoice.closest(".field"));
  open().catch((error) => {
    if (!error.faults) return;
    replace(byId("preview-tables"));
    showFaults({ faults: [{ input: fileChoice, message: error.message }] }, form, question);
  });
});

// A mapping as a file: saved from one reading, and filled into the fields for another.

import { byId, replace } from "./dom.js";
import { downloadButton, fileStem } from "./downloads.js";
import { clearFaults, markFault } from "./faults.js";
import { followMapping } from "./flood-choice.js";
import { listed } from "./numbers.js";
import { buttonBar, smallButton } from "./parts.js";

const [opener, chooser] = [byId("choose-mapping"), byId("mapping-file")];
const status = byId("mapping-status");

// The `name` and `text` of the one that waits for a file.
let waiting = null;
// The `names` of the files at hand, and how to `read` them with it.
let atHand = null;

export function saveButton(mapping, [name]) {
  const content = () => new Blob([`${JSON.stringify(mapping, null, 2)}\n`]);
  const stem = fileStem(name.replace(/\.\w+$/, ""), "mapping");
  return downloadButton("Save this mapping", `${stem}.json`, content, "small");
}

export function offerMappingFor(names, read) {
  atHand = { names, read };
}

function parsed(text) {
  try {
    const mapping = JSON.parse(text);
    return mapping?.constructor === Object ? mapping : null;
  } catch {
    return null;
  }
}

/** False if the field cannot hold it. */
function fill(field, value) {
  if (!field || field.name === "mapping" || value?.constructor === Object) return false;
  const text = String(value ?? "");
  field.value = text;
  if (field.value === text) return true;
  field.value = "";
  return false;
}

/** In the fields it can be seen and changed. What they cannot hold goes to the service as it is. */
export function fillFromMapping(fields) {
  const [saved, rest] = [waiting, byId("mapping")];
  waiting = null;
  replace(status, saved && `The options under “How the file is read” came from ${saved.name}.`);
  if (!saved) return;
  const mapping = parsed(saved.text);
  rest.value = saved.text;
  if (!mapping) return replace(status);
  const left = Object.entries(followMapping(mapping)).filter(([name, value]) => {
    const field = fields.find((own) => own.name === name && !own.closest("[data-when][hidden]"));
    return !fill(field, value);
  });
  rest.value = left.length ? JSON.stringify(Object.fromEntries(left)) : "";
}

function forget() {
  waiting = null;
  replace(status);
  opener.focus();
}

opener.addEventListener("click", () => chooser.click());
chooser.addEventListener("change", async () => {
  const [file] = chooser.files;
  if (!file) return;
  clearFaults(opener.closest(".field"));
  const text = await file.text().catch(() => "");
  chooser.value = "";
  if (!text.trim()) return markFault(opener, `Nothing could be read from ${file.name}.`);
  waiting = { name: file.name, text };
  replace(
    status,
    `The next file will be read with ${file.name}.`,
    buttonBar(
      atHand && smallButton(`Read ${listed(atHand.names)} with it`, atHand.read),
      smallButton("Do not use it", forget),
    ),
  );
});

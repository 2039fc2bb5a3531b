// Files to save. They are fetched rather than linked to, since a link cannot carry the key.

import { element } from "./dom.js";

/** `content` resolves to a blob. */
export function downloadButton(label, name, content, kind = "") {
  const failure = element("span", { class: "error", role: "status", hidden: true });
  const button = element("button", { type: "button", class: kind, onclick: download }, label);
  async function download() {
    button.textContent = "Preparing…";
    failure.hidden = true;
    try {
      const href = URL.createObjectURL(await content());
      element("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      failure.textContent = error.message;
      failure.hidden = false;
    }
    button.textContent = label;
  }
  return [button, failure];
}

export const downloadBar = (...buttons) =>
  element("div", { class: "buttons downloads", role: "group", "aria-label": "Downloads" }, buttons);

export function fileStem(...parts) {
  return parts
    .map((part) =>
      part
        .replaceAll(/[^\p{L}\p{N}_]+/gu, " ")
        .trim()
        .replaceAll(" ", "-"),
    )
    .filter(Boolean)
    .join("-");
}

export const jsonButton = (stem, answer) =>
  downloadButton("JSON", `${stem}.json`, () => new Blob([JSON.stringify(answer, null, 2)]));

/** `rows` are objects with the same keys. The byte order mark tells Excel that it is UTF-8. */
export function csvButton(stem, rows) {
  const lines = () =>
    [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => row.map(csvCell).join(","));
  return downloadButton(
    "Table (CSV)",
    `${stem}.csv`,
    () => new Blob(["\ufeff", lines().join("\r\n"), "\r\n"]),
  );
}

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  // A spreadsheet would run such a text as a formula.
  const inert = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
  return `"${inert.replaceAll('"', '""')}"`;
}

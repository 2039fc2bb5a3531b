// The API's names in a hydrologist's words. One that is not here is only tidied.

import { catalog } from "./catalog.js";

export const capitalized = (text) => text[0].toUpperCase() + text.slice(1);

export const inWords = (name) => capitalized(catalog.titles[name] ?? name.replaceAll("_", " "));

export const unitName = (units) => (units ?? "").replace(/^(m|ft)3\/s$/, "$1³/s");
export const withUnits = (heading, units) => (units ? `${heading} (${unitName(units)})` : heading);

/** Other descriptors are named by the user's own headings. */
export const descriptorName = (name) =>
  ({ area_km2: "Area (km²)", longitude: "Longitude", latitude: "Latitude" })[name] ?? name;

/** A test of whether a text holds what was typed, whatever the accents and capitals. */
export function matcher(typed) {
  const plain = (text) => text.normalize("NFD").replaceAll(/\p{M}/gu, "").toLowerCase();
  const wanted = plain(typed.trim());
  return (text) => plain(text).includes(wanted);
}

/** Of those that apply. */
export const sentences = (...all) => all.filter(Boolean).join(" ");

// What the service offers: its families and methods, their titles, and what goes together.

import { ask } from "./api.js";

/** Not a family, but chosen like one. */
export const AVERAGE = "average";

export const catalog = { titles: {} };
export const families = new Map();

export async function loadCatalog() {
  Object.assign(catalog, await ask("v1/catalog"));
  for (const family of catalog.families) families.set(family.name, family);
}

export function familyTitle(name) {
  const title = families.get(name)?.title ?? name;
  const repeatsTitle = title.toLowerCase().replaceAll(/[- ]/g, "_") === name;
  if (repeatsTitle || name === AVERAGE) return title;
  return `${title} (${name.toUpperCase().replace("_", "-")})`;
}

/** `asked` has the options in use, and "peaks" for a record of peaks. */
export function suits({ options, takes_peaks: takesPeaks }, asked) {
  return asked.every((name) => (name === "peaks" ? takesPeaks : options.includes(name)));
}

export const goesWith = (option, asked) =>
  !catalog.apart.some((pair) => pair.includes(option) && asked.some((own) => pair.includes(own)));

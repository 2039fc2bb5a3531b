// The families that the service offers.

import { listAll } from "./api.js";

export const families = new Map();

export async function loadFamilies() {
  for (const family of await listAll("v1/distributions")) families.set(family.name, family);
}

export function familyTitle(name) {
  const title = families.get(name)?.title ?? name;
  const repeatsTitle = title.toLowerCase().replaceAll(/[- ]/g, "_") === name;
  return repeatsTitle ? title : `${title} (${name.toUpperCase()})`;
}

// The families that the service offers.

import { listAll } from "./api.js";

export const families = new Map();

/** Not a family, but chosen like one. */
export const AVERAGE = {
  name: "average",
  title: "Recommended: an average of families",
  parameters: [],
  methods: ["bayes"],
  takes_covariates: true,
};

export async function loadFamilies() {
  for (const family of await listAll("v1/distributions")) families.set(family.name, family);
}

export function familyTitle(name) {
  if (name === AVERAGE.name) return "An average of families";
  const title = families.get(name)?.title ?? name;
  const repeatsTitle = title.toLowerCase().replaceAll(/[- ]/g, "_") === name;
  return repeatsTitle ? title : `${title} (${name.toUpperCase().replace("_", "-")})`;
}

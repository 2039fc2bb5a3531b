// The published layer of design floods: its rows, and the ways to take it to a GIS.

import { ask } from "./api.js";
import { element } from "./dom.js";
import { fileButton } from "./downloads.js";

const ROWS_A_PAGE = 10_000;

/** Each station's properties, by its id. */
export async function loadLayer(signal) {
  const rows = new Map();
  for (let offset = 0; ; offset += ROWS_A_PAGE) {
    const path = `ogc/collections/flood-quantiles/items?limit=${ROWS_A_PAGE}&offset=${offset}`;
    const { features } = await ask(path, { signal });
    for (const { id, properties } of features) rows.set(id, properties);
    if (features.length < ROWS_A_PAGE) return rows;
  }
}

export function layerLinks() {
  const { href } = new URL("ogc", document.baseURI);
  return element(
    "div",
    { class: "buttons gis" },
    fileButton("GeoPackage", "floods.gpkg", "v1/exports/floods.gpkg"),
    element(
      "span",
      { class: "muted" },
      "Or, in QGIS or ArcGIS, connect to OGC API - Features at ",
      element("a", { href }, href),
    ),
  );
}

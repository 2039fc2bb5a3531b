// Starts the page. Each part that is imported for its effect wires up its own section.

import "./station-picker.js";
import "./importing.js";
import "./record-view.js";
import "./running.js";
import { loadFamilies } from "./catalog.js";
import { byId } from "./dom.js";
import { offerFamilies } from "./options.js";
import { loadExamples, loadStored } from "./stations.js";

try {
  await Promise.all([loadExamples(), loadFamilies().then(offerFamilies), loadStored()]);
} catch (error) {
  byId("start-error").textContent = `The page could not start. ${error.message}`;
  byId("start-error").hidden = false;
}

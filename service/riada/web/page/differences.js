// How two states of a station differ, as the service found it.

import { element, paragraph } from "./dom.js";
import { counted } from "./numbers.js";
import { foldedUntilAsked } from "./parts.js";

export const dropsFloods = ({ dropped, undated_dropped: undated }) => dropped.length + undated;

export function differenceLines(difference, lead = "") {
  const { summary, changed } = difference;
  const value = ({ year, before, after }) => paragraph(`${year}: from ${before} to ${after}`);
  const style = dropsFloods(difference) > 0 && "caution";
  return [
    element("p", { class: style }, lead, summary),
    changed.length > 0 &&
      foldedUntilAsked(`The values of ${counted(changed.length, "year")}`, () =>
        element("div", {}, changed.map(value)),
      ),
  ];
}

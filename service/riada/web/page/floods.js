// What a record's floods are: peaks, labelled ones, added years.

export const floodsOf = ({ observations, peaks }) => [...observations, ...(peaks?.floods ?? [])];

/** Each label with an item for each of its floods, in the service's order, which its plots' colours follow. */
export function populationsOf(record) {
  const labels = floodsOf(record).flatMap(({ population }) => population ?? []);
  return Map.groupBy(labels.sort(), (label) => label);
}

/** As the service will spell it. Undefined if it is blank. */
export const tidyLabel = (text) => text.trim().replaceAll(/\s+/g, " ").normalize() || undefined;

export const addedYears = ({ observations }) => observations.filter((own) => own.extended_from);

const yearOfPeak = ({ year, date }) => year ?? (date ? +date.slice(0, 4) : undefined);

/** Its water years, as far as the record shows them. */
export function yearsOfPeaks(peaks) {
  const covered = Object.keys(peaks?.coverage ?? {}).map(Number);
  return covered.length ? covered : (peaks?.floods ?? []).flatMap((own) => yearOfPeak(own) ?? []);
}

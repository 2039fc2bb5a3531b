// What the colours on the map mean. Both palettes can be told apart with any colour blindness.

import { floodColumn } from "./layer.js";
import { unitName } from "./names.js";
import { exactly } from "./numbers.js";

const VIRIDIS = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154"];

const NO_FIT = { label: "No fit yet", colour: "#ffffff" };
export const QUALITIES = {
  good: { label: "Good", colour: "#0072b2" },
  fair: { label: "Fair", colour: "#f0e442" },
  poor: { label: "Poor", colour: "#d55e00" },
  not_fitted: { label: "Could not be fitted", colour: "#000000" },
};

/** A scheme has a `title`, its `classes`, and `classOf` a point. A point's `row` is the layer's. */
export const byQuality = () => ({
  title: "Quality of the estimate",
  classes: [...Object.values(QUALITIES), NO_FIT],
  classOf: ({ row }) => QUALITIES[row?.quality] ?? NO_FIT,
});

function commonest(values) {
  const groups = [...Map.groupBy(values, (value) => value)];
  return groups.sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
}

/** Round numbers that split the values into classes of about equal counts. */
function breaksOf(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (index) => sorted[Math.floor(((index + 1) * sorted.length) / VIRIDIS.length)];
  const rounded = VIRIDIS.slice(1).map((_, index) => +at(index)?.toPrecision(2));
  return [...new Set(rounded)].filter((value) => value > sorted[0] && value <= sorted.at(-1));
}

/** In the commonest unit. A flow that cannot be converted to it gets no colour of the scale. */
export function byFlood(points, years, { perArea }) {
  const floodOf = ({ row }) => row?.[floodColumn(years)] ?? null;
  const units = commonest(points.filter((p) => floodOf(p) !== null).map(({ row }) => row.units));
  const inCubicMetres = ({ row }) => row?.[`${floodColumn(years)}_m3s`] ?? NaN;
  const usual = points.find((point) => point.row?.units === units && floodOf(point) > 0);
  const size = usual ? inCubicMetres(usual) / floodOf(usual) : NaN;
  const valueOf = (point) => {
    const { units: own, area_km2: area } = point.row ?? {};
    const flood = own === units ? (floodOf(point) ?? NaN) : inCubicMetres(point) / size;
    return flood / (perArea ? (area ?? NaN) : 1);
  };
  const breaks = breaksOf(points.map(valueOf).filter(Number.isFinite));
  const scale = [0, ...breaks].map((from, index) => {
    const to = breaks[index];
    const range = index ? `${exactly(from)} to ${exactly(to)}` : `Under ${exactly(to)}`;
    const shade = Math.round((index * (VIRIDIS.length - 1)) / Math.max(breaks.length, 1));
    return { label: to ? range : `${exactly(from)} or more`, colour: VIRIDIS[shade] };
  });
  const lacking = { label: "Not asked for in its fit", colour: "#d5dadd" };
  const apart = {
    label: perArea ? "No area, or another unit" : "In another unit",
    colour: "#9aa3a9",
  };
  const unfitted = { ...QUALITIES.not_fitted, colour: "#d55e00" };
  const unit = [unitName(units), perArea && "per km²"].filter(Boolean).join(" ");
  return {
    title: `${exactly(years)}-year flood${unit && ` (${unit})`}`,
    classes: [...scale.toReversed(), apart, lacking, unfitted, NO_FIT],
    classOf: (point) => {
      if (!point.row) return NO_FIT;
      if (point.row.quality === "not_fitted") return unfitted;
      if (floodOf(point) === null) return lacking;
      const value = valueOf(point);
      return Number.isFinite(value) ? scale[breaks.filter((from) => from <= value).length] : apart;
    },
  };
}

// A sketch of the record through time, drawn before anything is fitted.

import { element, shape } from "./dom.js";
import { withUnits } from "./names.js";
import { exactly, figure, multiplesOf } from "./numbers.js";

const HEIGHT = 190;
const MARGIN = { top: 26, right: 18, bottom: 22 };
// The least share of the width that gauged years get, however long the history.
const GAUGED_SHARE = 0.45;
// As many as results.css has.
const POPULATION_COLOURS = 6;
const YEAR_MS = 365.2425 * 86_400_000;

/** A year's tick stands at its middle. */
function peakAsFlood(peak) {
  const year = peak.date ? 1969.5 + Date.parse(peak.date) / YEAR_MS : peak.year;
  return { ...peak, type: "exact", year, isPeak: true };
}

export function recordChart({ units, floods: annual, periods, peaks, populations }, width) {
  const floods = [...annual, ...(peaks?.floods ?? []).map(peakAsFlood)];
  const labels = [...populations.keys()];
  const colourOf = (label) => `population-${labels.indexOf(label) % POPULATION_COLOURS}`;
  const kindOf = ({ population, historical, extended_from: isAdded }) => {
    if (isAdded) return "added";
    if (population) return colourOf(population);
    return historical ? "historical" : labels.length ? "unlabelled" : "gauged";
  };
  const isDated = periods.length > 0 || floods.some(({ year }) => year !== undefined);
  const placed = floods
    .map((flood, index) => ({ ...flood, at: isDated ? flood.year : index + 1 }))
    .filter(({ at }) => at !== undefined);
  const spans = periods
    .filter(({ start, end }) => start <= end)
    .map((period) => ({ ...period, level: period.threshold ?? Math.min(...period.values) }));
  if (!placed.length && !spans.length) return null;

  const highest = Math.max(
    ...placed.map((f) => f.value ?? f.upper ?? f.lower * 1.15),
    ...spans.map((p) => p.level),
  );
  const top = highest > 0 && highest < Infinity ? highest : 1;
  const levels = ticks(0, top, 5);
  const left = 12 + 7 * Math.max(...levels.map((level) => figure(level).length));
  const floor = HEIGHT - MARGIN.bottom;
  const y = (flow) => floor - (Math.max(flow, 0) / top) * (floor - MARGIN.top);
  const { x, pieces } = timeAxis(placed, spans, left, width - MARGIN.right);
  const line = (kind, x1, y1, x2, y2) => shape("line", { class: kind, x1, y1, x2, y2 });
  const text = (words, across, down, anchor) =>
    shape("text", { x: across, y: down, "text-anchor": anchor }, words);
  const peakTimes = placed.filter(({ isPeak }) => isPeak).map(({ at }) => at);
  const [firstPeak, lastPeak] = [Math.min(...peakTimes), Math.max(...peakTimes)];
  const thresholdLine = (level) =>
    line("threshold", x(firstPeak - 0.5), level, x(lastPeak + 0.5), level);

  const picture = shape(
    "svg",
    { width, height: HEIGHT, role: "img", "aria-label": "The floods through time" },
    text(withUnits(peaks ? "Peak" : "Annual maximum", units), 0, 12, "start"),
    levels.map((level) => [
      line("grid", left, y(level), width - MARGIN.right, y(level)),
      text(figure(level), left - 6, y(level) + 4, "end"),
    ]),
    spans.map(({ start, end, level }) =>
      shape("rect", {
        class: "period",
        x: x(start - 0.5),
        y: y(level),
        width: x(end + 0.5) - x(start - 0.5),
        height: floor - y(level),
      }),
    ),
    pieces.map(([from, to], index) => [
      index > 0 && line("break", x(from), MARGIN.top, x(from), floor + 5),
      ticks(from, to, Math.max(2, (x(to) - x(from)) / 80))
        .filter(
          (year) => Number.isInteger(year) && (index === pieces.length - 1 || x(to) - x(year) > 34),
        )
        .map((year) => text(String(year), x(year), HEIGHT - 5, "middle")),
    ]),
    placed.map((flood) => {
      const room = flood.isPeak ? 1.5 : x(flood.at + 0.3) - x(flood.at - 0.3);
      return shape("g", { class: kindOf(flood) }, mark(flood, x(flood.at), y, room));
    }),
    peakTimes.length > 0 && thresholdLine(y(peaks.threshold)),
  );
  const entry = (kind, words) => element("span", { class: kind }, words);
  const drawn = new Set(placed.map(kindOf));
  const legend = element(
    "p",
    { class: "legend" },
    drawn.has("gauged") && entry("gauged", "Gauged"),
    labels.map((label) => entry(`population ${colourOf(label)}`, label)),
    drawn.has("unlabelled") && entry("unlabelled", "No label"),
    drawn.has("added") && entry("added", "Added from a neighbour, not measured"),
    drawn.has("historical") && entry("historical", "Historical"),
    peakTimes.length > 0 && entry("threshold", `The threshold, ${exactly(peaks.threshold)}`),
    !isDated && entry("", "In the file's order"),
    spans.length > 0 && entry("period", "Other years stayed below this"),
    pieces.length > 1 && entry("", "The time scale changes at the dashed line"),
    placed.length < floods.length && entry("", "Floods without a year are not drawn"),
  );
  return [picture, legend];
}

function mark({ type, value, lower, upper, historical, extended_from: isAdded }, across, y, room) {
  const thickness = historical || type !== "exact" ? 1.5 : Math.min(Math.max(room, 1), 12);
  const stem = (from, to) =>
    shape("line", { x1: across, x2: across, y1: from, y2: to, "stroke-width": thickness });
  const cap = (flow) => shape("path", { d: `M${across - 4} ${y(flow)}h8` });
  const dot = (flow, r) => shape("circle", { cx: across, cy: y(flow), r });
  if (isAdded) {
    const box = { x: across - thickness / 2, y: y(value), height: y(0) - y(value) };
    return shape("rect", { ...box, width: thickness });
  }
  const parts = {
    exact: () => [stem(y(0), y(value)), historical ? dot(value, 3) : value === 0 && dot(0, 1.5)],
    interval: () => [stem(y(lower), y(upper)), cap(lower), cap(upper)],
    upper_bound: () => [stem(y(0), y(upper)), cap(upper)],
    lower_bound: () => [
      stem(y(lower), y(lower) - 12),
      cap(lower),
      shape("path", { d: `M${across} ${y(lower) - 17}l3 6h-6z` }),
    ],
  };
  return parts[type]();
}

/** Linear, or in two linear pieces where the history would squeeze the gauged years flat. */
function timeAxis(floods, spans, left, right) {
  const times = [...floods.map(({ at }) => at), ...spans.flatMap(({ start, end }) => [start, end])];
  const [first, last] = [Math.min(...times) - 1, Math.max(...times) + 1];
  const gauging =
    Math.min(...floods.filter((flood) => !flood.historical).map(({ at }) => at)) - 0.5;
  const scale = (from, to, start, end) => (time) =>
    start + ((time - from) / (to - from)) * (end - start);
  if (!(gauging < last && (last - gauging) / (last - first) < GAUGED_SHARE / 3)) {
    return { x: scale(first, last, left, right), pieces: [[first, last]] };
  }
  const joint = right - GAUGED_SHARE * (right - left);
  const [before, after] = [scale(first, gauging, left, joint), scale(gauging, last, joint, right)];
  return {
    x: (time) => (time < gauging ? before : after)(time),
    pieces: [
      [first, gauging],
      [gauging, last],
    ],
  };
}

/** At most about `most` round numbers between the two. */
function ticks(from, to, most) {
  const rough = (to - from) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  return multiplesOf(step, from, to);
}

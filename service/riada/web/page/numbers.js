// Numbers as people type and read them. What could be read in two ways is refused.

import { Refusal } from "./api.js";

const refusal = (input, message) => new Refusal([{ input, message }]);

export const listed = (items) => new Intl.ListFormat("en-GB").format(items);

export const readNumber = (input) => parse(input.value.trim(), input);

/** 39.170 cannot be in thousands. */
export const readDegrees = (input) => parse(input.value.trim().replace(/(?<=\.\d\d)0$/, ""), input);

export function readNumbers(input) {
  if (/\d,\d/.test(input.value)) {
    throw refusal(input, "Put a space between numbers, and no comma inside one: 2.33, 100, 1000.");
  }
  const items = input.value.split(/[\s,;]+/).filter(Boolean);
  return (items.length ? items : [""]).map((item) => parse(item, input));
}

/** A flow, a bound or a range, as a file would give it. */
export function flowAsTyped({ type = "exact", value, lower, upper }) {
  if (type === "exact") return String(value);
  if (type === "interval") return `${lower}-${upper}`;
  return type === "lower_bound" ? `>${lower}` : `<${upper}`;
}

export function readFlow(typed, year) {
  const text = typed.trim();
  const flow = (part) => parse(part.trim());
  const [, lower, upper] = /^(.*[\d.])\s*[-–](.+)$/.exec(text) ?? [];
  try {
    if (/^[<>]?\s*-/.test(text)) throw new Error("It cannot be negative.");
    if (text.startsWith("<")) return { type: "upper_bound", upper: flow(text.slice(1)) };
    if (text.startsWith(">")) return { type: "lower_bound", lower: flow(text.slice(1)) };
    if (lower) return { type: "interval", lower: flow(lower), upper: flow(upper) };
    return { type: "exact", value: flow(text) };
  } catch ({ message }) {
    throw refusal(null, `The flow of ${year ?? "an undated year"}: ${message}`);
  }
}

/** Such as 1950, 1961-1964. */
export function readYears(input) {
  const items = input.value.replaceAll(/\s*[-–]\s*/g, "-").split(/[\s,;]+/);
  return items.filter(Boolean).flatMap((item) => {
    const [, first, last = first] = /^(\d{1,4})(?:-(\d{1,4}))?$/.exec(item) ?? [];
    if (!(+first <= +last)) throw refusal(input, `Write “${item}” as 1950 or as 1961-1964.`);
    return Array.from({ length: last - first + 1 }, (_, index) => +first + index);
  });
}

/** The other way round: 1950 and 1961 to 1964. */
export function yearSpans(years) {
  const all = new Set(years);
  const sorted = [...all].sort((a, b) => a - b);
  const ends = sorted.filter((year) => !all.has(year + 1));
  const spans = sorted
    .filter((year) => !all.has(year - 1))
    .map((start, index) => (start === ends[index] ? `${start}` : `${start} to ${ends[index]}`));
  return listed(spans);
}

function parse(text, input) {
  if (!text) throw refusal(input, "Give a number here.");
  if (/^[1-9]\d{0,2}\.\d\d0$/.test(text)) {
    throw refusal(input, `Is ${text} in thousands? Write ${text.replace(".", "")} or ${+text}.`);
  }
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) || !Number.isFinite(+text)) {
    throw refusal(input, `Write “${text}” as a plain number, such as 6200 or 6.25.`);
  }
  return Number(text);
}

const formatter = (options) => new Intl.NumberFormat("en", options).format;
const whole = formatter({ maximumFractionDigits: 0 });
const fourDigits = formatter({ maximumSignificantDigits: 4 });

/** An estimate, rounded. */
export function figure(value) {
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(3);
  return size >= 1000 ? whole(value) : fourDigits(value);
}

/** A datum, with all its digits. */
export const exactly = formatter({ maximumSignificantDigits: 15 });
export const percent = formatter({ style: "percent", maximumSignificantDigits: 3 });
export const wholePercent = formatter({ style: "percent", signDisplay: "negative" });
export const signedPercent = formatter({
  style: "percent",
  minimumFractionDigits: 1,
  signDisplay: "exceptZero",
});
/** A return period, which is never known better. */
export const roughly = formatter({ maximumSignificantDigits: 3 });
export const decimals = (places) =>
  formatter({ minimumFractionDigits: places, maximumFractionDigits: places });

/** For a fact, which is left out if its number could not be computed. */
export const known = (value, format = decimals(2)) => value !== null && format(value);

export const pValue = (chance) => (chance < 0.001 ? "< 0.001" : decimals(3)(chance));

/** One format for a column of flows, with two digits or more for the smallest. */
export function flowFormat(values) {
  const powers = values.filter((value) => value > 0).map((value) => Math.floor(Math.log10(value)));
  const [least, most] = [Math.min(...powers), Math.max(...powers)];
  const places = Math.max(0, 1 - least, Math.min(2 - least, 3 - most));
  if (places > 3) return figure;
  const aligned = decimals(places);
  // A small limit must not be rounded to zero.
  const isAligned = (value) => Math.abs(value) >= 10 ** -places && value < 1e12;
  return (value) => (isAligned(value) ? aligned(value) : figure(value));
}

export const counted = (count, thing) => `${whole(count)} ${thing}${count === 1 ? "" : "s"}`;

/** In the reader's own time zone. */
export const moment = (time) =>
  new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export function multiplesOf(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, n) => (first + n) * step);
}

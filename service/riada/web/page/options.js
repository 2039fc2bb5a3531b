// The analysis form: which fields apply, and the request that they make.

import { AVERAGE, catalog, families, familyTitle, goesWith, suits } from "./catalog.js";
import { byId, element, isActive, offer, replace, showActive } from "./dom.js";
import { inWords } from "./names.js";
import { percent, readNumber, readNumbers, readYears } from "./numbers.js";
import { tickBox } from "./parts.js";
import { currentStation, on } from "./stations.js";
import { floodsToFit, stationStates } from "./suiting.js";

const form = byId("analysis");
const COMPARED_AT_FIRST = ["tcev", "gumbel", "gev", "glo", "lognormal", "lp3"];
const OF_ONE_RIVER = `#limit-value, #basin-area, #ceiling, #ceiling-sd, #low-value, #bayes-low-value,
  #skew, #skew-mse, #flows, #trend, #peaks-threshold, #tried-thresholds,
  [name^='years.'], [name^='index.years.'], input[name^='prior.']`;
const READERS = {
  text: (input) => input.value,
  number: readNumber,
  numbers: readNumbers,
  years: readYears,
  yes: () => true,
  "one-item": (input) => [input.value],
};

const ONE_FAMILY = ["fit", "batch", "volumes"];

export const mode = () => form.elements.mode.value;
export function comparedModels() {
  const choices = byId(mode() === "hindcast" ? "scored-models" : "models");
  return [...choices.querySelectorAll("label:not([hidden]) :checked")].map((box) => box.value);
}

const shownFields = () =>
  [...form.querySelectorAll(".fields [name]")].filter((input) => !input.closest(".field[hidden]"));

/** The fields in view, nested by their dotted names. One left blank takes the API's default. */
export function readOptions() {
  const request = {};
  for (const input of shownFields()) {
    if (!(input.required || input.value.trim())) continue;
    const path = input.name.split(".");
    const parent = path.slice(0, -1).reduce((node, step) => (node[step] ??= {}), request);
    parent[path.at(-1)] = READERS[input.dataset.kind ?? "text"](input);
  }
  const { prior, upper_limit: limit } = request;
  if (limit) limit.method ??= "fixed";
  if (prior?.quantiles) prior.quantiles = [prior.quantiles[0]];
  return request;
}

export function setMode(name) {
  form.elements.mode.value = name;
  refresh();
}

/** A field can depend on another, as the method does on the family, so it takes a few rounds. */
function inRounds(fill) {
  for (let round = 0; round < 4; round++) {
    fill();
    refresh();
  }
}

function resetSelect(select) {
  const usual = [...select.options].findIndex((option) => option.defaultSelected);
  select.selectedIndex = Math.max(usual, 0);
}

const offers = (select, text) => [...select.options].some(({ value }) => value === text);

function setValue(input, text) {
  if (input.id === "level" && !offers(input, text))
    input.append(element("option", { value: text }, percent(+text)));
  if (!input.options || offers(input, text)) input.value = text;
  else resetSelect(input);
}

/** The options of one fit, as the API has them. Other fields stay, unless these `areAll`. */
export function fillOptions(request, { areAll = false } = {}) {
  setMode("fit");
  if (areAll || request.interval?.method) byId("interval").dataset.picked = "yes";
  inRounds(() => {
    for (const input of shownFields()) {
      const value = input.name.split(".").reduce((node, step) => node && node[step], request);
      if (value === undefined && !areAll) continue;
      setValue(
        input,
        value === true ? "yes" : value === false ? "" : [value ?? []].flat().join(", "),
      );
    }
  });
  form.dispatchEvent(new Event("input"));
}

const modelBoxes = () => [...form.querySelectorAll("[data-field=models] input")];

export const optionsInHand = () => ({
  mode: mode(),
  values: [...form.querySelectorAll(".fields [name]")].map(({ id, value }) => [id, value]),
  models: modelBoxes().map(({ checked }) => checked),
  isIntervalPicked: !!byId("interval").dataset.picked,
});

export function restoreOptions(kept) {
  setMode(kept.mode);
  if (kept.isIntervalPicked) byId("interval").dataset.picked = "yes";
  modelBoxes().forEach((box, index) => (box.checked = kept.models[index]));
  inRounds(() => kept.values.forEach(([id, text]) => byId(id) && setValue(byId(id), text)));
}

const familyChoice = (name) => [
  name,
  name === AVERAGE ? "Recommended: an average of families" : familyTitle(name),
];

export function offerFamilies() {
  const titles = [...families.keys()].filter((name) => name !== AVERAGE).map(familyChoice);
  const hasGains = ([name]) =>
    families.get(name).methods.includes("ml") && !families.get(name).bounded;
  offer(byId("gains-family"), titles.filter(hasGains)).value = "gev";
  const choice = ([value, title]) =>
    tickBox(title, { value, checked: COMPARED_AT_FIRST.includes(value) });
  replace(byId("models"), titles.map(choice));
  refresh();
}

const hasCodes = ({ observations }) => observations.some(({ codes }) => codes);

/** By its peaks' codes, or by its unit and the shape of its number. */
function isFromUsgs({ id, record }) {
  const isNumbered = record.units === "ft3/s" && /^(USGS[-: ]?)?\d{7,15}$/.test(id);
  return isNumbered || hasCodes(record);
}

const suitsBulletin17c = () => byId("distribution").value === "lp3" && isFromUsgs(currentStation());

/** The catalog's entry for the method of a fit or of a region. Other analyses have none. */
function chosenMethod() {
  if (ONE_FAMILY.includes(mode())) return catalog.methods[byId("method").value];
  const isChosen = ({ method, estimator }) =>
    method === byId("regional-method").value && [null, byId("estimator").value].includes(estimator);
  return mode() === "regional_fit" ? catalog.regions.find(isChosen) : undefined;
}

const isTyped = (id) => !!byId(id).value.trim();

/** Of one family's own options. `asked` is as for `suits`. */
function optionStates(family, asked) {
  const takes = (option) =>
    [family, chosenMethod()].every((own) => suits(own, [option])) && goesWith(option, asked);
  const method = byId("method").value;
  const low = byId(method === "ema" ? "low-outliers" : "bayes-low-outliers").value;
  return [
    takes("low_outliers") && [`low:${method}`, `low:${method}:${low}`],
    takes("regional_skew") && ["skew", isTyped("skew") && "skew:given"],
    takes("prior") && ["prior", isTyped("expert-years") && "expert"],
    takes("prior") &&
      !asked.includes("by_population") &&
      family.parameters.map((name) => `prior:${name}`),
    takes("covariates") && mode() === "fit" && byId("trend").length > 1 && "trend",
    !asked.length && suitsBulletin17c() && (method === "ema" ? "usgs:ema" : "usgs:other"),
  ];
}

/** The names that `data-when` refers to. */
function states(family, { arePeaks, areLabelled, lacksLabels, isSeriesAtHand }, asked) {
  const isOneFamily = ONE_FAMILY.includes(mode());
  const method = isOneFamily && byId("method").value;
  const regional = mode() === "regional_fit" && byId("regional-method").value;
  const interval = byId("interval").value;
  const isBounded = isOneFamily
    ? family.bounded
    : mode() === "comparison" && comparedModels().some((name) => families.get(name).bounded);
  const isAverage = isOneFamily && family.name === AVERAGE;
  const takesCeiling = mode() === "comparison" || (mode() === "fit" && method === "bayes");
  const hasLimits = chosenMethod() && interval !== "none";
  const choosesYears = !["extension", "hindcast"].includes(mode());
  const mayHaveCodes = regional || mode() === "batch" || hasCodes(currentStation().record);
  return [
    mode(),
    stationStates(),
    areLabelled && "labelled",
    lacksLabels && "too-few-labels",
    asked.includes("by_population") && "apart",
    arePeaks && mode() === "fit" && "peaks-to-fit",
    arePeaks && ["fit", "comparison"].includes(mode()) && "higher-threshold",
    mode() === "volumes" && !isSeriesAtHand && "no-series",
    choosesYears && ["years", mayHaveCodes && "regulated"],
    regional,
    mode() === "hindcast" && `split:${byId("split").value}`,
    hasLimits && ["limits", interval === "bootstrap" && "bootstrap"],
    isBounded && method !== "bayes" && ["bounded", `limit:${byId("limit-method").value}`],
    isAverage && "average",
    (mode() === "comparison" || (mode() === "fit" && isAverage)) && "envelope",
    takesCeiling && !isBounded && ["ceiling", isTyped("ceiling") && "ceiling:given"],
    // A prior or a threshold is about one duration's flows.
    isOneFamily && mode() !== "volumes" && optionStates(family, asked),
  ].flat(2);
}

function offerSuitedFamilies(asked) {
  // One probable maximum flood cannot serve every duration.
  const names = catalog.families
    .filter((family) => suits(family, asked) && !(mode() === "volumes" && family.bounded))
    .map(({ name }) => name);
  offer(byId("distribution"), names.map(familyChoice));
  for (const box of byId("models").querySelectorAll("input"))
    box.parentElement.hidden = !names.includes(box.value);
}

const inWordsChoice = (name) => [name, inWords(name)];

function offerMethods({ name, methods }, asked) {
  const select = byId("method");
  // The average has no other method, so Bayes was no choice to carry on to a family.
  if (select.dataset.forced) select.value = "";
  select.dataset.forced = name === AVERAGE ? "yes" : "";
  // The page has no fields for given parameters.
  const isSuited = (own) => own !== "given" && suits(catalog.methods[own], asked);
  offer(select, methods.filter(isSuited).map(inWordsChoice));
}

function offerOfMethod({ method, distributions, intervals }) {
  const curves = form.querySelector(`[data-when="${method}"] [name=distribution]`);
  if (curves) offer(curves, distributions.map(familyChoice));
  const select = byId("interval");
  offer(select, [["", "The method's default"], ...intervals.map(inWordsChoice)]);
  // Profile limits are the best that a likelihood has, until the user picks others.
  if (!select.dataset.picked) select.value = intervals.includes("profile") ? "profile" : "";
}

function refresh() {
  form.hidden = !families.size || !currentStation();
  if (form.hidden) return;
  if (!isActive(form.querySelector("[name=mode]:checked").parentElement, stationStates()))
    form.elements.mode.value = "fit";
  const floods = floodsToFit(mode());
  const areApart = floods.areLabelled && isTyped("by-population");
  const asked = [floods.arePeaks && "peaks", areApart && "by_population"].filter(Boolean);
  offerSuitedFamilies(asked);
  const family = families.get(byId("distribution").value);
  offerMethods(family, asked);
  if (chosenMethod()) offerOfMethod(chosenMethod());
  // The envelope takes one basin's area, and a batch would give it to all.
  if (mode() === "batch" && byId("limit-method").value === "francou_rodier")
    resetSelect(byId("limit-method"));
  showActive(form, states(family, floods, asked));
  byId("basin-area").placeholder = currentStation().area_km2 ?? "Unknown";
  byId("run").textContent = form.querySelector("[name=mode]:checked").dataset.action;
}

/** What belongs to one river must not carry over to the next. */
function startStation() {
  const station = currentStation();
  const observations = station?.record.observations ?? [];
  const covariates = new Set(observations.flatMap((flood) => Object.keys(flood.covariates ?? {})));
  if (observations.some((flood) => flood.year !== undefined)) covariates.add("year");
  offer(byId("trend"), [["", "Nothing"], ...[...covariates].map((name) => [name, name])]);
  for (const input of form.querySelectorAll(OF_ONE_RIVER)) input.value = "";
  byId("limit-area").value = station?.area_km2 ?? "";
  if (station?.fit && mode() === "fit") follow(station.fit);
  refresh();
}

/** The fit that PeakFQ was told to make. */
function follow({ distribution, method, low_outliers, regional_skew, interval: { level } }) {
  const skew = regional_skew && { weighting: null, ...regional_skew };
  fillOptions({ distribution, method, low_outliers, regional_skew: skew, interval: { level } });
}

function useBulletin17c() {
  refresh();
  if (offers(byId("method"), "ema")) byId("method").value = "ema";
  refresh();
}

on("chosen", startStation);
for (const event of ["edited", "reset", "picked"]) on(event, refresh);
byId("interval").addEventListener("change", ({ target }) => (target.dataset.picked = "yes"));
byId("distribution").addEventListener("change", () => suitsBulletin17c() && useBulletin17c());
byId("use-17c").addEventListener("click", () => {
  useBulletin17c();
  byId("method").focus();
  form.dispatchEvent(new Event("input"));
});
form.addEventListener("change", refresh);
for (const id of ["expert-years", "skew", "ceiling"]) byId(id).addEventListener("input", refresh);

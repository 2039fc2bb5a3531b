// The API's names in a hydrologist's words. One that is not here is only tidied.

const WORDS = {
  ml: "Maximum likelihood",
  lmoments: "L-moments",
  moments: "Moments",
  real_moments: "Moments of the flows",
  ema: "Bulletin 17C (EMA)",
  bayes: "Bayesian",
  crlb: "Cramér-Rao bound",
  observed: "Observed information",
  profile: "Profile likelihood",
  bootstrap: "Bootstrap",
  aic: "AIC",
  bic: "BIC",
  standard_error_of_fit: "Standard error of fit",
  frances: "Francés",
  rossi: "Rossi et al.",
  arnell_gabriele: "Arnell and Gabriele",
  joint_ml: "Joint likelihood",
  index_flood: "Index flood",
  hierarchical: "Hierarchical",
  given: "Given parameters",
  fit: "One model",
  regional_fit: "A region",
  batch: "Many stations",
  comparison: "Comparison of models",
  diagnostics: "Record tests",
  gains: "Worth of history",
  thresholds: "Choice of the threshold",
  extension: "Extension from a neighbour",
  volumes: "Flood volumes",
  region_suggestion: "Suggested regions",
  mann_kendall: "Mann-Kendall",
  wald_wolfowitz: "Wald-Wolfowitz",
};

export const inWords = (name) =>
  WORDS[name] ?? name.replaceAll("_", " ").replaceAll(/\b\w/g, (letter) => letter.toUpperCase());

export const unitName = (units) => (units ?? "").replace(/^(m|ft)3\/s$/, "$1³/s");
export const withUnits = (heading, units) => (units ? `${heading} (${unitName(units)})` : heading);

/** Other descriptors are named by the user's own headings. */
export const descriptorName = (name) =>
  ({ area_km2: "Area (km²)", longitude: "Longitude", latitude: "Latitude" })[name] ?? name;

/** A test of whether a text holds what was typed, whatever the accents and capitals. */
export function matcher(typed) {
  const plain = (text) => text.normalize("NFD").replaceAll(/\p{M}/gu, "").toLowerCase();
  const wanted = plain(typed.trim());
  return (text) => plain(text).includes(wanted);
}

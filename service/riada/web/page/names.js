// The API's names in a hydrologist's words. One that is not here is only tidied.

const WORDS = {
  ml: "Maximum likelihood",
  lmoments: "L-moments",
  moments: "Moments",
  real_moments: "Moments of the flows",
  ema: "Bulletin 17C (EMA)",
  bayes: "Bayesian",
  credible: "Credible interval",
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
  mann_kendall: "Mann-Kendall",
  wald_wolfowitz: "Wald-Wolfowitz",
};

export const inWords = (name) =>
  WORDS[name] ?? name.replaceAll("_", " ").replaceAll(/\b\w/g, (letter) => letter.toUpperCase());

export const unitName = (units) => (units ?? "").replace(/^(m|ft)3\/s$/, "$1³/s");
export const withUnits = (heading, units) => (units ? `${heading} (${unitName(units)})` : heading);

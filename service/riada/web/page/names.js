// The API's names in a hydrologist's words. One that is not here is shown as it is.

const WORDS = {
  ml: "Maximum likelihood",
  lmoments: "L-moments",
  moments: "Moments",
  real_moments: "Moments of the flows",
  ema: "Expected moments (Bulletin 17C)",
  crlb: "Cramér-Rao bound",
  observed: "Observed information",
  profile: "Profile likelihood",
  bootstrap: "Bootstrap",
  aic: "AIC",
  bic: "BIC",
  standard_error_of_fit: "Standard error of fit",
  frances: "Francés (1995)",
  rossi: "Rossi et al. (1984)",
  arnell_gabriele: "Arnell and Gabriele (1988)",
  joint_ml: "Joint likelihood",
  index_flood: "Index flood",
};

export const inWords = (name) => WORDS[name] ?? name;

export const unitName = (units) => (units ?? "").replace(/^(m|ft)3\/s$/, "$1³/s");
export const withUnits = (heading, units) => (units ? `${heading} (${unitName(units)})` : heading);

// Facts about a fit: its model, its limits, the two ends of its curve, and how well it fits.

import { familyTitle } from "./catalog.js";
import { inWords } from "./names.js";
import { counted, exactly, figure, known, percent } from "./numbers.js";
import { factList } from "./parts.js";
import { parameterTable } from "./quantiles.js";

export const SMALL = "Counted only as small";
export const LIMIT = "Upper limit";

export function limitsFact({ method, level, replicates }) {
  if (method === "credible") return { "Credible limits": percent(level) };
  const how = `${inWords(method)}${replicates ? ` (${exactly(replicates)} replicates)` : ""}`;
  return {
    "Confidence limits": method === "none" ? "None asked for" : `${percent(level)}, ${how}`,
  };
}

export const modelFacts = ({ distribution, method, interval }) => ({
  Distribution: familyTitle(distribution),
  Method: inWords(method),
  ...limitsFact(interval),
});

function smallFloods({ count, threshold, partly_up_to: upTo }) {
  return count
    ? `${counted(count, "year")} under ${figure(threshold)}, and partly up to ${figure(upTo)}`
    : `partly, from ${figure(threshold)} to ${figure(upTo)}`;
}

function limitUsed({ source, value, sd }) {
  const from = source === "envelope" ? "from the world's envelope" : "as given";
  return `${figure(value)}${sd ? ` ± ${figure(sd)}` : ""}, ${from}`;
}

/** Of a fit, or of a region's site or place. */
export function tailFacts({ low_outliers: low, upper_limit: limit }) {
  const areSmall = low?.method === "small_floods";
  return {
    [SMALL]: areSmall && !!low.threshold && smallFloods(low),
    "Low outliers": !areSmall && low?.count && `${low.count} below ${figure(low.threshold)}`,
    [LIMIT]: limit && limitUsed(limit),
  };
}

export const parameterFacts = (fit) => [
  parameterTable("Parameters", fit.parameters, fit.parameter_standard_errors),
  factList({
    "Log-likelihood": known(fit.log_likelihood),
    AIC: known(fit.aic),
    BIC: known(fit.bic),
    "Standard error of fit": known(fit.standard_error_of_fit, figure),
  }),
];

export function posteriorFacts({ prior, sampler, families = [], uncertain_evidence: found = [] }) {
  const ofFamily = (own) => [familyTitle(own.distribution), own.prior.summary];
  const ofEvidence = ({ quantity, start, end, median, lower, upper }) => {
    const write = quantity === "start" ? Math.round : figure;
    return [
      `${inWords(quantity)}, ${start} to ${end}`,
      `${write(median)} (${write(lower)} to ${write(upper)})`,
    ];
  };
  return factList({
    Prior: prior.summary,
    ...Object.fromEntries(families.map(ofFamily)),
    "Effective draws": `${exactly(sampler.effective_draws)} of ${exactly(sampler.draws)}`,
    "Pareto k": known(sampler.pareto_k),
    ...Object.fromEntries(found.map(ofEvidence)),
  });
}

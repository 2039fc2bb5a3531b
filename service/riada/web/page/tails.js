// What a fit did at the two ends of its curve, as facts.

import { counted, figure } from "./numbers.js";

export const SMALL = "Counted only as small";
export const LIMIT = "Upper limit";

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

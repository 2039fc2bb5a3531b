"""One plain word for how far a mapped flood can be trusted, and why.

It sorts stations for review, and is no test. Fits are as JSON has them, from any release.
"""

from collections.abc import Iterator, Mapping
from math import inf, log
from typing import Any, NamedTuple

from riada.analyses.fit.cautions import SHORT_RECORD_YEARS
from riada.records.staleness import Staleness

FLAGS = ("good", "fair", "poor", "not_fitted")
NOT_FITTED = FLAGS[-1]

# The upper confidence limit over the lower.
_FAIR_SPAN, _POOR_SPAN = 2.5, 5.0
_VERY_SHORT_YEARS = 10
_USUAL_PERIOD = 100

_POOR_CODES = {
    "The curve does not fit the floods on record.": (
        "poor_fit data_outside_support curve_misses_gauged_years peaks_fit_poorly"
    ),
    "Rare floods may be far too low.": "upper_end_near_record upper_limit_at_largest_flood",
    "The estimate is not stable.": "sampler_unreliable lower_maximum parameter_at_bound",
    "The record does not settle the rare floods.": "unbounded_second_component prior_decides",
    "The flows may not be annual peaks.": "possibly_not_annual possibly_not_peaks flows_assumed",
    "The file may have been misread, or is incomplete.": (
        "possible_missing_value possible_thousands_comma more_pages file_cut_short"
    ),
    "The years of record do not match the peaks' dates.": "peak_years_doubtful",
    "A large flood is missing from the record.": "large_flood_left_out",
    "The floods are far from the recommended estimate.": "far_from_recommended",
    "The station does not seem to belong to its region.": "discordant_site",
    "The floods have changed strongly over the years of record.": "trend_or_jump",
    "A flood on record passes the world's envelope, so the area or the unit is wrong.": (
        "flood_above_envelope"
    ),
}
_POOR = {code: reason for reason, codes in _POOR_CODES.items() for code in codes.split()}
_FAIR = {
    "short_record": "The record is short.",
    "implausible_quantile": "The rarest floods are over ten times the largest on record.",
    "predictive_above_limits": "The rarest floods lean on the prior.",
    "regulated_flows": "Some floods were regulated.",
    "urban_flows": "Some floods were changed by building or drainage.",
    "daily_mean_flows": "Some or all flows are daily means, which are lower than peaks.",
    "incomplete_years": "Incomplete years were left out.",
    "zero_flows": "There are dry years.",
    "unlike_region": "The record is unlike those of its region.",
    "heterogeneous_region": "The stations of its region differ more than chance explains.",
    "discordant_sites": "Some stations of its region do not seem to belong to it.",
    "correlated_sites": "The stations of its region flood together, so the limits are too narrow.",
    "extended_record": "Some years were estimated from a neighbour.",
    "dependent_peaks": "Some peaks are not independent floods.",
    "peaks_not_poisson": "The peaks bunch in wet years, so the limits are too narrow.",
    "peaks_too_regular": "The peaks come so regularly that frequent floods are too low.",
    "below_peaks_threshold": "The most frequent floods lie under the peaks' threshold.",
    "small_population": "A population with few floods governs some of the design floods.",
    "multiple_optima": "Another curve fits almost as well.",
    "future_years": "The record runs into the future.",
    "no_profile_limit": "Some of the floods lack a confidence limit.",
    "crlb_fallback": "The limits are the Cramér-Rao ones, which tend to be too narrow.",
}
# They tell what was done, and raise no doubt about the design floods.
_HARMLESS = (
    *("reduced_to_gumbel", "years_left_out", "population_below_threshold"),
    *("option_without_effect", "envelope_not_applied", "no_population_limit"),
)


class Quality(NamedTuple):
    flag: str
    reason: str


def quality_of(fit: Mapping[str, Any], *, stale: Staleness | None = None) -> Quality:
    """The worst of what is found, with all the reasons of that kind."""
    found = [*_of_record(fit), *_of_warnings(fit), *_of_limits(fit)]
    flags = [own.flag for own in found] + (
        ["fair" if stale.only_behind else "poor"] if stale else []
    )
    flag = max(flags, key=FLAGS.index, default="good")
    reasons = [stale.notice.message] if stale else []  # It says what to do, whatever the flag.
    reasons += dict.fromkeys(own.reason for own in found if own.flag == flag)
    return Quality(flag, " ".join(reasons) or "Nothing doubtful was found.")


def _of_record(fit: Mapping[str, Any]) -> Iterator[Quality]:
    if (years := fit["record_summary"]["years"]) < _VERY_SHORT_YEARS:
        yield Quality("poor", f"The record has only {years} years.")
    elif years < SHORT_RECORD_YEARS:
        yield Quality("fair", _FAIR["short_record"])


def _of_warnings(fit: Mapping[str, Any]) -> Iterator[Quality]:
    for code in (notice["code"] for notice in fit["warnings"]):
        if code in _POOR:
            yield Quality("poor", _POOR[code])
        elif code not in _HARMLESS:
            yield Quality("fair", _FAIR.get(code, f"It has a warning: {code.replace('_', ' ')}."))


def _of_limits(fit: Mapping[str, Any]) -> Iterator[Quality]:
    row = min(fit["quantiles"], key=lambda row: abs(log(row["return_period"] / _USUAL_PERIOD)))
    flood, lower, upper = f"the {row['return_period']:,g}-year flood", row["lower"], row["upper"]
    kind = "credible" if fit["interval"]["method"] == "credible" else "confidence"
    if fit["interval"]["method"] == "none":
        yield Quality("fair", "No confidence limits were asked for.")
    elif lower is None or upper is None:
        yield Quality("poor", f"A {kind} limit of {flood} was not found.")
    elif (span := upper / lower if lower > 0 else inf) == inf:
        yield Quality("poor", f"The lower {kind} limit of {flood} is zero.")
    elif span > _FAIR_SPAN:
        flag = "poor" if span > _POOR_SPAN else "fair"
        yield Quality(flag, f"The {kind} limits of {flood} are a factor of {span:,.1f} apart.")

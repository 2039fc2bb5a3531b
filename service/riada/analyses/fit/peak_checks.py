"""What peaks over a threshold can be fitted by, and where they are not what the model assumes."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from riada.analyses.fit.methods import METHODS
from riada.analyses.fit.request import FitOptions
from riada.core.notices import Notice, notice
from riada.core.phrases import listed
from riada.core.schema import refuse_unless
from riada.core.wording import Text, say
from riada.frequency.diagnostics import peak_tests
from riada.frequency.distributions import FAMILIES
from riada.frequency.quadrature import MOST_PEAKS_A_YEAR
from riada.records.peaks import Peaks
from riada.records.record import Record

_SIGNIFICANCE = 0.01
_FEWEST_YEARS = 3
# Rarer floods seldom come twice in a year, so how the counts vary hardly matters to them.
_RARE_YEARS = 10
# Closer peaks are one flood on all but the smallest rivers.
_SAME_FLOOD_DAYS = 3


def require_fit_for_peaks(options: FitOptions, record: Record, peaks: Peaks) -> None:
    code, family = "peaks_unsupported", FAMILIES[options.distribution]
    message = say(
        "A fit by {own:title} needs annual maxima. Fit peaks by {#bayes} or {#ml}.",
        own=options.method,
    )
    refuse_unless(METHODS[options.method].takes_peaks, "method", message, code)
    message = say(
        "Riada's curves are those of the annual maximum. For peaks with generalized Pareto "
        "excesses that is the {#gev}, with the same shape: choose it."
    )
    refuse_unless(not family.edge_coordinates, "distribution", message, code)
    message = say(
        "The {own:title} is not fitted to peaks. Choose the {#gev}, {#gumbel} or {#tcev}.",
        own=family.name,
    )
    refuse_unless("ml" in family.methods and not family.held, "distribution", message, code)
    message = "Covariates need annual maxima, and this record has peaks over a threshold."
    refuse_unless(not options.covariates, "covariates", message, code)
    message = say(
        "Peaks have no low outliers. To leave out the small ones, set {@peaks_threshold}."
    )
    asked = options.low_outliers
    refuse_unless(asked is None or asked.method == "none", "low_outliers", message, code)
    message = "A region's prior is for annual maxima, and this record has peaks over a threshold."
    refuse_unless(not (options.prior and options.prior.is_regional), "prior", message, code)
    message = say(
        "There are {rate:figure} peaks a year, and a fit takes {most:g} at most. So many are not "
        "independent floods: check the years of record, or set {@peaks_threshold} to a flow that "
        "leaves 1 to 5.",
        rate=peaks.rate,
        most=MOST_PEAKS_A_YEAR,
    )
    refuse_unless(peaks.rate <= MOST_PEAKS_A_YEAR, "record.peaks", message, "too_many_peaks")
    years = peaks.years + len(record.observations)
    message = f"The record covers {years:.2g} years, and a fit of peaks needs {_FEWEST_YEARS}."
    refuse_unless(years >= _FEWEST_YEARS, "record.peaks.years", message, "too_little_data")


def peak_cautions(peaks: Peaks, return_periods: Sequence[float]) -> list[Notice]:
    frequent = min(return_periods) < _RARE_YEARS
    return [*_dependence(peaks), *_uneven_counts(peaks, frequent), *_doubtful_length(peaks)]


def yearly_counts(peaks: Peaks) -> peak_tests.Dispersion | None:
    """None where it is not known which years the record covers."""
    if (exposure := peaks.exposure()) is None:
        return None
    counts = Counter(peak.water_year for peak in peaks.floods)
    return peak_tests.dispersion(
        np.array([counts[year] for year in exposure]), np.array(list(exposure.values()))
    )


def _dependence(peaks: Peaks) -> Iterator[Notice]:
    dated = sorted((peak.date, peak.value) for peak in peaks.floods if peak.date)
    if len(dated) < 2:
        return
    dates = [date for date, _ in dated]
    days, findings = np.array([date.toordinal() for date in dates]), []
    same = min(_SAME_FLOOD_DAYS, int(peaks.separation_days or _SAME_FLOOD_DAYS))
    if (close := np.flatnonzero(np.diff(days) < same)).size:
        findings.append(_close(f"under {same} days", [dates[index + 1] for index in close]))
    elif peak_tests.crowding_p_value(days) < _SIGNIFICANCE:
        close = np.flatnonzero(np.diff(days) <= peak_tests.CROWDED_DAYS)
        found = _close("a week or less", [dates[index + 1] for index in close])
        findings.append(f"{found}, more than the seasons explain")
    if peak_tests.persistence_p_value(np.array([value for _, value in dated])) < _SIGNIFICANCE:
        findings.append("Large peaks tend to follow large ones")
    if findings:
        yield notice("dependent_peaks", findings=Text(". ".join(findings)))


def _close(apart: str, dates: list[datetime.date]) -> str:
    peaks = "One peak comes" if len(dates) == 1 else f"{len(dates):,} peaks come"
    return f"{peaks} {apart} after another ({listed([str(date) for date in dates], 3)})"


def _uneven_counts(peaks: Peaks, frequent: bool) -> Iterator[Notice]:
    if (counts := yearly_counts(peaks)) is None or counts.p_value >= _SIGNIFICANCE:
        return
    if counts.ratio < 1 and frequent:
        yield notice("peaks_too_regular", dispersion=counts.ratio, return_period=_RARE_YEARS)
    elif counts.ratio > 1:
        yield notice("peaks_not_poisson", dispersion=counts.ratio)


def _doubtful_length(peaks: Peaks) -> Iterator[Notice]:
    """A slip in `years` moves every return period, and nothing else would show it."""
    years = peaks.known_years()
    if peaks.coverage or not years or any(peak.water_year is None for peak in peaks.floods):
        return
    span, count = max(years) - min(years) + 1, len(peaks.floods)
    if len(years) > 1.1 * peaks.years + 2:
        yield notice("peak_years_doubtful.too_few", years=peaks.years, found=len(years))
    elif span < peaks.years and special.bdtr(1, count, 1 - span / peaks.years) < 1e-4:
        yield notice(
            "peak_years_doubtful.too_many", years=peaks.years, first=min(years), last=max(years)
        )

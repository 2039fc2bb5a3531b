"""Names and numbers as plots and the report write them."""

import math
from collections.abc import Mapping

from riada.analyses.fitting.request import AVERAGE
from riada.analyses.fitting.result import EvidenceFound, Fit, IntervalUsed, Sampling
from riada.frequency.distributions import FAMILIES

METHODS = {
    "ml": "maximum likelihood",
    "lmoments": "L-moments",
    "moments": "moments",
    "real_moments": "moments of the flows",
    "ema": "expected moments (Bulletin 17C)",
    "bayes": "Bayesian inference",
    "given": "given parameters",
}
_INTERVALS = {
    "crlb": "Cramér-Rao bound",
    "observed": "observed information",
    "profile": "profile likelihood",
    "ema": "Bulletin 17C",
    "credible": "credible interval",
}


def number(value: float, digits: int = 4) -> str:
    """Whole digits are never rounded away, so it reads like the number in the JSON."""
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def years(return_period: float) -> str:
    return number(return_period, 7)


def percent(share: float) -> str:
    decimals = max(0, 3 - math.floor(math.log10(abs(100 * share) or 1)))
    text = f"{100 * share:.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text) + "%"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def with_units(name: str, units: str | None) -> str:
    return f"{name} ({unit_name(units)})" if units else name


def unit_name(units: str) -> str:
    return {"m3/s": "m³/s", "ft3/s": "ft³/s"}.get(units, units)


def conditions(at: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in at.items())


def limits_name(interval: IntervalUsed) -> str:
    return f"{interval.level * 100:g}% limits ({_INTERVALS.get(interval.method, interval.method)})"


def family_name(distribution: str) -> str:
    return "Average of families" if distribution == AVERAGE else FAMILIES[distribution].title


def model_name(fit: Fit) -> str:
    if fit.request.is_recommended:
        return "The recommended estimate"
    how = "with" if fit.method == "given" else "by"
    return f"{family_name(fit.distribution)} {how} {METHODS.get(fit.method, fit.method)}"


def sampling(sampler: Sampling) -> str:
    how = {"importance": "importance sampling", "tempering": "tempering", "mcmc": "MCMC"}
    tail = "" if sampler.pareto_k is None else f", Pareto k {sampler.pareto_k:.2f}"
    return (
        f"{sampler.effective_draws:,.0f} effective draws of {sampler.draws:,}, by "
        f"{how[sampler.method]}{tail}; seed {sampler.seed}"
    )


def evidence(found: EvidenceFound) -> str:
    median, lower, upper = (
        f"{value:.0f}" if found.quantity == "start" else number(value)
        for value in (found.median, found.lower, found.upper)
    )
    return f"{found.quantity} of {found.start} to {found.end}: {median} ({lower} to {upper})"


def titled(title: str, station_id: str | None) -> str:
    return f"{title}: {station_id}" if station_id else title


def record_length(fit: Fit) -> str:
    summary = fit.record_summary
    if summary.years == summary.systematic_years:
        return counted(summary.years, "year")
    if not summary.systematic_years:
        return f"{counted(summary.years, 'year')}, all with a threshold"
    return f"{counted(summary.years, 'year')}, {summary.systematic_years:,} systematic"

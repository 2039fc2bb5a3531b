"""A fit as text for a terminal."""

from collections.abc import Iterator

from riada.analyses.fitting.result import Fit
from riada.analyses.schema import figure
from riada.cli.text import cell, columns, warning, wrapped
from riada.plots import words


def fit_table(fit: Fit) -> str:
    record = fit.record_summary
    flow = f"flow ({fit.units})" if fit.units else "flow"
    how = "credible limits" if fit.method == "bayes" else f"limits by {fit.interval.method}"
    interval = f"{fit.interval.level * 100:g}% {how}"
    title = f"{words.family_name(fit.distribution)} ({fit.distribution}), method {fit.method}"
    sections = [
        f"{wrapped(fit.description or title)}\n"
        f"{record.years:,} years, {record.systematic_years:,} of them systematic; "
        + ("no limits" if fit.interval.method == "none" else interval),
        *(_floods(fit, flow, at) for at in _conditions(fit)),
        columns(
            ["parameter", "value", "standard error"],
            [[name, x, fit.parameter_standard_errors[name]] for name, x in fit.parameters.items()],
        ),
        "\n".join(_findings(fit)),
        "\n".join(map(wrapped, _posterior(fit))) or _scores(fit),
        *(warning(notice) for notice in fit.warnings),
    ]
    return "\n\n".join(filter(None, sections))


def _scores(fit: Fit) -> str:
    return (
        f"log-likelihood {_decimals(fit.log_likelihood)}, AIC {_decimals(fit.aic)}, "
        f"BIC {_decimals(fit.bic)}, standard error of fit {cell(fit.standard_error_of_fit)}"
    )


def _posterior(fit: Fit) -> Iterator[str]:
    if fit.prior and fit.sampler:
        if (chance := fit.derived.get("second_component_probability")) is not None:
            yield f"probability of a second component: {chance:.2f}"
        yield from map(words.evidence, fit.uncertain_evidence or [])
        yield f"prior: {fit.prior.summary}"
        yield f"sampler: {words.sampling(fit.sampler)}"


def _conditions(fit: Fit) -> list[dict[str, float] | None]:
    return list({str(row.at): row.at for row in fit.quantiles}.values())


def _floods(fit: Fit, flow: str, at: dict[str, float] | None) -> str:
    """The quantiles and return periods at one set of covariates."""
    rows = [q for q in fit.quantiles if q.at == at]
    bayes = fit.method == "bayes"
    middle = [f"predictive {flow}", "median"] if bayes else [flow, "standard error"]
    header = ["return period", *middle, "lower", "upper", "worth, gauged years"]
    width = len(header) - all(q.equivalent_years is None for q in rows)
    cells: list[list[str | float | None]] = [
        [
            q.return_period,
            q.value,
            q.median if bayes else q.standard_error,
            q.lower,
            q.upper,
            q.equivalent_years and round(q.equivalent_years),
        ]
        for q in rows
    ]
    title = f"at {', '.join(f'{name} = {value:g}' for name, value in at.items())}\n" if at else ""
    tables = (
        columns(header[:width], [row[:width] for row in cells]),
        columns(
            ["family", "weight", *(f"{figure(q.return_period)} yr" for q in rows)],
            [
                [
                    own.distribution,
                    f"{own.weight:.0%}",
                    *(q.value for q in own.quantiles if q.at == at),
                ]
                for own in fit.families or []
            ],
        ),
        columns(
            [flow, "return period"], [[r.flow, r.return_period] for r in fit.flows if r.at == at]
        ),
    )
    return title + "\n\n".join(filter(None, tables))


def _findings(fit: Fit) -> Iterator[str]:
    if (low := fit.low_outliers) and low.threshold:
        yield f"{low.count} low floods under {figure(low.threshold)} are censored"
    if (skew := fit.skew) and skew.weighted is not None:
        yield f"station skew {skew.station:.3f}, weighted with a regional {skew.regional:g}"
    if fit.trend:
        for slope in fit.trend.slopes:
            if slope.probability_positive is None:
                yield f"{slope.parameter}: p = {cell(slope.p_value)}"
            else:
                yield f"{slope.parameter}: P(positive) = {slope.probability_positive:.3f}"
        if ratio := fit.trend.likelihood_ratio:
            yield f"against the stationary fit: p = {figure(ratio.p_value)}"


def _decimals(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"

"""A fit, as text and as rows."""

from collections.abc import Iterator

from riada.analyses.fit.intervals.spread import has_crlb_apart
from riada.analyses.fit.intervals.used import naming_its_interval
from riada.analyses.fit.result import EvidenceFound, Fit, Quantile, Sampling, conditions_of
from riada.core.phrases import figure
from riada.formats.writers import quantile_table
from riada.views.base import Json, Rows, View
from riada.views.shared import text, words
from riada.views.shared.tails import Tails
from riada.views.shared.text import Cell, cell, columns, decimals, lines

UPPER_LIMITS = {
    "fixed": "as given",
    "francou_rodier": "the envelope of Francou and Rodier",
    "max_observed": "the largest flood",
    "ml": "maximum likelihood",
    "generic_equation": "the generic equation",
    "bayes": "the posterior median",
}
_CRLB = "The crlb are the Cramér-Rao limits. They tend to be too narrow, and too low."
_RECURRENCE = "The mean recurrence is the mean time between floods over that flow, in years."
_GAIN = "A gain is the share of the variance that the peaks remove, against annual maxima."
_GOVERNING = "The governing population brings that share of the floods over the combined flow."


def fit_table(fit: Fit) -> str:
    title = f"{words.family_name(fit.distribution)} ({fit.distribution}), method {fit.method}"
    errors = fit.parameter_standard_errors
    return text.sections(
        lines(
            fit.name or fit.station_id,
            fit.description or title,
            f"{text.record_length(fit.record_summary)}; {text.limits(fit.interval)}",
            *_floods_used(fit),
        ),
        *(_floods(fit, text.flow_heading(fit.units), at) for at in conditions_of(fit.quantiles)),
        columns(
            ["parameter", "value", "standard error"],
            [[name, value, errors.get(name)] for name, value in fit.parameters.items()],
        ),
        lines(*_findings(fit)),
        lines(*_posterior(fit)) or ("" if fit.region else _scores(fit)),
        text.warnings(fit.warnings),
    )


def _floods_used(fit: Fit) -> Iterator[str | None]:
    """Its peaks and its labels. A batch's fit has no record."""
    record, summary = fit.fitted_record(), fit.record_summary
    if record and record.peaks:
        yield text.peaks_used(record.peaks)
    elif summary.peaks_threshold is not None:
        yield f"{summary.peaks:,} peaks over {summary.peaks_threshold:,.7g}"
    if record and not fit.populations:
        yield text.fitted_as_one(record)
    elif record and (unlabelled := record.labels().count(None)):
        yield f"{words.counted(unlabelled, 'flood')} with no label, taken as of any population"


def _populations(fit: Fit) -> str:
    if not (populations := fit.populations):
        return ""
    alone = [own.quantiles for own in populations.values()]
    floods = list(zip(fit.quantiles, *alone, strict=True))
    labels = [f"{cell(label)}, {own.floods:,} floods" for label, own in populations.items()]
    table = columns(
        ["return period", *labels, "governing"],
        [[q.return_period, *map(text.with_limits, own), _governing(q)] for q, *own in floods],
    )
    table = f"Each population alone. Design with the combined floods above.\n{table}\n{_GOVERNING}"
    if has_crlb_apart(q for own in alone for q in own):
        ranges = columns(
            ["return period", *map(cell, populations)],
            [[q.return_period, *map(text.crlb_range, own)] for q, *own in floods],
        )
        table += f"\n\n{text.CRLB_HEADING}\n{ranges}"
    return table


def _governing(flood: Quantile) -> str | None:
    label = flood.governing_population
    return label and f"{label} ({text.share((flood.population_shares or {}).get(label))})"


def _scores(fit: Fit) -> str:
    return (
        f"log-likelihood {decimals(fit.log_likelihood)}, AIC {decimals(fit.aic)}, "
        f"BIC {decimals(fit.bic)}, standard error of fit {cell(fit.standard_error_of_fit)}"
    )


def sampling(sampler: Sampling) -> str:
    how = {"importance": "importance sampling", "tempering": "tempering", "mcmc": "MCMC"}
    tail = "" if sampler.pareto_k is None else f", Pareto k {sampler.pareto_k:.2f}"
    return (
        f"{sampler.effective_draws:,.0f} effective draws of {sampler.draws:,}, by "
        f"{how[sampler.method]}{tail}; seed {sampler.seed}"
    )


def evidence(found: EvidenceFound) -> str:
    median, lower, upper = (
        f"{value:.0f}" if found.quantity == "start" else words.number(value)
        for value in (found.median, found.lower, found.upper)
    )
    return f"{found.quantity} of {found.start} to {found.end}: {median} ({lower} to {upper})"


def _posterior(fit: Fit) -> Iterator[str]:
    if fit.prior and fit.sampler:
        if (chance := fit.derived.get("second_component_probability")) is not None:
            yield f"probability of a second component: {chance:.2f}"
        yield from map(evidence, fit.uncertain_evidence or [])
        yield f"prior: {fit.prior.summary}"
        yield f"sampler: {sampling(fit.sampler)}"


def _floods(fit: Fit, flow: str, at: dict[str, float] | None) -> str:
    """The quantiles and return periods at one set of covariates."""
    rows = [q for q in fit.quantiles if q.at == at]
    second = "median" if fit.is_bayesian else "standard_error"
    table: dict[str, list[Cell]] = {
        "return period": [q.return_period for q in rows],
        "predictive " * fit.is_bayesian + flow: [q.value for q in rows],
        second.replace("_", " "): [getattr(q, second) for q in rows],
        "lower": [q.lower for q in rows],
        "upper": [q.upper for q in rows],
    }
    if crlb := has_crlb_apart(rows):
        table["crlb lower"] = [q.crlb_lower for q in rows]
        table["crlb upper"] = [q.crlb_upper for q in rows]
    if any(q.equivalent_years is not None for q in rows):
        years = (q.equivalent_years for q in rows)
        table["worth, gauged years"] = [own and round(own) for own in years]
    if recurring := any(q.mean_recurrence is not None for q in rows):
        table["mean recurrence"] = [q.mean_recurrence for q in rows]
    if gains := any(q.gain_over_annual_maxima is not None for q in rows):
        table["gain"] = [text.share(q.gain_over_annual_maxima) for q in rows]
    title = f"at {words.conditions(at)}\n" if at else ""
    notes = f"\n{_CRLB}" * crlb + f"\n{_RECURRENCE}" * recurring + f"\n{_GAIN}" * gains
    families: list[list[Cell]] = [
        [own.distribution, text.share(own.weight), *(q.value for q in own.quantiles if q.at == at)]
        for own in fit.families or []
    ]
    flows = [[own.flow, own.return_period] for own in fit.flows if own.at == at]
    return title + text.sections(
        columns([*table], [*zip(*table.values(), strict=True)]) + notes,
        _populations(fit),
        columns(["family", "weight", *(f"{figure(q.return_period)} yr" for q in rows)], families),
        columns([flow, "return period"], flows),
    )


def _findings(fit: Fit) -> Iterator[str]:
    tails = Tails.of(fit, fit.units)
    yield from tails.lines()
    if (low := fit.low_outliers) and low.threshold and not tails.small:
        yield f"{low.count} low floods under {figure(low.threshold)} are censored"
    if (skew := fit.skew) and skew.weighted is not None:
        imposed = (asked := fit.request.regional_skew) and asked.weighting == "imposed"
        how = "replaced by" if imposed else "weighted with"
        yield f"station skew {skew.station:.3f}, {how} a regional {skew.regional:g}"
    if fit.trend:
        for slope in fit.trend.slopes:
            if slope.probability_positive is None:
                yield f"{slope.parameter}: p = {cell(slope.p_value)}"
            else:
                yield f"{slope.parameter}: P(positive) = {slope.probability_positive:.3f}"
        if ratio := fit.trend.likelihood_ratio:
            yield f"against the stationary fit: p = {figure(ratio.p_value)}"


def _rows(fit: Json) -> Rows:
    stale = [fit["stale"]] if "stale" in fit else []
    return quantile_table.flood_rows(fit | {"warnings": fit["warnings"] + stale})


def _request(fit: Fit) -> Json | None:
    return naming_its_interval(fit).reproducing_request() if fit.record and not fit.region else None


VIEW = View(fit_table, _rows, quantile_table.COLUMNS, request=_request)

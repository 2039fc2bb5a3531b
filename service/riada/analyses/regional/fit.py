"""Fit a region by the method of Francés."""

import numpy as np

from riada.analyses.fitting.answer import named_parameters, positions_of
from riada.analyses.fitting.by_likelihood import convergence_of, search_notices
from riada.analyses.fitting.cautions import implausible, rivalry
from riada.analyses.fitting.intervals import Spread, no_spread, quantile_rows, symmetric
from riada.analyses.fitting.problem import require_enough_floods
from riada.analyses.fitting.result import AlternativeOptimum, IntervalUsed
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import RegionalFit, SiteFit
from riada.analyses.schema import finite
from riada.analyses.station import Site
from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import coordinates
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.errors import AnalysisError
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.model import Model, stationary_targets
from riada.frequency.record import YearTable
from riada.frequency.regional import frances
from riada.frequency.regional.skew_test import FEWEST_YEARS
from riada.frequency.sample import design_of, sample_of
from riada.frequency.uncertainty.delta import invert_information, quantile_variances
from riada.frequency.uncertainty.information import expected_information, observed_information


@quietly
def fit_region(request: RegionalFitRequest) -> RegionalFit:
    tables = [_site_table(site, index) for index, site in enumerate(request.sites)]
    standardization = frances.standardize(tables)
    for index in np.flatnonzero(np.isnan(standardization.covariance).any(axis=(1, 2))).tolist():
        message = f"Site {request.sites[index].label}: no Gumbel fits its ordinary floods."
        raise AnalysisError("no_maximum", message, f"sites.{index}")
    model, pooled = Model(TCEV), frances.pool(tables, standardization.points)
    sample = sample_of([pooled])
    maxima = maximum_likelihood(model, sample)
    if not maxima.found[0]:
        raise AnalysisError("no_maximum", "The pooled likelihood has no maximum.", "sites")
    points, reduced = maxima.points, bool(maxima.reduced[0])
    used = IntervalUsed(method=request.interval.method or "crlb", level=request.interval.level)
    information = (
        observed_information(model, points, sample)
        if used.method == "observed"
        else expected_information(model, points, [design_of(pooled)])
    )
    varying = np.arange(model.size) < (GUMBEL.size if reduced else model.size)
    periods, targets = request.return_periods, stationary_targets(request.return_periods)
    growth = model.quantiles(points[0], targets)
    covariance = invert_information(information, varying[None])
    growth_variance = quantile_variances(model, points, covariance, targets)[0]

    def spread(values: Array, variance: Array) -> Spread:
        if used.method == "none":
            return no_spread(used, len(periods))
        return symmetric(values, np.sqrt(variance), targets.aep, used)

    local = frances.localize(points[0], standardization.points)
    variances = frances.site_variances(growth, growth_variance, standardization)
    sites = []
    for index, site in enumerate(request.sites):
        record, values = site.resolved_record(), model.quantiles(local[index], targets)
        limits = spread(values, variances[index])
        quantiles = quantile_rows(periods, values, limits)
        own = standardization.points[index]
        gumbel = GUMBEL.derived(coordinates(own))
        sites.append(
            SiteFit(
                id=site.label,
                station_id=site.station_id,
                units=record.units,
                outlier_count=standardization.outlier_counts[index],
                standardization=named_parameters(Model(GUMBEL), own)
                | {name: finite(gumbel[name]) for name in ("lambda", "theta")},
                parameters=named_parameters(model, local[index], reduced),
                quantiles=quantiles,
                warnings=[
                    *implausible(quantiles, tables[index].largest_flood),
                    *limits.notices,
                    *record.notices(),
                ],
                plotting_positions=positions_of(record.table()),
                record=record,
            )
        )
    # Standardizing stretched each density by the site's scale.
    stretch = standardization.points[:, 1] @ [table.exact.sum() for table in tables]
    log_likelihood = float(maxima.values[0] - stretch)
    curve = quantile_rows(periods, growth, spread(growth, growth_variance), floor=-np.inf)
    ends = maxima.ends
    rivals = [
        AlternativeOptimum(
            log_likelihood=ends.values[0, start] - stretch,
            parameters=named_parameters(model, ends.points[0, start]),
            quantiles=quantile_rows(
                periods, model.quantiles(ends.points[0, start], targets), floor=-np.inf
            ),
        )
        for start in maxima.rivals(0, model)
    ]
    return RegionalFit(
        method=request.method,
        distribution=TCEV.name,
        regional_parameters=named_parameters(model, points[0], reduced),
        growth_curve=curve,
        derived={name: finite(x) for name, x in TCEV.derived(coordinates(points)).items()},
        log_likelihood=log_likelihood,
        interval=used,
        convergence=convergence_of(maxima, 0, model),
        alternative_optima=rivals,
        warnings=[*search_notices(maxima, 0, model), *rivalry(log_likelihood, curve, rivals)],
        sites=sites,
    )


def _site_table(site: Site, index: int) -> YearTable:
    table = site.resolved_record().table().with_dry_years_censored()
    gauged = table.systematic()
    measured = int(gauged.exact.sum()) + gauged.dry_years
    try:
        if measured < FEWEST_YEARS:
            message = f"It has {measured} gauged flows, and the skew test needs {FEWEST_YEARS}."
            raise AnalysisError("too_little_data", message)
        require_enough_floods(gauged, GUMBEL.size, GUMBEL.name)
    except AnalysisError as error:
        raise AnalysisError(error.code, f"Site {site.label}: {error}", f"sites.{index}") from None
    return table

"""The regression on basin descriptors, and the floods that it gives for ungauged places."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from riada.analyses.fit.answer import named_parameters
from riada.analyses.fit.estimate import is_reduced
from riada.analyses.fit.intervals.spread import Spread, quantile_rows
from riada.analyses.regional_fit.members import Member, one_unit
from riada.analyses.regional_fit.place_faults import failed_place, failure_notices, place_faults
from riada.analyses.regional_fit.place_result import UngaugedFit
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.analyses.regional_fit.result import LeftOutSite, RegressionTerm, ScaleModel
from riada.analyses.regional_fit.spreads import Fitted
from riada.analyses.regional_fit.wild import wild_notices
from riada.core.faults import Fault
from riada.core.notices import Notice, notice, wording
from riada.core.phrases import listed
from riada.core.schema import finite, refuse_unless
from riada.core.wording import Text, say
from riada.frequency.arrays import Array
from riada.frequency.estimation.covariates import whitened_trend
from riada.frequency.hierarchy.regressors import values_of
from riada.frequency.regional.ungauged import (
    SPARE_SITES,
    ScaleRegression,
    enters_by_logarithm,
    prediction_limits,
    regress_scale,
)
from riada.frequency.sizes.basins import AREA
from riada.records.pooling import to_unit
from riada.records.sites import Site
from riada.records.unmatched import unmatched_notices

_OVERFLOW = Fault(
    code="not_computable",
    field="descriptors",
    message="The regression overflows this far outside the gauged sites' descriptors.",
)


class Regressed(NamedTuple):
    """`rows` are the gauged sites in it, `values` their descriptors, and `factors` bring
    their flows to `units`."""

    regression: ScaleRegression
    rows: list[int]
    units: str | None
    factors: Array
    names: list[str]
    values: Array
    logarithm: Array
    summary: ScaleModel


def scale_regression(
    request: RegionalFitRequest, gauged: Sequence[Site], log_scale: Array
) -> Regressed:
    names = _descriptor_names(request, gauged)
    rows = [i for i, site in enumerate(gauged) if site.all_descriptors().keys() >= set(names)]
    sites = [gauged[row] for row in rows]
    message = say(
        "A regression on {names:listed} needs {needed} gauged sites that have them, and there are "
        "{count}. Add sites or their descriptors, or use fewer.",
        names=[say("{own:title}", own=own) for own in names],
        needed=len(names) + SPARE_SITES,
        count=len(rows),
    )
    refuse_unless(len(rows) >= len(names) + SPARE_SITES, "descriptors", message, "too_few_sites")
    units, raw = one_unit(sites), values_of([site.all_descriptors() for site in sites], names)
    logarithm = enters_by_logarithm(names, raw)
    columns = np.where(logarithm, np.log(raw), raw)
    message = "A descriptor is the same at all sites, or follows from the others. Remove it."
    distinct = whitened_trend(names, [0] * len(names), columns)
    refuse_unless(distinct, "descriptors", message, "collinear_descriptors")
    factors = np.array([to_unit(site.resolved_record().units, units) for site in sites])
    regression = regress_scale(columns, log_scale[rows] + np.log(factors))
    summary = _summary(regression, names, raw, logarithm, [site.label for site in sites])
    return Regressed(regression, rows, units, factors, names, raw, logarithm, summary)


def ungauged_floods(
    fitted: Fitted, members: Sequence[Member], growth: Spread
) -> tuple[ScaleModel, list[UngaugedFit], list[Notice]]:
    request, estimate, targets = fitted.request, fitted.estimate, fitted.targets
    gauged = [member.site for member in members]
    regression, rows, units, factors, names, raw, logarithm, summary = scale_regression(
        request, gauged, estimate.scalings[0, :, 1]
    )
    faults = place_faults(request.ungauged, names, [*compress(names, logarithm)], names)
    wanted = values_of([place.all_descriptors() for place in request.ungauged], names)
    at = np.where(logarithm, np.log(wanted), wanted)
    hidden = regression.leverage(at) > regression.leverage(regression.columns).max() * (1 + 1e-9)
    location, log_scale = estimate.scalings[0, rows].T
    # A TCEV site has a location too: an ungauged one gets the region's mean ratio to the scale.
    offset = np.mean(location * np.exp(-log_scale))
    curve_variance = growth.standard_error**2
    reduced = is_reduced(estimate.model, estimate.growth[0])
    # A standard Gumbel has no error, nor has a curve where it is 1 by definition.
    if np.isfinite(curve_variance).any() or (reduced and growth.used.method != "none"):
        curve_variance = np.nan_to_num(curve_variance)
    values, *limits = prediction_limits(
        regression,
        estimate.site_quantiles(targets)[0, rows] * factors[:, None],
        offset + estimate.model.quantiles(estimate.growth[0], targets),
        curve_variance,
        at,
        request.interval.level,
    )
    for index in np.flatnonzero(~np.isfinite(values).all(axis=1)).tolist():
        faults.setdefault(index, _OVERFLOW)
    places = []
    for index, (place, own) in enumerate(
        zip(request.ungauged, regression.predict(at), strict=True)
    ):
        if index in faults:
            places.append(failed_place(place, units, faults[index]))
            continue
        scale = np.exp(own)
        point = estimate.model.family.rescaled(estimate.growth[0], np.array([offset * scale, own]))
        error, lower, upper = (side[index] for side in limits)
        spread = Spread(growth.used, error, lower, upper)
        places.append(
            UngaugedFit(
                **dict(place),
                units=units,
                standardization={"location": finite(offset * scale), "scale": finite(scale)},
                parameters=named_parameters(estimate.model, point),
                quantiles=quantile_rows(request.return_periods, values[index], spread),
                warnings=[*_range_notices(names, raw, wanted[index], hidden[index])],
            )
        )
    outside = [place.id for place in places if place.warnings]
    notices = [*wild_notices(gauged, names), *_notices(gauged, rows, outside)]
    notices += failure_notices(request.ungauged, faults)
    notices += unmatched_notices(request.ungauged, (site.all_descriptors() for site in gauged))
    if np.isnan(np.delete(limits[0], [*faults], axis=0)[:, np.isfinite(curve_variance)]).any():
        notices.append(notice("zero_flows.no_limits"))
    return summary, places, notices


def _descriptor_names(request: RegionalFitRequest, gauged: Sequence[Site]) -> list[str]:
    """By default those that half the places have, unless no site does."""
    counts = Counter(name for place in request.ungauged for name in place.descriptors)
    common = {name for name, count in counts.items() if 2 * count >= len(request.ungauged)}
    known = {name for site in gauged for name in site.all_descriptors()}
    return request.descriptors or sorted(common & known or common or {AREA})


def _summary(
    regression: ScaleRegression, names: list[str], raw: Array, logarithm: Array, labels: list[str]
) -> ScaleModel:
    fit, predicted = regression.fit, regression.left_out_predictions()
    errors = predicted - regression.log_scale
    slopes, variances = fit.coefficients[0, 1:], np.diag(fit.covariance[0])[1:]
    terms = zip(names, logarithm.tolist(), slopes, variances, raw.T, strict=True)
    return ScaleModel(
        intercept=regression.predict(np.zeros((1, len(names))))[0],
        terms=[
            RegressionTerm(
                descriptor=name,
                logarithm=logged,
                coefficient=coefficient,
                standard_error=np.sqrt(variance),
                minimum=values.min(),
                maximum=values.max(),
            )
            for name, logged, coefficient, variance, values in terms
        ],
        r_squared=finite(fit.r_squared[0]),
        leave_one_out_rmse=finite(np.sqrt(np.mean(errors**2))),
        leave_one_out=[
            LeftOutSite(
                id=label,
                scale=np.exp(own),
                predicted_scale=finite(np.exp(own + error)),
                relative_error=finite(np.expm1(error)),
            )
            for label, own, error in zip(labels, regression.log_scale, errors, strict=True)
        ],
    )


def _range_notices(
    names: list[str], gauged: Array, wanted: Array, unusual: bool
) -> Iterator[Notice]:
    outside = [
        wording(
            "outside_descriptor_range.range", descriptor=name, least=values.min(), most=values.max()
        )
        for name, values, value in zip(names, gauged.T, wanted, strict=True)
        if not values.min() <= value <= values.max()
    ]
    if outside:
        yield notice("outside_descriptor_range", ranges=outside)
    elif unusual:
        yield notice("outside_descriptor_range.combination")


def _notices(gauged: Sequence[Site], rows: list[int], outside: list[str]) -> Iterator[Notice]:
    used = set(rows)
    if lacking := [site.label for row, site in enumerate(gauged) if row not in used]:
        yield notice(
            "missing_descriptors.regression", sites=lacking, named=Text(listed(lacking, 20))
        )
    if outside:
        yield notice("outside_descriptor_range.places", places=outside)

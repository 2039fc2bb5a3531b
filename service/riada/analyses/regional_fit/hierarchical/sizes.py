"""What a region learns of the size of its rivers' floods, and how well that serves a place."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.analyses.regional_fit.hierarchical.sites import UsableSite, descriptors_in_use
from riada.analyses.regional_fit.members import annual_table, one_unit
from riada.analyses.regional_fit.place_result import (
    DescriptorScale,
    LearnedSizes,
    PlaceError,
    SiteSize,
)
from riada.analyses.regional_fit.places.network import Network, request_nodes
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.core.errors import AnalysisError
from riada.core.wording import say
from riada.frequency.arrays import Array
from riada.frequency.hierarchy.regressors import COORDINATES, Descriptors, values_of
from riada.frequency.regional.ungauged import by_least_squares
from riada.frequency.sizes.basins import AREA, CENTROID, Basins, scales_for
from riada.frequency.sizes.gauges import (
    FEWEST_GAUGES,
    FOLDS,
    Gauges,
    Learned,
    gauged_logs,
    learn_settings,
    measured_sizes,
)
from riada.frequency.sizes.model import SizeModel, errors_at
from riada.records.sites import Site

#: A shorter record's median is too rough to judge a place by.
YEARS_TO_JUDGE = 10
_LEVEL = 0.95


class Sized(NamedTuple):
    """`sites` are by their places in the request."""

    learned: LearnedSizes
    sites: Mapping[int, SiteSize]
    error: PlaceError


def teaching(request: RegionalFitRequest, usable: Sequence[UsableSite]) -> list[UsableSite]:
    """By name, so that the order of the request cannot matter. Refuses a region with no sizes."""
    one_unit([own.site for own in usable])
    sites = [own for own in usable if gauged_logs(annual_table(own.site)).size]
    with_area = [own for own in sites if own.site.all_descriptors().get(AREA, 0) > 0]
    sites = with_area if 2 * len(with_area) >= len(sites) else sites
    names = descriptors_in_use(request.descriptors, [own.site for own in sites])
    if len(sites) < FEWEST_GAUGES or not names:
        message = say(
            "Places with no gauge need {needed} gauged sites with descriptors, such as "
            "{#area_km2}, and there are {count}. Add sites or their descriptors.",
            needed=FEWEST_GAUGES,
            count=sum(bool(own.site.all_descriptors()) for own in sites),
        )
        raise AnalysisError("too_few_sites", message, "descriptors")
    return sorted(sites, key=lambda own: own.site.label)


def learn_sizes(
    request: RegionalFitRequest, every: Sequence[Site], teachers: Sequence[UsableSite]
) -> Sized:
    """The links of `every` site count, since the gauges' may run through them."""
    sites = [own.site for own in teachers]
    described = [site.all_descriptors() for site in sites]
    names = descriptors_in_use(request.descriptors, sites)
    names = [AREA] * all(own.get(AREA, 0) > 0 for own in described) + [
        name for name in names if name not in (AREA, *COORDINATES, *CENTROID)
    ]
    scales, factors = scales_for(described, names), np.array([own.to_region for own in teachers])
    logs = [gauged_logs(annual_table(own.site)) + np.log(own.to_region) for own in teachers]
    nodes = request_nodes(every, request.ungauged)
    first = dict.fromkeys([*(own.place for own in teachers), *range(len(nodes))])
    rivers = Network([nodes[index] for index in first]).rivers
    sizes = np.array(measured_sizes(logs))
    gauges = Gauges(Basins.of(described, scales), rivers, *sizes)
    learned = learn_settings(gauges, request.seed)
    draws = learned.draws.round(5)
    expected, _ = SizeModel(gauges, draws).at_gauges
    measured, foreseen = np.exp([sizes[0], expected.mean]) / factors
    columns = measured, sizes[1], foreseen, np.sqrt(expected.variance)
    each = (dict(zip(SiteSize.model_fields, row, strict=True)) for row in np.transpose(columns))
    return Sized(
        LearnedSizes(
            descriptors=[DescriptorScale(**scale._asdict()) for scale in scales],
            settings=draws.tolist(),
        ),
        {site.place: SiteSize(**own) for site, own in zip(teachers, each, strict=True)},
        _measured(learned, sizes[0], np.array([*map(len, logs)]), described, names),
    )


def _measured(
    learned: Learned,
    sizes: Array,
    years: Array,
    described: Sequence[Descriptors],
    names: Sequence[str],
) -> PlaceError:
    rows, (mean, variance) = learned.tried, learned.left_out
    sizes, values = sizes[rows], values_of(described, names)[rows]
    folds, plain = np.arange(len(rows)) % FOLDS, np.full(len(rows), np.nan)
    for out in np.unique(folds)[:, None] == folds:
        found = by_least_squares(names, values[~out], sizes[~out], values[out], _LEVEL)
        plain[out] = np.nan if found is None else found[0]
    judged = years[rows] >= min(YEARS_TO_JUDGE, np.median(years[rows]))
    widths = np.sqrt(variance) * errors_at(special.ndtri((1 + _LEVEL) / 2), len(rows))
    error, other = np.sqrt(np.square([mean, plain] - sizes)[:, judged].mean(axis=1)).tolist()
    return PlaceError(
        gauges=int(judged.sum()),
        median_error=error,
        median_covered=np.mean((np.abs(mean - sizes) <= widths)[judged]),
        least_squares_error=other if np.isfinite(other) else None,
    )

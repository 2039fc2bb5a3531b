"""A fitted region, made ready to give the floods of places."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riada.analyses.regional_fit.places.network import Network, Node, region_nodes
from riada.analyses.regional_fit.result import RegionalFit, SiteFit
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.wording import say
from riada.frequency.arrays import Array, blocks, quietly
from riada.frequency.bayes.floods import CURVE_RETURN_PERIODS
from riada.frequency.hierarchy.places import LEAST_FLOOD, GrowthTable
from riada.frequency.hierarchy.regressors import SIZE, Descriptors, values_of
from riada.frequency.progress import in_steps
from riada.frequency.rivers import Rivers
from riada.frequency.sizes.basins import Basins, Scale
from riada.frequency.sizes.confluences import mend
from riada.frequency.sizes.floods import Gauged, place_logs
from riada.frequency.sizes.gauges import FEWEST_GAUGES, Gauges
from riada.frequency.sizes.model import SizeModel
from riada.records.pooling import to_unit

_PLACES_AT_ONCE = 20_000
_MANY_DRY = 0.1
_UNUSED: dict[str, object] = {"record": None, "plotting_positions": [], "curves": []}
_COLUMNS = "value", "median", "lower", "upper"


class Found(NamedTuple):
    """Of places. `floods` is (places, 4, return periods): value, median, lower and upper."""

    floods: Array
    free: Array
    held: Array
    unlike: Array
    donors: Array
    weights: Array
    same_river: Array


def _notices(region: RegionalFit, has_areas: bool) -> Iterator[Notice]:
    dry = np.mean([any(w.code == "zero_flows" for w in own.warnings) for own in region.sites])
    if dry > _MANY_DRY:
        yield notice("zero_flows.places", share=dry)
    if not has_areas:
        yield notice("no_basin_areas")
    if unused := [own.id for own in region.sites if not own.size]:
        yield notice("missing_descriptors.no_donors", sites=unused)


class PlaceModel:
    """It is made from the result alone, so a place gets the same floods in the request and after.

    `places` are those of the region, which need not hold them itself.
    """

    def __init__(self, region: RegionalFit, places: Sequence[Node]) -> None:
        self.gauges = sorted((own for own in region.sites if own.size), key=lambda own: own.id)
        if not (region.sizes and region.learned) or len(self.gauges) < FEWEST_GAUGES:
            message = say(
                "This region cannot give new places. It must be {#hierarchical}, and have "
                "{needed} gauges in known units with descriptors, such as {#area_km2}. If so, an "
                "earlier release made it: fit it again.",
                needed=FEWEST_GAUGES,
            )
            raise AnalysisError("region_gives_no_places", message, "id")
        self.interval, self.place_error, self.id = region.interval, region.place_error, region.id
        self.distribution, self.units = region.distribution, region.learned.units
        self.asked = [row.return_period for row in region.growth_curve]
        self.return_periods = np.union1d(CURVE_RETURN_PERIODS, self.asked)
        others = [own for own in region.sites if not own.size]
        self.network = Network([*region_nodes(region, [*self.gauges, *others]), *places])
        self.scales = [Scale(**dict(own)) for own in region.sizes.descriptors]
        described = [own.descriptors for own in self.gauges]
        values = values_of(described, [own.name for own in self.scales])
        self.ranges = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
        factors = np.array([[to_unit(own.units, self.units)] for own in self.gauges])
        self.gauge_floods = factors * [[row.value for row in own.quantiles] for own in self.gauges]
        medians, errors = np.transpose(
            [(s.median_flood, s.error) for g in self.gauges if (s := g.size)]
        )
        sizes = np.log(medians * factors[:, 0]), errors
        gauges = Gauges(Basins.of(described, self.scales), self.network.rivers, *sizes)
        self.sizes = SizeModel(gauges, np.array(region.sizes.settings))
        self.warnings = [*_notices(region, gauges.has_areas)]
        self._learned, self._regressors = region.learned, region.learned.columns()
        self._fitted = self.sizes.at_gauges[1]
        self._rows = np.nan_to_num(self._rows_of(described, self._fitted.mean))
        self._gauged = np.array([*map(self._logs_of, self.gauges, self._fitted.mean)])
        self.gauges = [own.model_copy(update=_UNUSED) for own in self.gauges]

    def _rows_of(self, described: Sequence[Descriptors], sizes: Array) -> Array:
        rows = self._regressors.of(described)
        for index, column in enumerate(self._regressors.columns, start=1):
            if column.name == SIZE:
                rows[:, index] = column.scores(sizes)
        return rows

    def _logs_of(self, gauge: SiteFit, size: float) -> Array:
        curve = gauge.curves[0]
        columns = np.array([getattr(curve, name) or curve.median for name in _COLUMNS], dtype=float)
        flows = columns[:, np.searchsorted(curve.return_period, self.return_periods)]
        flows *= to_unit(gauge.units, self.units)
        return np.asarray(np.fmax.accumulate(np.log(flows.clip(LEAST_FLOOD * np.exp(size))), 1))

    @cached_property
    def _growth(self) -> GrowthTable:
        families = self._learned.families
        populations = {own.distribution: own.population() for own in families}
        shares = np.array([own.weight for own in families])
        return GrowthTable(
            populations, shares, self._rows, self.return_periods, self.interval.level
        )

    @cached_property
    def _theirs(self) -> Gauged:
        expected = self._fitted.mean[:, None, None] + self._growth.logs_at(self._rows)
        areas = self.sizes.gauges.basins.areas
        return Gauged.of(self._gauged, expected, np.log(areas))

    @quietly
    def found(self, described: Sequence[Descriptors], nodes: Array, rivers: Rivers) -> Found:
        """`rivers` begins with the gauges, and has the places at `nodes`."""
        parts = in_steps(
            lambda rows: self._alone(described[rows], nodes[rows], rivers),
            blocks(len(nodes), _PLACES_AT_ONCE),
        )
        found = Found(*map(np.concatenate, zip(*parts, strict=True)))
        del parts
        logs, count = found.floods, len(rivers.areas)
        if rivers.linked[nodes].any():
            every, free = np.full((count, 2, logs.shape[-1]), np.nan), np.zeros(count)
            every[: len(self._gauged)], every[nodes] = self._gauged[:, :2], logs[:, :2]
            free[nodes] = found.free
            mend(every, free, rivers)
            logs[:, 2:] += every[nodes, 1:] - logs[:, 1:2]
            logs[:, :2] = every[nodes]
        logs[:, 2], logs[:, 3] = logs[:, 1:].min(axis=1), logs[:, 1:].max(axis=1)
        np.exp(np.maximum.accumulate(logs, axis=-1, out=logs), out=logs)
        return found

    def _alone(self, described: Sequence[Descriptors], nodes: Array, rivers: Rivers) -> Found:
        """In logarithms, with no regard for each other."""
        places = Basins.of(described, self.scales)
        (mean, variance), ties, around, *rest = self.sizes.of_places(places, nodes, rivers)
        rows = self._rows_of(described, mean)
        rows = np.where(np.isnan(rows), around @ self._rows, rows)
        expected = mean[:, None, None] + self._growth.logs_at(rows)
        # The limits of the gauges that it is tied to hold their part of the size's error.
        errors = np.sqrt(np.maximum(variance - ties.weights @ self._fitted.variance, 0.0))
        asked = self.return_periods, self.interval.level
        logs, held = place_logs(expected, errors, np.log(places.areas), ties, self._theirs, *asked)
        return Found(logs, ties.free, held, *rest)

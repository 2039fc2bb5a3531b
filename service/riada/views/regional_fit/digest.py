"""A region cut down to what its plots and reports show, since its places may not fit in memory."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riada.analyses.regional_fit.place_result import UngaugedFit
from riada.analyses.regional_fit.result import RegionalFit, SiteFit
from riada.core.errors import AnalysisError
from riada.core.faults import Fault
from riada.core.notices import Notice
from riada.core.phrases import listed
from riada.core.units import factor, shared_unit
from riada.frequency.arrays import Array
from riada.records.pooling import to_unit
from riada.views.base import Json
from riada.views.shared import words
from riada.views.shared.caption import MOST_SITES_LISTED, Caption
from riada.views.shared.floods import Shared
from riada.views.shared.options import WHOLE, Focus
from riada.views.shared.tables import key_period, nearest_period

_SKETCHED = {"id", "name", "descriptors", "downstream", "geometry", "quantiles"}


class Sketch(NamedTuple):
    """A site or a place, with one of its floods. What is not known is NaN."""

    id: str
    name: str | None
    downstream: str | None
    area: float
    #: Longitude and latitude.
    outlet: tuple[float, float]
    lines: Sequence[Array]
    value: float
    lower: float
    upper: float

    @classmethod
    def of(cls, place: Json, return_period: float | None, times: float = 1.0) -> "Sketch":
        known, geometry = place.get("descriptors", {}), place.get("geometry") or {}
        outlet, lines = (known.get("longitude", math.nan), known.get("latitude", math.nan)), []
        match geometry.get("type"):
            case "Point":
                outlet = tuple(geometry["coordinates"])
            case "LineString":
                lines = [np.array(geometry["coordinates"])]
            case "MultiLineString":
                lines = [np.array(line) for line in geometry["coordinates"]]
        if lines:
            outlet = tuple(lines[-1][-1].tolist())
        rows = {row["return_period"]: row for row in place["quantiles"]}
        row = rows.get(return_period or nearest_period(rows or [1]), {})
        return cls(
            place["id"], place.get("name"), place.get("downstream"),
            known.get("area_km2", math.nan), outlet, lines,
            *(math.nan if row.get(end) is None else times * row[end] for end in cls._fields[-3:]),
        )  # fmt: skip

    @property
    def descriptors(self) -> dict[str, float]:
        return {"area_km2": self.area}

    @property
    def label(self) -> str:
        return words.id_and_name(self.id, self.name)


class _Tally:
    """Who has each code. Only its first message is kept."""

    def __init__(self, model: type[Notice | Fault]) -> None:
        self._model, self._first, self._varied = model, dict[str, Json](), set[str]()
        self._owners: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def add(self, owner: str, told: Json) -> None:
        self._owners[told["code"]][owner] = None
        if self._first.setdefault(told["code"], told)["message"] != told["message"]:
            self._varied.add(told["code"])

    def groups(self) -> list[Shared]:
        """The commonest first."""
        texts = {code: self._model.model_validate(own).text for code, own in self._first.items()}
        groups = (
            Shared(code, [*owners], texts[code], code not in self._varied)
            for code, owners in self._owners.items()
        )
        return sorted(groups, key=lambda group: -len(group.owners))


class Places:
    """Takes a region's places one at a time, as JSON has them."""

    def __init__(self, focus: Focus) -> None:
        self.focus = focus
        self.sketches: list[Sketch] = []
        #: The first, which a report lists.
        self.listed: list[UngaugedFit] = []
        self.chosen: UngaugedFit | None = None
        self.units: str | None = None
        self.warnings, self.errors = _Tally(Notice), _Tally(Fault)

    def add(self, place: Json) -> None:
        self.sketches.append(Sketch.of(place, self.focus.return_period))
        self.units = place.get("units")
        if place["id"] == self.focus.place:
            self.chosen = UngaugedFit.model_validate(place)
        elif self.focus.place is None and len(self.listed) < MOST_SITES_LISTED:
            self.listed.append(UngaugedFit.model_validate(place))
        for notice in place["warnings"]:
            self.warnings.add(place["id"], notice)
        if place.get("error"):
            self.errors.add(place["id"], place["error"])


@dataclass(frozen=True)
class RegionDigest:
    #: Without its places.
    region: RegionalFit
    places: Places

    @classmethod
    def of(cls, region: RegionalFit, focus: Focus = WHOLE) -> "RegionDigest":
        places = Places(focus)
        for place in region.ungauged:
            places.add(place.model_dump(mode="json"))
        return cls(region.model_copy(update={"ungauged": []}), places)

    def __post_init__(self) -> None:
        place, return_period = self.places.focus
        if place is not None and self.chosen is None:
            message = f"The region has no place or site with the id {place!r:.200}."
            raise AnalysisError("unknown_place", message, "place")
        periods = [row.return_period for row in self.region.growth_curve]
        if return_period is not None and return_period not in periods:
            either = listed([*map(words.years, periods)], 30, "or")
            message = f"The return period must be one of the region's: {either}."
            raise AnalysisError("invalid_value", message, "return_period")

    @property
    def chosen(self) -> UngaugedFit | SiteFit | None:
        return self.places.chosen or self.sites_by_id.get(self.places.focus.place)

    @cached_property
    def sites_by_id(self) -> Mapping[str | None, SiteFit]:
        return {site.id: site for site in self.region.sites}

    @property
    def return_period(self) -> float:
        return self.places.focus.return_period or key_period(self.region.growth_curve)

    @cached_property
    def _units(self) -> str | None:
        """The places' unit, which may be that of only some of the sites."""
        return self.places.units or shared_unit(site.units for site in self.region.sites)

    def gauges(self, caption: Caption) -> list[Sketch]:
        """In the unit of `flood_name`."""
        return [
            Sketch.of(
                site.model_dump(include=_SKETCHED) | {"name": caption.place(site).full_name},
                self.return_period,
                to_unit(site.units, self._units),
            )
            for site in self.region.sites
        ]

    def flood_name(self) -> str:
        """With its unit, for an axis that all the sites and places share."""
        units = {site.units for site in self.region.sites}
        if not all(factor(own, self._units) for own in units):
            named = listed(sorted(unit or "none" for unit in units))
            message = f"This plot needs the floods in known units, and the sites have {named}."
            raise AnalysisError("mixed_units", message, "kind")
        return words.with_units(f"{words.years(self.return_period)}-year flood", self._units)

"""Places with no gauge, as text; and what a place's report works out."""

import math
from collections.abc import Iterator, Sequence

from riada.analyses.fit.quality import Quality, quality_of
from riada.analyses.fit.result import Quantile
from riada.analyses.regional_fit.place_result import PlaceError, PlaceFloods, UngaugedFit
from riada.analyses.regional_fit.result import RegionalFit, SiteFit
from riada.analyses.regional_fit.shared_warnings import warnings_of_places
from riada.core.notices import Notice
from riada.core.units import with_flows
from riada.records.places import with_outlet
from riada.records.pooling import to_unit
from riada.views.shared import words
from riada.views.shared.floods import floods_table, grouped
from riada.views.shared.tails import Tails
from riada.views.shared.text import columns, flow_heading, limits, lines, sections, warnings

#: Even where all the sites are shown. The CSV has the rest.
MOST_PLACES_SHOWN = 100


def measured_error(error: PlaceError | None) -> str | None:
    if error is None:
        return None
    rival = error.least_squares_error
    beside = "" if rival is None else f" Least squares was off by {_as_factor(rival)}."
    return (
        f"When {words.counted(error.gauges, 'gauge')} were left out and treated as places, the "
        f"median flood was typically off by {_as_factor(error.median_error)}, and its 95% limits "
        f"held at {error.median_covered:.0%} of them.{beside}"
    )


def _as_factor(log_error: float) -> str:
    return f"a factor of {words.number(math.exp(min(log_error, 99)), 3)} ({log_error:.2f} in ln)"


def places_table(places: Sequence[UngaugedFit], error: PlaceError | None, most: int | None) -> str:
    if not places:
        return ""
    shown = places[: MOST_PLACES_SHOWN if most is None else most]
    predictive = _is_predictive(shown)
    table = floods_table("ungauged place", [(own.id, own) for own in shown], predictive, None)
    rest = f"These are the first {len(shown):,} of {len(places):,} places. The CSV has them all."
    return sections(
        table + f"\n{rest}" * (len(shown) < len(places)),
        lines(measured_error(error)),
        grouped("no floods", ((own.id, own.error) for own in places if own.error)),
    )


def _is_predictive(places: Sequence[UngaugedFit]) -> bool:
    return any(row.median is not None for place in places for row in place.quantiles)


def not_told_by_places(notices: Sequence[Notice]) -> list[Notice]:
    """The places' own errors are shown in full."""
    return [own for own in notices if own.code != "place_failed"]


def place_floods_table(answer: PlaceFloods, most: int | None) -> str:
    places = answer.places
    return sections(
        lines(f"{words.counted(len(places), 'place')}; {limits(answer.interval)}"),
        places_table(places, answer.place_error, most),
        warnings(not_told_by_places(answer.warnings)),
        grouped("warning", ((own.id, notice) for own in places for notice in own.warnings)),
    )


def place_table(place: UngaugedFit) -> str:
    donors = [
        [own.id, f"{own.weight:.2f}", "yes" if own.same_river else "no"] for own in place.donors
    ]
    floods = [[row.return_period, row.value, row.lower, row.upper] for row in place.quantiles]
    flow = "predictive " * _is_predictive([place]) + flow_heading(place.units)
    return sections(
        lines(f"ungauged place {words.id_and_name(place.id, place.name)}"),
        columns(["return period", flow, "lower", "upper"], floods),
        columns(["donor", "weight", "same river"], donors, left=1),
        lines(*Tails.of(place, place.units).lines()),
        grouped("no floods", [(place.id, place.error)] if place.error else []),
        warnings(place.warnings),
    )


def warnings_of(region: RegionalFit, place: UngaugedFit) -> list[Notice]:
    return [*place.warnings, *warnings_of_places(region)]


def quality(region: RegionalFit, place: UngaugedFit) -> Quality:
    told = [own.model_dump() for own in warnings_of(region, place)]
    return quality_of(place.model_dump() | {"interval": dict(region.interval), "warnings": told})


def all_descriptors(place: UngaugedFit) -> dict[str, float]:
    return with_outlet(place.descriptors, place.geometry)


def descriptor_rows(place: UngaugedFit, sites: Sequence[SiteFit]) -> Iterator[list[str]]:
    """Each descriptor of the place or of the gauges: its value, their range, and a remark."""
    own = all_descriptors(place)
    for name in dict.fromkeys([*own, *(name for site in sites for name in site.descriptors)]):
        value = own.get(name)
        gauged = [site.descriptors[name] for site in sites if name in site.descriptors]
        ends = (min(gauged), max(gauged)) if gauged else (None, None)
        if value is None or not gauged:
            remark = "not given" if gauged else "no gauge has it"
        else:
            remark = "" if min(gauged) <= value <= max(gauged) else "outside the gauges' range"
        yield [name, *(words.number(number, 5) for number in (value, *ends)), remark]


def donor_floods(site: SiteFit, units: str | None) -> tuple[float, list[Quantile]]:
    """Its median flood and its design floods, in the place's unit."""
    times = to_unit(site.units, units)
    rows = [with_flows(row, times, "value", "lower", "upper") for row in site.quantiles]
    return times * (site.standardization["scale"] or 0.0), rows

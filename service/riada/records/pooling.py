"""The records of several sites side by side: which years pair, and what does not go together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from riada.core.notices import Notice, notice
from riada.core.phrases import listed
from riada.core.units import factor, shared_unit
from riada.core.wording import Text
from riada.frequency.record import YearTable
from riada.records.flow_kind import FlowKind
from riada.records.record import Record
from riada.records.sites import Site
from riada.records.water_year import usual_year, years_later

_KINDS: dict[FlowKind | None, str] = {
    "peaks": "peaks",
    None: "flows that are taken for peaks",
    "daily_means": "daily means",
    "longer_means": "means of several days",
}


def records_of(sites: Iterable[Site]) -> dict[str, Record]:
    return {site.label: site.resolved_record() for site in sites}


def year_shifts(records: Iterable[Record]) -> list[int]:
    """For each, what makes its years those of the commonest water year."""
    years = [record.water_year for record in records]
    usual = usual_year(years)
    return [years_later(own, usual) for own in years]


def aligned(sites: Sequence[Site], tables: Sequence[YearTable]) -> list[YearTable]:
    """Their tables, in which equal years hold the same floods."""
    shifts = zip(tables, year_shifts(site.resolved_record() for site in sites), strict=True)
    return [replace(table, year=table.year + later) for table, later in shifts]


def unit_of(sites: Iterable[Site]) -> str | None:
    """In which their floods are compared. None if they name none, or if they cannot be."""
    return shared_unit(site.resolved_record().units for site in sites)


def to_unit(own: str | None, shared: str | None) -> float:
    """The factor to a `shared_unit`, which a record that names none is taken to have."""
    return factor(own, shared) or 1.0


def year_notices(records: Mapping[str, Record], apart: str = "years_overlap") -> Iterator[Notice]:
    """Of records by their names. `apart` is the warning of years that begin in other months."""
    years = {name: own.water_year for name, own in records.items() if own.water_year}
    if (usual := usual_year(years.values())) is None:
        return
    groups = defaultdict(list)
    for name, own in years.items():
        groups[own].append(name)
    for own, names in groups.items():
        same, later = own.has_months_of(usual), years_later(own, usual)
        if later or not same:
            yield notice(
                "years_aligned" if same else apart,
                sites=names,
                theirs=own.in_words,
                others=usual.in_words,
                year=2000,
                paired_with=2000 + later,
            )


def kind_notices(records: Mapping[str, Record]) -> Iterator[Notice]:
    groups = defaultdict(list)
    for name, record in records.items():
        groups[record.known_flow_kind].append(name)
    if len({kind or "peaks" for kind in groups}) > 1:
        each = (f"{words} at {listed(groups[k])}" for k, words in _KINDS.items() if k in groups)
        means = [*groups.get("daily_means", ()), *groups.get("longer_means", ())]
        yield notice("mixed_flow_kinds", kinds=Text("; ".join(each)), sites=means)


def unit_notices(records: Mapping[str, Record], name: str) -> Iterator[Notice]:
    shared = shared_unit(record.units for record in records.values())
    if others := [label for label, own in records.items() if to_unit(own.units, shared) != 1]:
        yield notice(name, sites=others, units=shared)


def pooling_notices(sites: Iterable[Site]) -> list[Notice]:
    records = records_of(sites)
    return [*year_notices(records), *kind_notices(records)]

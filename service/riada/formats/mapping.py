"""What was understood of a file: as options to send again, and in a line."""

from calendar import month_name
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from riada.formats.options import ReadOptions
from riada.formats.report import Mapped, quoted
from riada.records.station import Station

_OF_ONE_FILE = {"station_id", "longitude", "latitude"}


def shared(mappings: Sequence[dict[str, Any]]) -> dict[str, Any]:
    first, *others = mappings or [{}]
    return {name: own for name, own in first.items() if all(m.get(name) == own for m in others)}


def mapping_of(
    options: ReadOptions, tables: Sequence[Mapped], stations: Sequence[Station]
) -> dict[str, Any]:
    """The encoding, the decimal mark and the order of dates are left for each file to show."""
    found = shared([table.options for table in tables])
    if sheets := [table.options["sheet"] for table in tables if "sheet" in table.options]:
        found = {"sheet": ",".join(dict.fromkeys(sheets))} | found
    found |= shared([{"units": own.record.units} for own in stations])
    given = options.model_dump(mode="json", exclude_defaults=True, exclude=_OF_ONE_FILE)
    return {name: own for name, own in (found | given).items() if own is not None}


def in_a_line(
    form: str, encoding: str | None, tables: Sequence[Mapped], stations: Sequence[Station]
) -> str:
    said = [f"Read as {form}" + f" in {encoding}" * bool(encoding)]
    said += [table.words for table in tables[:1]]
    said += [f"{len(tables) - 1:,} more table{'s' * (len(tables) > 2)}"] * bool(tables[1:])
    floods = [_floods(station) for station in stations]
    years = {year for own in floods for _, year in own if year is not None}
    count = sum(map(len, floods))
    found = f"{count:,} flood{'s' * (count != 1)}"
    found += f" at {len(stations):,} stations" * bool(stations[1:])
    found += f", {min(years)} to {max(years)}" if years else ", with no years"
    if naming := shared([{"years": own.water_year} for own in stations]).get("years"):
        start = f" from {month_name[naming.start]}" if naming.start else ""
        found += (
            " (calendar years)"
            if naming.start == 1
            else f" (years{start}, by their {naming.label})"
        )
    largest = (
        (*max(own, key=itemgetter(0)), s) for own, s in zip(floods, stations, strict=True) if own
    )
    if count:
        flow, year, station = max(largest, key=itemgetter(0))
        found += f"; the largest is {flow:,.10g} {station.record.units or '(no unit)'}"
        found += f" in {year}" * (year is not None) + f" at {quoted(station.id)}" * bool(
            stations[1:]
        )
    return "; ".join([*said, found]) + "."


def _floods(station: Station) -> list[tuple[float, int | None]]:
    """The least that each may be, and its year."""
    record = station.record
    annual = [
        (own, None)
        if isinstance(own, float)
        else (getattr(own, "value", 0) or own.flood().lower, own.year)
        for own in record.observations
    ]
    peaks = record.peaks.floods if record.peaks else ()
    return [*annual, *((peak.value, peak.water_year) for peak in peaks)]

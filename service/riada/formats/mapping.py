"""What was understood of a file: as options to send again, and in a line."""

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

from riada.formats.options import ReadOptions
from riada.formats.report import Mapped, quoted
from riada.records.record import Record
from riada.records.station import Station

_OF_TIME = {"year_column", "water_year_column", "date_column"}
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
    if given.keys() & _OF_TIME:
        found = {name: own for name, own in found.items() if name not in _OF_TIME}
    if found.get("ignore_columns"):  # It has those that were given.
        given.pop("ignore_columns", None)
    return {name: own for name, own in (found | given).items() if own is not None}


def in_a_line(
    form: str, encoding: str | None, tables: Sequence[Mapped], stations: Sequence[Station]
) -> str:
    said = [f"Read as {form}" + f" in {encoding}" * bool(encoding), *(t.words for t in tables[:1])]
    said += [f"{len(tables) - 1:,} more table{'s' * (len(tables) > 2)}"] * bool(tables[1:])
    floods = [(*flood, station) for station in stations for flood in _floods(station.record)]
    years = {year for _, year, _ in floods if year is not None}
    facts = shared([{"year": own.water_year, "kind": own.record.flow_kind} for own in stations])
    found = f"{len(floods):,} flood{'s' * (len(floods) != 1)}"
    found += f" as {kind.replace('_', ' ')}" if (kind := facts.get("kind")) else ""
    found += f" at {len(stations):,} stations" * bool(stations[1:])
    found += f", {min(years)} to {max(years)}" if years else ", with no years"
    said.append(found + (f", in {year.in_words}" if (year := facts.get("year")) else ""))
    if floods:
        flow, year, station = max(floods, key=itemgetter(0))
        at = f" in {year}" * (year is not None) + f" at {quoted(station.id)}" * bool(stations[1:])
        said.append(f"the largest is {flow:,.10g} {station.record.units or '(no unit)'}{at}")
    return "; ".join(said) + "."


def _floods(record: Record) -> Iterator[tuple[float, int | None]]:
    """The least that each may be, and its year."""
    for own in record.observations:
        if isinstance(own, float):
            yield own, None
        else:
            yield getattr(own, "value", 0) or max(own.flood().lower, 0), own.year
    yield from (
        (own.value, own.water_year) for own in (record.peaks.floods if record.peaks else ())
    )

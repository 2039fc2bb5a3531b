"""What was read from a file, as text."""

from riada.formats.findings import in_brief
from riada.formats.read import Imported
from riada.formats.writers.features import record_values
from riada.records.station import Station
from riada.views.shared.text import cell, sections, the_rest, warnings
from riada.views.shared.words import counted


def record_in_brief(station: Station) -> list[str]:
    record = record_values(station.record.model_dump())
    parts = [counted(n, thing) for thing in ("observation", "period") if (n := record[f"{thing}s"])]
    if left_out := station.record.left_out:
        parts.append(f"{len(left_out):,} more left out")
    if record["added_years"]:
        parts.append(f"{record['added_years']:,} of the years added from a neighbour")
    if record["peaks"] is not None:
        over = f"over {record['peak_threshold']:,.10g} in {record['peak_years']:,.1f} years"
        parts.append(f"{counted(record['peaks'], 'peak')} {over}")
    if record["first_year"] is not None:
        parts.append(f"{record['first_year']} to {record['last_year']}")
    if record["largest_flow"] is not None:
        parts.append(f"largest {record['largest_flow']:,.10g} {record['units'] or ''}".strip())
    if record["populations"]:
        parts.append(f"populations: {cell(' and '.join(station.record.populations()))}")
    if record["cautions"]:
        parts.append(f"cautions: {record['cautions']}")
    return parts


def station_line(station: Station) -> str:
    name = f" ({cell(station.name)})" if station.name else ""
    return f"{station.id}{name}: {', '.join(record_in_brief(station))}"


def imported_table(imported: Imported, most: int | None = None) -> str:
    shown = [station_line(station) for station in imported.stations[:most]]
    shown += the_rest(imported.stations, most)
    return sections(imported.understood, "\n".join(shown), warnings(in_brief(imported.warnings)))

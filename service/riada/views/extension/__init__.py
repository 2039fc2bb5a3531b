"""An extension, as text and as rows."""

from collections.abc import Sequence

from riada.analyses.extension.result import Extension, PairedYear
from riada.core.phrases import spans
from riada.formats.writers.station_table import station_table
from riada.records.station import Station
from riada.views.base import Json, Rows, View
from riada.views.shared import words
from riada.views.shared.cells import warning_cells
from riada.views.shared.text import columns, flow_heading, lines, sections, warnings


def extension_table(extension: Extension) -> str:
    added = [pair for pair in extension.pairs if pair.added]
    own, index = flow_heading(extension.units), flow_heading(extension.index_units)
    name = extension.name or extension.station_id or "The record"
    return sections(
        lines(
            f"{name}, extended from {extension.index_name} by MOVE.3",
            f"{extension.shared_years:,} shared years; correlation {extension.correlation:.3f} and "
            f"slope {extension.slope:.3f}, in logarithms",
            f"The neighbour's {extension.available_years:,} other years are worth "
            f"{extension.years_added:,}, so these are added: {spans(pair.year for pair in added)}.",
        ),
        columns(
            ["added year", f"estimated {own}", f"neighbour's {index}"],
            [[str(pair.year), pair.value, pair.index_value] for pair in added],
        ),
        warnings(extension.warnings),
    )


def neighbours_floods(pairs: Sequence[PairedYear]) -> list[tuple[str, str]]:
    return [(str(pair.year), words.number(pair.index_value, 6)) for pair in pairs]


def _rows(extension: Json) -> Rows:
    """The longer record as it would be exported, so that it is read again with nothing lost."""
    station = Station(id="-", name=extension.get("name"), record=extension["record"])
    heading, *rows = station_table([station])
    shared = {"station": extension["station_id"]} | warning_cells(extension)
    return (dict(zip(map(str, heading), row, strict=True)) | shared for row in rows)


VIEW = View(extension_table, _rows, None, has_paper=False)

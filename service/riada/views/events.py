"""How rare some flows are, as text."""

from collections import defaultdict

from riada.analyses.fit.events import Events
from riada.core.phrases import listed
from riada.views.shared.text import Cell, columns, lines, sections


def events_table(events: Events, most: int | None = None) -> str:
    rows: list[list[Cell]] = [
        [e.station_id, e.name or "", e.flow, e.units or "", e.return_period, e.lower, e.upper]
        for e in events.results
    ]
    said: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for own in events.results[:most]:
        if text := own.error.text if own.error else own.note:
            said[text][own.station_id] = None
    header = ["station", "name", "flow", "", "years", "lower", "upper"]
    return sections(
        columns(header, rows, left=2, most=most),
        lines(*(f"{listed([*ids], len(ids))}: " + text for text, ids in said.items())),
    )

"""What reading a file found belongs with the result too, wherever that is sent."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeVar

from riada.analyses.batch.result import Batch, BatchEntry
from riada.analyses.fit.result import Fit
from riada.core.notices import Notice
from riada.core.schema import Schema
from riada.formats.read import Imported
from riada.formats.report import FileNotice, file_notice
from riada.records.cautions import Caution

Result = TypeVar("Result", bound=Schema)

_MOST_OF_A_KIND = 3
_OF_THE_SPECIFIED_FIT = ("weighting_assumed", "fit_differs")
NOT_AS_SPECIFIED = file_notice("options_not_used.batch")


def beyond_cautions(imported: Imported, *, as_specified: bool = False) -> list[FileNotice]:
    """The warnings of its stations that their records do not carry into a result themselves.

    `as_specified` says that they are fitted with the options that PeakFQ was given.
    """
    lasting: dict[str | None, list[Caution]] = {s.id: s.record.cautions for s in imported.stations}
    lasting[None] = [caution for own in lasting.values() for caution in own]
    return [
        own
        for own in imported.warnings
        if own.station_id in lasting
        and not (own.caution and own.caution in lasting[own.station_id])
        and (as_specified or own.code not in _OF_THE_SPECIFIED_FIT)
    ]


def in_brief(warnings: Iterable[FileNotice]) -> list[Notice]:
    """Where many stations have the same kind of warning, the first one's stand for the rest."""
    warnings = list(warnings)
    stations: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for own in warnings:
        if own.station_id is not None:
            stations[own.code][own.station_id] = None
    brief = []
    for own in warnings:
        alike, more = stations[own.code], ""
        if own.station_id is not None and len(alike) > _MOST_OF_A_KIND:
            if own.station_id != next(iter(alike)):
                continue
            more = f" {len(alike) - 1:,} more stations have such a warning."
        brief.append(Notice(code=own.code, message=own.text + more, values=own.values))
    return brief


def findings_of(fit: Fit) -> list[FileNotice]:
    """Its warnings, for a result that is made from it."""
    return [FileNotice(**own.model_dump()) for own in fit.warnings]


def with_findings(result: Result, findings: Sequence[FileNotice]) -> Result:
    """With them before its own warnings. In a batch, each fit gets those of its station."""
    if not findings:
        return result
    if not isinstance(result, Batch):
        return result.model_copy(update={"warnings": in_brief(findings) + dict(result)["warnings"]})
    by_station = defaultdict(list)
    for own in findings:
        by_station[own.station_id].append(own)

    def told(entry: BatchEntry) -> BatchEntry:
        fit = entry.fit and with_findings(entry.fit, by_station[None] + by_station[entry.id])
        return entry.model_copy(update={"fit": fit})

    return result.model_copy(update={"results": [*map(told, result.results)]})

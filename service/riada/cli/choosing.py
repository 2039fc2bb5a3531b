"""Which of the files' stations a command uses."""

import argparse
from collections.abc import Sequence
from typing import Any

from riada.analyses.base import Analysis
from riada.analyses.regional_fit.request import SitesRequest
from riada.cli.errors import CommandError
from riada.core.phrases import listed
from riada.core.schema import composed
from riada.records.station import Station


def sources_in(request: dict[str, Any], field: str) -> list[Any]:
    """Those that a field lists, or the one that it is."""
    sources = request.get(field)
    return sources if isinstance(sources, list) else [sources] * isinstance(sources, dict)


def named_id(source: Any) -> str | None:
    by_id = isinstance(source, dict) and source.get("record") is None
    return str(source["station_id"]) if by_id and source.get("station_id") else None


def chosen_stations(
    analysis: Analysis[Any, Any],
    stations: list[Station],
    request: dict[str, Any],
    source: str,
    options: argparse.Namespace,
) -> list[Station]:
    ids = {composed(station.id) for station in stations}
    flagged = [
        own
        for text in options.station or []
        for own in ([text] if composed(text) in ids else map(str.strip, text.split(",")))
    ]
    if flagged and sources_in(request, "sites"):
        raise CommandError("The request names its own sites, so leave out --station.")
    wanted = flagged or [*filter(None, map(named_id, [request, *sources_in(request, "sites")]))]
    chosen = stations_named(wanted, stations, source) or stations
    if chosen[1:] and "sites" not in analysis.request.model_fields:
        refusal = (
            f"This takes one station, and {source} gives {len(chosen):,}. {_choices(stations)}"
        )
        raise CommandError(refusal, *getattr(options, "for_many", ()))
    if not chosen[1:] and issubclass(analysis.request, SitesRequest):
        raise CommandError(f"A region needs two stations or more, and {source} gives one.")
    return chosen


def stations_named(
    ids: Sequence[str], stations: list[Station], source: str, flags: str = "--station"
) -> list[Station]:
    by_id = {composed(station.id): station for station in stations}
    if unknown := [repr(own) for own in ids if composed(own) not in by_id]:
        raise CommandError(
            f"There is no station {listed(unknown)} in {source}. {_choices(stations, flags)}"
        )
    return [by_id[composed(own)] for own in ids]


def _choices(stations: list[Station], flags: str = "--station") -> str:
    return f"Choose with {flags}: {listed([station.id for station in stations])}."


def require_floods_for_flags(stations: Sequence[Station], options: argparse.Namespace) -> None:
    """If any station suits them, a batch refuses the others one by one."""
    records = [station.record for station in stations]
    # A threshold that is no flow is refused as that.
    if (getattr(options, "peaks_threshold", None) or 0) > 0 and not any(r.peaks for r in records):
        raise CommandError(
            "--peaks-threshold chooses among peaks, and these were read as annual maxima. Take "
            "peaks from a series, or from a table of all floods, with --peaks-over FLOW."
        )
    if getattr(options, "by_population", None) and not any(r.populations() for r in records):
        raise CommandError(
            "--by-population needs floods that are labelled with their causes. Name the labels' "
            "column with --population-column, or label by month: --seasons snow=4-6,rain=7-3."
        )

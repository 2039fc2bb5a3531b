"""Which of the files' stations a command uses."""

import argparse
from collections.abc import Sequence
from typing import Any

from riada.analyses.base import Analysis
from riada.analyses.regional_fit.request import SitesRequest
from riada.cli.errors import CommandError
from riada.cli.files import read_with
from riada.core.phrases import listed
from riada.core.schema import composed
from riada.formats.source import Content
from riada.formats.together import read_apart
from riada.records.station import Station


def sources_in(request: dict[str, Any], field: str) -> list[Any]:
    return sources if isinstance(sources := request.get(field), list) else []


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
        raise CommandError(
            f"This takes one station, and {source} gives {len(chosen):,}. {_choices(stations)}",
            *["`riada batch` fits them all."] * (options.kind == "fit"),
        )
    if not chosen[1:] and issubclass(analysis.request, SitesRequest):
        raise CommandError(f"A region needs two stations or more, and {source} gives one.")
    return chosen


def short_and_index(
    stations: list[Station],
    request: dict[str, Any],
    data: dict[str, Content],
    options: argparse.Namespace,
) -> list[Station]:
    """Of two stations, naming one names the other. Of two files, the short one comes first."""
    source = listed([*data])
    if not stations[1:]:
        raise CommandError(f"An extension needs a neighbour, and {source} gives one station.")
    if (options.station or [])[1:]:
        raise CommandError("--station names the one short record, and --index its neighbour.")
    short = options.station[0] if options.station else named_id(request)
    index = options.index or named_id(request.get("index"))
    if not (short or index) and len(stations) == len(data) == 2:
        short = _first_of_two_files(data, options)
    pair = stations_named(
        [*filter(None, (short, index))], stations, source, "--station and --index"
    )
    if len(pair) == 1 and len(stations) == 2:
        pair.insert(bool(short), next(own for own in stations if own is not pair[0]))
    if len(pair) != 2 or pair[0] is pair[1]:
        raise CommandError(
            "Name the short record with --station, and its long neighbour with --index. The "
            f"stations are {listed([repr(station.id) for station in stations])}."
        )
    return pair


def _first_of_two_files(data: dict[str, Content], options: argparse.Namespace) -> str | None:
    """None if one is a list of stations. Reading does not keep the order of .psf files."""
    records, first = read_with(read_apart, data, options).records, next(iter(data.values()))
    ids = (imported.stations[0].id for file, imported in records if file.content == first)
    return next(ids, None) if len(records) == 2 else None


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

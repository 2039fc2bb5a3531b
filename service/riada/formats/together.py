"""Several files as one set of stations: records, PeakFQ's specifications, and lists of stations."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from riada.core.schema import composed
from riada.formats import read
from riada.formats.cells.rows import Rows
from riada.formats.mapping import shared
from riada.formats.opening import Source
from riada.formats.options import ReadOptions
from riada.formats.read import File, Imported, Listed, blaming
from riada.formats.report import refusal
from riada.formats.source import whole

MAXIMA_AND_PEAKS = (
    "One holds its annual maxima and the other its peaks, which are the same floods, so a record "
    "takes only one of them."
)


class Apart(NamedTuple):
    records: list[tuple[File, Imported]]
    lists: list[tuple[File, Listed]]


def read_together(
    files: Sequence[File], options: ReadOptions, peaks: File | None = None
) -> Imported:
    records, lists = read_apart(files, options, peaks)
    imported = _merged([_told_apart(own, file) if records[1:] else own for file, own in records])
    for file, stations in lists:
        with blaming(file):
            imported = read.joined(imported, stations)
    return imported


def read_apart(files: Sequence[File], options: ReadOptions, peaks: File | None = None) -> Apart:
    """A refusal starts with its file's name. With no `peaks`, a .psf file finds its own."""
    specifications = [file for file in files if read.is_specification(file.content)]
    others = [file for file in files if file not in specifications]
    alone = len(specifications) == 1
    pairs = [(own, peaks or _peaks(own, others, alone=alone)) for own in specifications]
    unpaired = [
        (None, file)
        for file in others
        if not any(_are_one(file.content, own.content) for _, own in pairs)
    ]
    records, lists = [], []
    for specification, file in [*pairs, *unpaired]:
        with blaming(specification or file, file):
            psf = specification.content if specification else None
            found = read.read_one(file.content, options, file.name, psf)
        if isinstance(found, Imported):
            records.append((specification or file, found))
        else:
            lists.append((file, found))
    return Apart(records, lists)


def _are_one(one: Source, other: Source) -> bool:
    return not (isinstance(one, Rows) or isinstance(other, Rows)) and whole(one) == whole(other)


def _peaks_beside(name: str, specification: Source) -> Path | None:
    """The path in a .psf file is of its author's computer, so the name is looked for beside it."""
    beside = (path for path in sorted(Path(name).parent.glob("*")) if path.is_file())
    return next((path for path in beside if _plain_name(path.name) == _wanted(specification)), None)


def specified_options(imported: Imported, asked: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """By station, the options that PeakFQ was given, unless another model is asked for."""
    interval = asked.get("interval")
    how = interval.get("method") if isinstance(interval, Mapping) else interval
    if asked.get("prior") or asked.get("families") or how == "credible":
        return {}
    if asked.get("distribution", "lp3") != "lp3" or asked.get("method", "ema") != "ema":
        return {}
    return {
        fit.station_id or "": fit.model_dump(exclude_unset=True, exclude={"station_id"})
        for fit in imported.fits
    }


def _plain_name(name: str) -> str:
    return Path(name).name.lower().removesuffix(".gz")


def _wanted(specification: Source) -> str:
    return _plain_name(PureWindowsPath(read.peaks_named_in(specification) or "").name)


def _peaks(specification: File, given: list[File], *, alone: bool) -> File:
    """The given file that it names, else that file beside it, else the only one given."""
    for file in given:
        if file.name and _plain_name(file.name) == _wanted(specification.content):
            return file
    if path := specification.name and _peaks_beside(*specification):
        return File(str(path), path)
    # With no peaks, reading it says which file is missing.
    return given[0] if alone and len(given) == 1 else specification


def _told_apart(imported: Imported, file: File) -> Imported:
    prefix = f"{Path(file.name).name}: " if file.name else ""
    only = imported.stations[0].id if len(imported.stations) == 1 else None
    warnings = [
        own.after(prefix).model_copy(update={"station_id": own.station_id or only})
        for own in imported.warnings
    ]
    return imported.model_copy(
        update={"warnings": warnings, "understood": prefix + imported.understood}
    )


def _merged(found: list[Imported]) -> Imported:
    if not found:
        raise refusal(
            "no_flows", "No file holds flows. A list of stations goes with their records."
        )
    stations = [station for own in found for station in own.stations]
    seen = set()
    for station in stations:
        if composed(station.id) in seen:
            message = f"Two files hold a station {station.id!r}. Give each station its own id."
            if len({not own.record.peaks for own in stations if own.id == station.id}) > 1:
                message += f" {MAXIMA_AND_PEAKS}"
            raise refusal("repeated_station", message)
        seen.add(composed(station.id))
    return Imported(
        format=found[0].format,
        encoding=shared([{"": own.encoding} for own in found]).get(""),
        understood="\n".join(own.understood for own in found),
        mapping=shared([own.mapping for own in found]),
        stations=stations,
        warnings=[notice for own in found for notice in own.warnings],
        fits=[fit for own in found for fit in own.fits],
        links_without_records={k: v for own in found for k, v in own.links_without_records.items()},
    )

"""Reading files for a command, and saying what is wrong with them."""

import argparse
import json
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from riada.cli.errors import CommandError, naming_file
from riada.cli.flags import READING, flagged
from riada.core.errors import AnalysisError
from riada.core.faults import faults_of
from riada.core.notices import Notice
from riada.core.phrases import listed
from riada.core.titles import flag_of
from riada.core.wording import spoken
from riada.formats.cells.text import Text
from riada.formats.mapping import shared
from riada.formats.options import FOR_PEAKS, PlaceOptions, ReadOptions
from riada.formats.read import File, Imported, is_specification
from riada.formats.source import Content, content_at, content_from, whole
from riada.formats.stations.from_json import parse
from riada.settings import limits

Model = TypeVar("Model", bound=BaseModel)
Found = TypeVar("Found")


def content_of(name: str) -> Content:
    try:
        with naming_file(name):
            return content_from(sys.stdin.buffer) if name == "-" else content_at(Path(name))
    except AnalysisError as error:
        raise CommandError(f"{name}: " + error.message) from None


def json_of(content: Content) -> Any:
    """In any encoding. Raises `AnalysisError` if it is not JSON."""
    return parse(Text(whole(content)).json())


def checked(model: type[Model], document: Mapping[str, Any], source: str) -> Model:
    try:
        return model.model_validate(document, context=limits())
    except ValidationError as error:
        faults = faults_of(error.errors(), document)
    named = flag_of if model in (ReadOptions, PlaceOptions) else str
    raise CommandError(*(f"{named(f.field) if f.field else source}: " + f.text for f in faults))


def reading_of(options: argparse.Namespace) -> ReadOptions:
    given = flagged(options, *READING)
    if name := given.get("mapping"):
        try:
            given["mapping"] = json_of(content_of(name))
        except AnalysisError as error:
            raise CommandError(f"{name}: " + error.message) from None
    return checked(ReadOptions, given, "options")


def tell_understood(files: Sequence[Imported], options: argparse.Namespace) -> None:
    """Beside the result, so that a pipe does not get it."""
    for imported in files:
        print(imported.understood, file=sys.stderr)
    if name := options.save_mapping:
        # An analysis may have asked for means or peaks, which the next one may not want.
        implied = {"duration_days", *FOR_PEAKS} - reading_of(options).model_fields_set
        mapping = shared([imported.mapping for imported in files])
        with naming_file(name):
            saved = {option: own for option, own in mapping.items() if option not in implied}
            Path(name).write_text(json.dumps(saved, indent=2) + "\n")


def read_with(
    reader: Callable[[list[File], ReadOptions, File | None], Found],
    contents: Mapping[str, Content],
    options: argparse.Namespace,
) -> Found:
    """Records, with any .psf files and lists of stations that go with them."""
    reading, peaks = reading_of(options), None
    if options.peaks:
        if not any(map(is_specification, contents.values())):
            names = listed([*contents])
            raise CommandError(
                f"--peaks goes with a PeakFQ .psf file, which {names} is not. For peaks over a "
                "threshold, give --peaks-over or --peaks-per-year."
            )
        peaks = File(options.peaks, content_of(options.peaks))
    files = [File("" if name == "-" else name, content) for name, content in contents.items()]
    try:
        return reader(files, reading, peaks)
    except AnalysisError as error:
        advice = " Put that beside it, or give --peaks FILE." * (error.code == "missing_peaks")
        raise CommandError(error.message + advice) from None
    except OSError as error:
        raise CommandError(f"{error.filename}: {error.strerror}.") from None


def refuse_idle_flags(source: str, options: argparse.Namespace) -> None:
    """For a command that was given no file of records. Its own such flags are `for_files`."""
    of_files = ("station", *getattr(options, "for_files", ()), "station_list", "peaks")
    of_files += ("save_mapping", *READING)
    if getattr(options, "places", None):
        of_files = tuple(name for name in of_files if name not in PlaceOptions.model_fields)
    if flags := listed([*map(flag_of, flagged(options, *of_files))]):
        raise CommandError(
            f"{source}: There is no file of records to read, so {flags} would have no effect."
        )


def print_warnings(name: str, warnings: Iterable[Notice]) -> None:
    for notice in warnings:
        line = f"{name}: warning ({notice.code}): {spoken(notice.text, 'command')}"
        print(
            textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False),
            file=sys.stderr,
        )

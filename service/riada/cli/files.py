"""Reading files for a command, and saying what is wrong with them."""

import argparse
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from riada.analyses.faults import faults_of
from riada.cli.errors import CommandError
from riada.cli.flags import READING, as_flags, flag_of
from riada.formats.cells.text import decode
from riada.formats.options import ReadOptions
from riada.formats.read import Imported, read_file
from riada.formats.report import FileNotice, Report
from riada.formats.stations.from_json import parse
from riada.frequency.errors import AnalysisError

Model = TypeVar("Model", bound=BaseModel)


def content_of(name: str) -> bytes:
    try:
        return sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise CommandError(f"{name}: {error.strerror}.") from None


def json_of(content: bytes) -> Any:
    """In any encoding. Raises `AnalysisError` if it is not JSON."""
    return parse(decode(content, None, Report()))


def checked(model: type[Model], document: Mapping[str, Any], source: str) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = faults_of(error.errors(), document)
    where = (
        flag_of(f.field) if f.field in READING and model is ReadOptions else f.field for f in faults
    )
    raise CommandError(*(f"{w or source}: {f.message}" for w, f in zip(where, faults, strict=True)))


def stations_in(name: str, content: bytes, options: argparse.Namespace) -> Imported:
    reading = checked(ReadOptions, {option: getattr(options, option) for option in READING}, name)
    try:
        return read_file(content, reading, "" if name == "-" else name)
    except AnalysisError as error:
        raise CommandError(f"{name}: {as_flags(error.message)}") from None


def write_plot(path: Path, draw: Callable[[], bytes]) -> None:
    try:
        path.write_bytes(draw())
    except AnalysisError as error:
        raise CommandError(f"--plot: {error.message}") from None
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}.") from None


def print_warnings(name: str, warnings: Iterable[FileNotice]) -> None:
    for notice in warnings:
        line = f"{name}: warning ({notice.code}): {as_flags(notice.message)}"
        print(
            textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False),
            file=sys.stderr,
        )

"""Paths, bytes, open files and frames, read as stations."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from riada.core.faults import validated
from riada.formats import frames
from riada.formats.options import ReadOptions
from riada.formats.read import File, Imported, joined, read_station_list
from riada.formats.source import content_at, content_from
from riada.formats.together import read_together
from riada.python_values.plain import InputError, input_errors, plain, unless_none
from riada.python_values.series import Reader

#: The reading options that may stand among a request's fields. It has its own `station_id`.
_READING_OPTIONS = ReadOptions.model_fields.keys() - {"station_id"}
#: The names of a frame's column of populations.
LABELS = ("population", "cause", "season")


def is_readable(source: Any) -> bool:
    """As opposed to flows, and to what has been read already. Text may be a station's id."""
    return frames.is_frame(source) or isinstance(source, os.PathLike)


def read_sources(sources: Sequence[Any], options: Mapping[str, Any]) -> Imported:
    with input_errors():
        return _read(sources, _reading(options))


def read_source(
    source: Any, options: Mapping[str, Any], how: Callable[[Reader, ReadOptions], Imported]
) -> Imported:
    with input_errors():
        return how(partial(_read, [source]), _reading(options))


def reading_apart(request: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its reading options, and the rest."""
    reading = unless_none(**{k: v for k, v in request.items() if k in _READING_OPTIONS})
    return reading, {k: v for k, v in request.items() if k not in _READING_OPTIONS}


def with_labels_as_column(frame: frames.Frame) -> frames.Frame:
    """In its index they would be dropped, or taken for stations."""
    levels = [name for name in frame.index.names if str(name).lower() in LABELS]
    if not levels or levels[0] in getattr(frame, "columns", ()):
        return frame
    table = frame.to_frame(frame.name or "flow") if frame.ndim == 1 else frame
    return table.reset_index(levels[0])


def _reading(options: Mapping[str, Any]) -> ReadOptions:
    return validated(ReadOptions, plain(unless_none(**options)))


def _read(sources: Sequence[Any], reading: ReadOptions) -> Imported:
    if not sources or not frames.is_frame(sources[0]):
        return read_together([*map(file_of, sources)], reading)
    imported = frames.read_frame(with_labels_as_column(sources[0]), reading)
    for file in map(file_of, sources[1:]):
        imported = joined(imported, read_station_list(file.content, reading))
    return imported


def file_of(source: Any) -> File:
    if isinstance(source, str | os.PathLike):
        return File(os.fspath(source), content_at(Path(source).expanduser()))
    if frames.is_frame(source):
        return File("", frames.as_rows(source))
    content = content_from(source) if hasattr(source, "read") else source
    if not isinstance(content, str | bytes | bytearray):
        message = "Give a path, bytes, an open file, a Series or a DataFrame."
        raise InputError("invalid_value", "source", message)
    name = name if isinstance(name := getattr(source, "name", None), str) else ""
    return File(name, content.encode() if isinstance(content, str) else bytes(content))

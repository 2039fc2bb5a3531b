"""A request's files, of which the large ones wait on disk."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.datastructures import UploadFile

from riada.application.importing import ImportOptions, Upload
from riada.formats.read import File
from riada.formats.source import Content

_BESIDE_THE_FILE = ("specification", "station_list")
_LISTS = ("months", "missing_values")
_BYTES_IN_MEMORY = 1 << 20


async def upload_of(request: Request, options: ImportOptions, stack: ExitStack) -> Upload:
    """Its files last until `stack` is closed."""
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await _form(request, options, stack)
    return Upload([File("", await _received(request.stream(), stack))], None, options)


async def _received(pieces: AsyncIterator[bytes], stack: ExitStack) -> Content:
    held, path = bytearray(), None
    async for piece in pieces:
        held += piece
        if len(held) > _BYTES_IN_MEMORY:
            path = path or Path(stack.enter_context(TemporaryDirectory(prefix="riada-")), "file")
            await asyncio.to_thread(_append, path, held)
    if path is None:
        return bytes(held)
    await asyncio.to_thread(_append, path, held)
    return path


def _append(path: Path, held: bytearray) -> None:
    with path.open("ab") as stream:
        stream.write(held)
    held.clear()


async def _pieces(file: UploadFile) -> AsyncIterator[bytes]:
    while piece := await file.read(_BYTES_IN_MEMORY):
        yield piece


async def _form(request: Request, options: ImportOptions, stack: ExitStack) -> Upload:
    files: list[File] = []
    station_list: File | None = None
    fields: dict[str, Any] = {}
    # A part that is not sent as a file is held in memory, so it may be no more than another body.
    most = request.app.state.settings.max_body_bytes
    async with request.form(max_files=10, max_fields=50, max_part_size=most) as form:
        for key, value in form.multi_items():
            if isinstance(value, UploadFile):
                file = File(value.filename or "", await _received(_pieces(value), stack))
            elif key in ("file", *_BESIDE_THE_FILE):
                file = File("", value.encode(errors="replace"))
            else:
                if value:
                    fields[key] = [*fields.get(key, []), value] if key in _LISTS else value
                continue
            if key in _BESIDE_THE_FILE and not file.content:  # A form sends an empty choice too.
                continue
            if key == "station_list" and station_list is None:
                station_list = file
            else:
                files.append(file)
    return Upload(files, station_list, _with_fields(options, fields))


def _with_fields(options: ImportOptions, fields: dict[str, Any]) -> ImportOptions:
    try:
        return ImportOptions.model_validate(options.model_dump() | fields)
    except ValidationError as error:
        faults = [{**fault, "loc": ("query", *fault["loc"])} for fault in error.errors()]
        raise RequestValidationError(faults) from None

"""A request's files, of which the large ones wait on disk."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from fastapi import HTTPException, Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from starlette.datastructures import UploadFile

from riada.core.errors import AnalysisError
from riada.formats.read import File
from riada.formats.report import refusal
from riada.formats.source import Content

Options = TypeVar("Options", bound=BaseModel)

FILE = {"type": "string", "format": "binary"}
_BESIDE_THE_FILE = ("specification", "station_list")
_LISTS = ("months", "missing_values", "where", "prefer")
_BYTES_IN_MEMORY = 1 << 20


async def received_files(
    request: Request, options: Options, stack: ExitStack
) -> tuple[list[File], File | None, Options]:
    """With any list of stations, and a form's options. The files last until `stack` is closed."""
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await _form(request, options, stack)
    return [File("", await _received(request.stream(), stack))], None, options


async def only_file(request: Request, options: Options, stack: ExitStack) -> tuple[File, Options]:
    files, station_list, options = await received_files(request, options, stack)
    if len(files) != 1 or station_list:
        message = "Give one file, in the field 'file'."
        raise refusal("invalid_value" if files else "missing_field", message)
    return files[0], options


@contextmanager
def refusing_too_large() -> Iterator[None]:
    try:
        yield
    except AnalysisError as error:
        if error.code == "file_too_large":
            raise HTTPException(413, error.message) from None
        raise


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


async def _form(
    request: Request, options: Options, stack: ExitStack
) -> tuple[list[File], File | None, Options]:
    files: list[File] = []
    station_list: File | None = None
    fields: dict[str, Any] = {}
    # A part that is not sent as a file is held in memory, so it may be no more than another body.
    most = request.app.state.settings.max_body_bytes
    async with request.form(max_files=10, max_fields=50, max_part_size=most) as form:
        for key, value in form.multi_items():
            if key == "mapping" and isinstance(value, UploadFile):
                value = (await value.read(_BYTES_IN_MEMORY)).decode("utf-8-sig", "replace")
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
    return files, station_list, _with_fields(options, fields)


def _with_fields(options: Options, fields: dict[str, Any]) -> Options:
    try:
        return options.model_validate(options.model_dump() | fields)
    except ValidationError as error:
        faults = [{**fault, "loc": ("query", *fault["loc"])} for fault in error.errors()]
        raise RequestValidationError(faults) from None

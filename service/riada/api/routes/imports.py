import asyncio
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import Field, ValidationError
from starlette.datastructures import UploadFile

from riada.api.dependencies import Riada, json_response
from riada.api.problems import problems
from riada.application.files import import_document
from riada.formats.options import ReadOptions
from riada.formats.read import Imported
from riada.frequency.errors import AnalysisError
from riada.store.imports import save_stations

router = APIRouter(prefix="/v1/imports", tags=["files"])

_FILE = {"type": "string", "format": "binary"}
_EXAMPLE = "year,flow (m3/s)\n1792-1945,<6200\n1864,13000\n1946,464\n1947,447\n1948,880\n"
_BODY = {
    "required": True,
    "content": {
        "text/plain": {
            "schema": {"type": "string"},
            "examples": {"example": {"summary": "Part of the Júcar's record", "value": _EXAMPLE}},
        },
        "multipart/form-data": {
            "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
        },
        "application/octet-stream": {"schema": _FILE},
    },
}


class ImportOptions(ReadOptions):
    save: bool = Field(False, description="Store the stations: all of them, or none.")
    replace: bool = Field(False, description="Overwrite stored stations that differ.")


@router.post(
    "", response_model=Imported, responses=problems(409), openapi_extra={"requestBody": _BODY}
)
async def import_file(
    options: Annotated[ImportOptions, Query()], request: Request, riada: Riada
) -> Response:
    """Read a table, a workbook, a USGS or NRFA peak file, JSON or GeoJSON as stations.

    The format is detected from the content. Options may also be fields of a multipart form.
    """
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        content, name, fields = await _form(request)
        options = _with_fields(options, fields)
    else:
        content, name = await request.body(), ""
    reading = ReadOptions(**options.model_dump(exclude={"save", "replace"}))
    document, rows = await riada.pool.run(import_document, content, reading, name, options.save)
    if options.save:
        await asyncio.to_thread(save_stations, riada.store.engine, rows, replace=options.replace)
    return json_response(document)


async def _form(request: Request) -> tuple[bytes, str, dict[str, Any]]:
    # The body as a whole has a limit already.
    async with request.form(max_files=10, max_fields=50, max_part_size=2**40) as form:
        items = form.multi_items()
        files = [value for key, value in items if key == "file" or isinstance(value, UploadFile)]
        if len(files) != 1:
            message = f"The form must hold one file, in the field 'file', but has {len(files)}."
            raise AnalysisError("invalid_value" if files else "missing_field", message, "file")
        [file] = files
        fields = {key: value for key, value in items if value is not file and value != ""}
        if isinstance(file, str):
            return file.encode(errors="replace"), "", fields
        return await file.read(), file.filename or "", fields


def _with_fields(options: ImportOptions, fields: dict[str, Any]) -> ImportOptions:
    try:
        return ImportOptions.model_validate(options.model_dump() | fields)
    except ValidationError as error:
        faults = [{**fault, "loc": ("query", *fault["loc"])} for fault in error.errors()]
        raise RequestValidationError(faults) from None

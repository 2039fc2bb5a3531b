"""The query parameters of the standard, which answers a bad one with 400."""

from collections.abc import Callable, Coroutine
from datetime import datetime, time
from typing import Annotated, Any, Literal

from fastapi import Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import ConfigDict, Field, WithJsonSchema

from riada.api.moments import AS_OF
from riada.api.problems import problem, refusal
from riada.core.errors import AnalysisError
from riada.core.faults import fault_of, faults_of
from riada.core.moments import as_of_in, moment_in
from riada.core.schema import Schema
from riada.store.errors import NotFoundError
from riada.store.layers import Selection

DEFAULT_LIMIT, MOST_FEATURES = 100, 10_000
_BOX = {"type": "array", "minItems": 4, "maxItems": 6, "items": {"type": "number"}}


class Plain(Schema):
    f: Literal["json", "geojson"] | None = Field(None, description="JSON is the only format.")


NoQuery = Annotated[Plain, Query()]


class Dated(Plain):
    as_of: str | None = Field(None, description=AS_OF)

    def moment(self) -> datetime | None:
        return as_of_in(self.as_of)


class OfSchema(Dated):
    flat: bool = Field(False, description="Only Part 5's form, without the nested one beside it.")


class Items(Dated):
    # The rest are filters, which only the layer can check.
    model_config = ConfigDict(extra="ignore")

    limit: int = Field(
        DEFAULT_LIMIT, ge=1, description=f"More than {MOST_FEATURES} gives that many."
    )
    offset: int = Field(0, ge=0, le=2**31 - 1, description="How many features to skip.")
    bbox: Annotated[str | None, WithJsonSchema(_BOX)] = Field(
        None, description="West,south,east,north in WGS 84 degrees."
    )
    datetime: str | None = Field(
        None, description="When a station changed or a fit was made: a moment, a day, or `A/B`."
    )

    def selection(self) -> Selection:
        box = _box(self.bbox) if self.bbox is not None else None
        return Selection(None, box, *(_times(self.datetime) if self.datetime is not None else ()))


def declare_boxes(spec: dict[str, Any]) -> None:
    """One parameter with commas, which FastAPI has no way to say."""
    for parameter in spec["paths"]["/ogc/collections/{collection_id}/items"]["get"]["parameters"]:
        if parameter["name"] == "bbox":
            parameter |= {"style": "form", "explode": False}


def _box(text: str) -> tuple[float, float, float, float]:
    try:
        numbers = [float(part) for part in text.split(",")]
        west, south, east, north = numbers[:2] + numbers[3:5] if len(numbers) == 6 else numbers
        # A map that is zoomed out asks for more than the world.
        if south <= north and south <= 90 and north >= -90 and abs(west) + abs(east) <= 1440:
            return west, south, east, north
    except ValueError:
        pass
    raise AnalysisError("invalid_value", "Give west,south,east,north in degrees.", "bbox")


def _times(text: str) -> tuple[datetime | None, datetime | None]:
    try:
        start, end = text.split("/") if "/" in text else (text, text)
        since, until = _moment(start, time.min), _moment(end, time.max)
        if (since or until) and not (since and until and since > until):
            # Features show their times to the millisecond.
            return since, until and until.replace(
                microsecond=until.microsecond // 1000 * 1000 + 999
            )
    except (ValueError, OverflowError):
        pass
    message = "Give a moment such as 2024-05-01T12:00:00Z, or start/end with .. for an open end."
    raise AnalysisError("invalid_value", message, "datetime")


def _moment(text: str, of_day: time) -> datetime | None:
    return None if text in ("", "..") else moment_in(text, of_day)


class Route(APIRoute):
    #: The type of the problem where what the path names is not there.
    missing = "about:blank"

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def with_bad_requests(request: Request) -> Response:
            try:
                return await handle(request)
            except NotFoundError as error:
                return problem(404, "not_found", str(error), kind=self.missing)
            except RequestValidationError as error:
                faults = faults_of([{**e, "loc": e["loc"][1:]} for e in error.errors()], None)
            except AnalysisError as error:
                faults = [fault_of(error)]
            return refusal(faults, 400)

        return with_bad_requests

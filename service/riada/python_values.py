"""Python and NumPy values as the JSON of a request. Nothing is dropped on the way."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from pydantic import BaseModel

from riada.analyses.analysis import Analysis
from riada.analyses.definitions import ANALYSES
from riada.analyses.record import Record
from riada.analyses.station import Station

#: Flows, a mapping of year to flow, or a record as in the API.
RecordLike = Iterable[Any] | Mapping[Any, Any] | Record | Station
#: A mapping of id to record, or a list of stations or of sites as in the API.
SitesLike = Mapping[Any, RecordLike] | Iterable[Any]


class InputError(ValueError):
    """Data or options that cannot give a sound answer. `field` and `code` are as in the API."""

    def __init__(self, code: str, field: str, message: str) -> None:
        super().__init__(code, field, message)
        self.code = code
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


def analysis_named(kind: str) -> Analysis[Any, Any]:
    if not isinstance(kind, str) or kind not in ANALYSES:
        raise InputError("invalid_value", "kind", f"It must be one of {', '.join(ANALYSES)}.")
    return ANALYSES[kind]


def request_document(request: Mapping[str, Any]) -> dict[str, Any]:
    """Its `record` and `sites` may be in any of their forms."""
    if not isinstance(request, Mapping):
        raise InputError("invalid_value", "request", "Give a mapping of field to value.")
    readers: dict[str, Callable[[Any], Any]] = {"record": record_document, "sites": site_documents}
    return {
        name: None if value is None else readers.get(name, plain)(value)
        for name, value in request.items()
    }


def plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if isinstance(value, np.generic | np.ndarray):
        # NumPy would hand over a date or a duration as a count of nanoseconds.
        value = (value.astype(str) if value.dtype.kind in "mM" else value).tolist()
    if value is None or isinstance(value, bool | str | bytes):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return float(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, Iterable) else value


def record_document(record: RecordLike, field: str = "record") -> dict[str, Any]:
    if isinstance(record, Station):
        record = record.record
    if isinstance(record, Record):
        return record.model_dump(mode="json")
    if not isinstance(record, Mapping) or not record.keys() & Record.model_fields.keys():
        return {"observations": _observations(record, f"{field}.observations")}
    flows = _observations(record.get("observations", []), f"{field}.observations")
    return {**plain({**record, "observations": []}), "observations": flows}


def site_documents(sites: SitesLike) -> list[Any]:
    if isinstance(sites, Mapping):
        sites = [{"id": str(name), "record": record} for name, record in sites.items()]
    if isinstance(sites, str) or not isinstance(sites, Iterable):
        raise InputError("invalid_value", "sites", "Give a mapping of id to record, or a list.")
    return [_site(site, f"sites.{index}.record") for index, site in enumerate(sites)]


def _site(site: Any, field: str) -> Any:
    if isinstance(site, str):
        return {"station_id": site}
    if isinstance(site, Station):
        site = {"id": site.id, "record": site.record, "descriptors": site.all_descriptors()}
    if isinstance(site, Mapping) and site.get("record") is not None:
        return plain({**site, "record": None}) | {"record": record_document(site["record"], field)}
    return plain(site)


def _observations(flows: Any, field: str) -> list[Any]:
    if isinstance(flows, Mapping):
        return [
            {"year": _year(year, field), "value": _gap_as_nan(plain(flow))}
            for year, flow in flows.items()
        ]
    # A set has lost every repeated flow already.
    is_series = not isinstance(flows, Set) and getattr(flows, "ndim", 1) == 1
    items = plain(flows) if is_series else None
    if not isinstance(items, list) or any(isinstance(item, list) for item in items):
        message = (
            "Give the annual maxima as a list, a one-dimensional array, a mapping of year to flow, "
            "or a record."
        )
        raise InputError("invalid_value", field, message)
    return [_gap_as_nan(item) for item in items]


def _year(key: Any, field: str) -> Any:
    year = plain(key)
    if isinstance(year, str) and re.fullmatch(r"-?\d{1,10}", year):
        return int(year)
    if not isinstance(year, int | float):
        fields = ", ".join(Record.model_fields)
        message = f"{key!r} is neither a year nor a field of a record ({fields})."
        raise InputError("invalid_value", field, message)
    return year


def _gap_as_nan(flow: Any) -> Any:
    """None, and a masked value, are refused in the same words as NaN."""
    return math.nan if flow is None else flow

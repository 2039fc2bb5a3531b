"""A record or a site, in any of its forms, as a request has it."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Set
from typing import Any

from riada.analyses.extension.result import Extension
from riada.core.phrases import listed
from riada.formats import frames
from riada.formats.findings import beyond_cautions
from riada.formats.read import Imported
from riada.formats.report import FileNotice
from riada.python_values.plain import InputError, input_errors, plain, unless_none
from riada.python_values.reading import LABELS, read_sources, with_labels_as_column
from riada.records.conversions import in_units
from riada.records.record import Record
from riada.records.station import Station
from riada.records.upper_limit import area_for_envelope
from riada.views.shared.caption import Place

#: Flows, a mapping of year to flow, a frame, a path, a station, or a record as in the API.
RecordLike = (
    Iterable[Any] | Mapping[Any, Any] | os.PathLike[str] | Record | Station | Imported | Extension
)
#: A mapping of id to record, a DataFrame, a path, or a list of stations or of sites as in the API.
SitesLike = Mapping[Any, RecordLike] | Iterable[Any] | os.PathLike[str] | Imported

#: What a reader calls a station that has no id.
_MADE_UP_ID = re.compile(r"station-[0-9a-f]{8}")


def record_document(record: RecordLike) -> Any:
    return source_document(record, "record", [])["record"]


def place_of(station: Station) -> Place:
    place = Place.model_validate(station, from_attributes=True)
    return place.model_copy(update={"id": None}) if _MADE_UP_ID.fullmatch(station.id) else place


def source_of(station: Station) -> dict[str, Any]:
    """The `record` and the `name` of a request."""
    name = place_of(station).title
    return {"record": plain(station.record)} | ({"name": name[:200]} if name else {})


def area_of(station: Station) -> dict[str, Any]:
    """The `area_km2` that the recommended estimate would take from it if it were stored."""
    return unless_none(area_km2=area_for_envelope(station.all_descriptors(), station.record.units))


def site_of(station: Station) -> dict[str, Any]:
    site = source_of(station) | {"id": station.id, "descriptors": station.all_descriptors()}
    site |= unless_none(downstream=station.downstream)
    return {key: value for key, value in site.items() if (key, value) != ("name", station.id)}


def source_document(
    record: Any, field: str, findings: list[FileNotice], *, with_area: bool = False
) -> dict[str, Any]:
    record = with_labels_as_column(record) if frames.is_frame(record) else record
    if frames.is_frame(record) and (annual := frames.annual_flows(record)):
        years, flows, units = annual
        where = f"{field}.observations"
        dated = _dated(zip(years, flows, strict=True), where) if years else None
        findings += frames.year_doubts(record)
        cautions = None if dated else plain(frames.undated_cautions(flows))
        beside = unless_none(units=units or None, cautions=cautions or None)
        return {"record": {"observations": dated or _observations(flows, where)} | beside}
    if frames.is_frame(record):
        with input_errors(field):
            record = frames.read_whole_frame(record)
    if isinstance(record, os.PathLike):
        record = read_sources([record], {})
    if isinstance(record, Imported):
        findings += beyond_cautions(record)
        record = only_station(record, field)
    if isinstance(record, Station):
        return source_of(record) | (area_of(record) if with_area else {})
    if isinstance(record, Extension):
        return {"record": plain(record.record)} | unless_none(name=record.name)
    if isinstance(record, Record):
        return {"record": plain(record)}
    if not isinstance(record, Mapping) or not record.keys() & Record.model_fields.keys():
        record = {"observations": record}
    if isinstance(peaks := record.get("peaks"), Mapping) and "floods" in peaks:
        record = {**record, "peaks": {**peaks, "floods": _peak_floods(peaks["floods"], field)}}
    if record.get("left_out") is not None:
        record = {**record, "left_out": _observations(record["left_out"], f"{field}.left_out")}
    flows, others = record.get("observations", []), plain({**record, "observations": None})
    if not frames.is_frame(flows):
        return {"record": others | {"observations": _observations(flows, f"{field}.observations")}}
    read = source_document(flows, field, findings, with_area=with_area)
    return read | {"record": _extended(read["record"], others, field)}


def _extended(read: dict[str, Any], others: dict[str, Any], field: str) -> dict[str, Any]:
    """A frame's record with the fields that were given beside it."""
    if read.get("units") and others.get("units"):
        if (same := in_units(read, str(others["units"]))) is None:
            message = f"The frame's flows are in {read['units']!r}, and only known units convert."
            raise InputError("conflicting_fields", f"{field}.units", message)
        read = same
    if read.get("peaks") and others.get("peaks"):
        message = "The frame holds peaks too, and a record has one set of them."
        raise InputError("conflicting_fields", f"{field}.peaks", message)
    return read | {
        name: read.get(name, []) + value if isinstance(value, list) else value
        for name, value in others.items()
        if value is not None
    }


def only_station(imported: Imported, field: str) -> Station:
    if len(imported.stations) != 1:
        ids = listed([station.id for station in imported.stations])
        message = f"These are {len(imported.stations):,} stations: {ids}. Give one of them."
        raise InputError("invalid_value", field, message)
    return imported.stations[0]


def site_documents(sites: Any, findings: list[FileNotice]) -> list[Any]:
    if frames.is_frame(sites) and (sites.ndim > 1 or sites.index.nlevels > 1):
        with input_errors("sites"):
            sites = frames.read_whole_frame(with_labels_as_column(sites))
    if isinstance(sites, Imported):
        findings += beyond_cautions(sites)
        sites = sites.stations
    if isinstance(sites, Mapping):
        sites = [{"id": str(name), "record": record} for name, record in sites.items()]
    if isinstance(sites, str | Station) or not isinstance(sites, Iterable):
        raise InputError("invalid_value", "sites", "Give a mapping of id to record, or a list.")
    return [_site(site, f"sites.{index}.record", findings) for index, site in enumerate(sites)]


def _site(site: Any, field: str, findings: list[FileNotice]) -> Any:
    if isinstance(site, str):
        return {"station_id": site}
    if isinstance(site, os.PathLike):
        site = read_sources([site], {})
    if isinstance(site, Imported):
        site = {"id": only_station(site, field).id, "record": site}
    if isinstance(site, Station):
        return site_of(site)
    if not isinstance(site, Mapping) or (record := site.get("record")) is None:
        return plain(site)
    own: list[FileNotice] = []
    source, label = source_document(record, field, own), str(site.get("id"))
    findings += [w.after(f"Site {label}: ").model_copy(update={"station_id": label}) for w in own]
    station = record.stations[0] if isinstance(record, Imported) else record
    described = site_of(station) if isinstance(station, Station) else source
    return described | plain({key: value for key, value in site.items() if key != "record"})


def as_source(source: Any) -> dict[str, Any]:
    """Of a record, a station's id, or a source as in the API."""
    if isinstance(source, Mapping) and source.keys() & {"record", "station_id"}:
        return dict(source)
    return {"station_id" if isinstance(source, str) else "record": source}


def named_source(given: Any, field: str, findings: list[FileNotice]) -> dict[str, Any]:
    source = as_source(given)
    beside: dict[str, Any] = plain({k: v for k, v in source.items() if k != "record"})
    if source.get("record") is None:
        return beside
    return source_document(source["record"], f"{field}.record", findings) | beside


def _peak_floods(floods: Any, field: str) -> Any:
    """With the dates of a mapping, a Series or a DataFrame, and the labels."""
    if isinstance(floods, Mapping):
        return [{_when(key): key} | _with_value(flow) for key, flow in floods.items()]
    if not frames.is_frame(floods):
        return floods
    table = floods.to_frame("value") if floods.ndim == 1 else floods
    if table.index.nlevels > 1 or table.index.name is not None:
        table = table.reset_index(allow_duplicates=True)
    elif table.index.dtype.kind not in "iu":
        table = table.rename_axis("date").reset_index(allow_duplicates=True)
    table = table.rename(columns={"flow": "value"} | dict.fromkeys(LABELS, "population"))
    if table.columns.has_duplicates:
        message = "Keep one column each of dates, flows and labels."
        raise InputError("invalid_value", f"{field}.peaks.floods", message)
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _when(key: Any) -> str:
    return "year" if isinstance(plain(key), int) else "date"


def _with_value(flow: Any) -> dict[str, Any]:
    """A flow, or a mapping of an observation's fields."""
    return flow if isinstance(flow := plain(flow), dict) else {"value": _gap_as_nan(flow)}


def _dated(flows: Iterable[tuple[Any, Any]], field: str) -> list[Any]:
    return [{"year": _year(year, field)} | _with_value(flow) for year, flow in flows]


def _observations(flows: Any, field: str) -> list[Any]:
    if isinstance(flows, Mapping):
        return _dated(flows.items(), field)
    # A set has lost every repeated flow already.
    is_series = not isinstance(flows, Set) and getattr(flows, "ndim", 1) == 1
    items = plain(flows) if is_series else None
    if not isinstance(items, list) or any(isinstance(item, list) for item in items):
        message = (
            "Give the annual maxima as a list, a one-dimensional array, a mapping of year to flow, "
            "a Series, a DataFrame, a record or a Path."
        )
        raise InputError("invalid_value", field, message)
    return [_gap_as_nan(item) for item in items]


def _year(key: Any, field: str) -> Any:
    if type(key) is int:
        return key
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

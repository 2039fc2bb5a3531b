"""A station's id, place and unit, from the file or from the options."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import Any

from riada.core.schema import composed
from riada.core.units import factor
from riada.core.wording import say
from riada.formats.cells.grid import words
from riada.formats.draft import new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.stations.finish import validated
from riada.records.station import Station, StationFields


def warn_of_similar_ids(ids: list[str], report: Report) -> None:
    spellings = defaultdict(set)
    for identifier in ids:
        spellings[words(identifier.lower()).lstrip("0")].add(quoted(identifier))
    for similar in spellings.values():
        if len(similar) > 1:
            report.warn("similar_stations", stations=sorted(similar))


def check_ids_differ(stations: Sequence[Station]) -> None:
    for identifier, count in Counter(composed(station.id) for station in stations).items():
        if count > 1:
            message = f"{count} stations have the id {quoted(identifier)}. Give each its own."
            if len({s.id for s in stations if composed(s.id) == identifier}) > 1:
                message += " Ids that differ only in how their accents are encoded are one."
            raise refusal("repeated_station", message)


def completed(
    station: StationFields, options: ReadOptions, name: str, count: int, report: Report
) -> Station:
    given = {"id": options.station_id, "longitude": options.longitude, "latitude": options.latitude}
    given = {key: value for key, value in given.items() if value is not None}
    if given and count > 1:
        option = "station_id" if "id" in given else next(iter(given))
        message = say(
            "The option {option:option} is for a file of one station, but this has {count:,}.",
            option=option,
            count=count,
        )
        raise refusal("conflicting_fields", message, option=option)
    record, units = station.record, options.units
    if units and not record.units:
        record = record.model_copy(update={"units": units})
    elif units and (times := factor(record.units, units)) != 1:
        if times is None:
            message = (
                f"The file's flows are in {quoted(record.units)}, and only known units convert."
            )
            raise refusal("conflicting_fields", message, option="units")
        report.warn("units_converted", was=record.units, units=units)
        record = record.in_units(units)
    fields: dict[str, Any] = dict(station) | given | {"record": record}
    if station.id is not None and not given:  # It has been checked as it is.
        return Station.model_construct(**fields)
    if fields["id"] is None:
        name = name[:-3] if name.lower().endswith(".gz") else name
        stem = composed(PureWindowsPath(name).stem.strip(". ")) if count == 1 else ""
        data = record.model_dump_json(exclude={"cautions", "water_year", "flow_kind"})
        fields["id"] = new_draft(stem).fields["id"] if stem.isprintable() else None
        fields["id"] = fields["id"] or f"station-{hashlib.sha256(data.encode()).hexdigest()[:8]}"
    return Station.model_construct(**dict(validated(fields)))

"""Any file as stations and warnings."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import Literal

from riada.analyses.schema import Schema, listed, within_limit
from riada.analyses.station import Station, StationFields
from riada.formats.agencies.nrfa import is_nrfa, read_nrfa
from riada.formats.agencies.watstore import is_watstore, read_watstore
from riada.formats.cells.grid import words
from riada.formats.cells.text import decode
from riada.formats.cells.units import unit_named
from riada.formats.draft import Draft
from riada.formats.options import ReadOptions
from riada.formats.report import FileNotice, Report, quoted, refusal
from riada.formats.stations import from_json
from riada.formats.stations.finish import finish, validated
from riada.formats.tables import workbook
from riada.formats.tables.delimited import split
from riada.formats.tables.read import read_table
from riada.formats.tables.sites import new_draft
from riada.frequency.errors import AnalysisError

Format = Literal["table", "xlsx", "xls", "watstore", "nrfa", "json", "geojson"]


class Imported(Schema):
    format: Format
    stations: list[Station]
    warnings: list[FileNotice]


def read_file(content: bytes, options: ReadOptions | None = None, name: str = "") -> Imported:
    """Detects the format from the content; raises AnalysisError rather than guess.

    The file's `name` only serves as the id of a station that has none.
    """
    options = options or ReadOptions()
    report = Report()
    file_format, found = _read(content, options, report)
    within_limit(len(found), "max_batch_sites", f"A file of {len(found):,} stations", "file")
    usable: list[tuple[StationFields, Report]] = []
    for item in found:
        if not isinstance(item, Draft):
            usable.append((item, Report()))
        elif station := finish(item, options):
            usable.append((station, item.report))
        else:
            label = item.fields.get("id")
            prefix = f"Station {label}: " if label else ""
            item.report.warn("station_not_used", "No row has a flow that can be used.")
            report.absorb(item.report, prefix)
    _warn_of_similar_ids([station.id for station, _ in usable if station.id], report)
    warnings = list(report.notices())
    if not usable:
        causes = " ".join(notice.message for notice in warnings[:4])
        raise refusal("no_flows", f"The file has no flows that can be used. {causes}".strip())
    stations = [_completed(station, options, name, len(usable)) for station, _ in usable]
    _check_ids_differ(stations)
    for complete, (_, own) in zip(stations, usable, strict=True):
        warnings += own.notices(complete.id, f"Station {complete.id}: " if found[1:] else "")
    return Imported(format=file_format, stations=stations, warnings=warnings)


def _warn_of_similar_ids(ids: list[str], report: Report) -> None:
    spellings = defaultdict(set)
    for identifier in ids:
        spellings[words(identifier.lower()).lstrip("0")].add(quoted(identifier))
    for similar in spellings.values():
        if len(similar) > 1:
            message = (
                f"{listed(sorted(similar))} were read as different stations. If they are one, "
                "spell them alike."
            )
            report.warn("similar_stations", message)


def _check_ids_differ(stations: Sequence[Station]) -> None:
    for identifier, count in Counter(station.id for station in stations).items():
        if count > 1:
            message = f"{count} stations have the id {quoted(identifier)}. Give each its own."
            raise refusal("repeated_station", message)


def _read(
    content: bytes, options: ReadOptions, report: Report
) -> tuple[Format, Sequence[Draft | StationFields]]:
    if content.startswith((workbook.XLSX, workbook.XLS)):
        drafts = _read_workbook(content, options, report)
        return "xlsx" if content.startswith(workbook.XLSX) else "xls", drafts
    text = decode(content, options.encoding, report)
    if not text.strip():
        raise refusal("empty_file", "The file is empty.")
    if re.match(r"\s*(?:<[!?a-zA-Z]|%PDF|\{\\rtf)", text):
        message = "This is a web page or a document, not a table. Save the table as CSV or xlsx."
        raise refusal("unknown_format", message)
    if from_json.is_json(text):
        document = from_json.parse(text)
        kind: Format = "geojson" if from_json.is_geojson(document) else "json"
        entries = from_json.entries_of(document)
        if from_json.holds_records(entries):
            return kind, [from_json.station_of(entry) for entry in entries]
        return kind, read_table(from_json.rows_of(entries), "", options, report)
    if is_nrfa(text):
        return "nrfa", read_nrfa(text, options, report)
    if is_watstore(text):
        return "watstore", read_watstore(text, options, report)
    return "table", read_table(*split(text), options, report)


def _read_workbook(content: bytes, options: ReadOptions, report: Report) -> list[Draft]:
    """Every visible sheet with a table of flows. Of several, each names its station."""
    sheets = [sheet for sheet in workbook.sheets(content) if sheet[2]]
    if options.sheet is not None:
        names = listed([quoted(name) for name, _, _ in sheets] or ["none"])
        sheets = [(n, False, rows) for n, _, rows in sheets if n.lower() == options.sheet.lower()]
        if not sheets:
            message = f"No sheet with data is called {quoted(options.sheet)}. There are {names}."
            raise refusal("unknown_sheet", message, option="sheet")
    if len(sheets) == 1:
        return read_table(sheets[0][2], "", options, report)
    tables: dict[str, tuple[list[Draft], Report]] = {}
    unused = {name: "It is hidden." for name, hidden, _ in sheets if hidden}
    for name, _, rows in (sheet for sheet in sheets if not sheet[1]):
        try:
            own = Report()
            tables[name] = read_table(rows, "", options, own), own
        except AnalysisError as error:
            if error.code not in ("no_flows", "unknown_column") and len(rows) > 4:
                message = f"Sheet {quoted(name)}: {error} To read one sheet, set sheet=NAME."
                raise AnalysisError(error.code, message, error.field) from None
            unused[name] = error.message
    dated = [name for name, (drafts, _) in tables.items() if any(map(_has_years, drafts))]
    unused |= {name: "It has no years." for name in tables if dated and name not in dated}
    for name, reason in unused.items():
        report.warn("sheet_not_used", f"Sheet {quoted(name)} was not used. {reason}")
    used = dated or list(tables)
    for name in used:
        report.absorb(tables[name][1], f"Sheet {quoted(name)}: ")
        for draft in tables[name][0]:
            if used[1:] and draft.fields["id"] is None:
                draft.fields |= new_draft(name.strip()).fields
    return [draft for name in used for draft in tables[name][0]]


def _has_years(draft: Draft) -> bool:
    return any(peak.year is not None for peak in draft.peaks)


def _completed(station: StationFields, options: ReadOptions, name: str, count: int) -> Station:
    given = {"id": options.station_id, "longitude": options.longitude, "latitude": options.latitude}
    given = {key: value for key, value in given.items() if value is not None}
    if given and count > 1:
        option = "station_id" if "id" in given else next(iter(given))
        message = f"The option {option} is for a file of one station, but this has {count:,}."
        raise refusal("conflicting_fields", message, option=option)
    record, units = station.record, options.units
    if (
        units
        and record.units
        and (unit_named(units) or units) != (unit_named(record.units) or record.units)
    ):
        message = f"The file's flows are in {quoted(record.units)}, and units converts nothing."
        raise refusal("conflicting_fields", message, option="units")
    if units and not record.units:
        record = record.model_copy(update={"units": units})
    fields = dict(station) | given | {"record": record}
    if fields["id"] is None:
        stem = PureWindowsPath(name).stem.strip(". ") if count == 1 else ""
        digest = hashlib.sha256(record.model_dump_json().encode()).hexdigest()[:8]
        fields["id"] = new_draft(stem).fields["id"] if stem.isprintable() else None
        fields["id"] = fields["id"] or f"station-{digest}"
    return Station.model_construct(**dict(validated(fields)))

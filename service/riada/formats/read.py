"""Any file as stations and warnings."""

import gc
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import PureWindowsPath
from typing import Any, Literal, NamedTuple

from pydantic import Field

from riada.analyses.fit.request import FitRequest
from riada.core.errors import AnalysisError
from riada.core.faults import validated as checked
from riada.core.limits import within_limit
from riada.core.schema import Printed
from riada.core.units import factor
from riada.core.wording import say
from riada.formats.agencies import flike, nrfa, peakfq, watstore
from riada.formats.cells.dates import WaterYears
from riada.formats.cells.grid import check_table_size
from riada.formats.cells.rows import Rows
from riada.formats.cells.text import Text
from riada.formats.draft import Draft
from riada.formats.mapping import in_a_line, mapping_of
from riada.formats.opening import Source, opened
from riada.formats.options import FOR_LABELS, FOR_PEAKS, ReadOptions
from riada.formats.places import layers
from riada.formats.report import FileNotice, Report, file_notice, quoted, refusal
from riada.formats.source import head_of, whole
from riada.formats.stations import from_json
from riada.formats.stations.finish import finish
from riada.formats.stations.identity import check_ids_differ, completed, warn_of_similar_ids
from riada.formats.stations.join import StationList, join, links_without_records
from riada.formats.tables import workbook
from riada.formats.tables.delimited import split
from riada.formats.tables.facts import headless_tables
from riada.formats.tables.list_heading import holds_no_floods, list_table
from riada.formats.tables.sections import read_table, read_tables
from riada.formats.tables.sheets import of_sheet, read_sheets
from riada.formats.tables.station_list import listed_stations
from riada.formats.tables.workbook import Sheet
from riada.records.differences import StationChange
from riada.records.station import Station, StationFields
from riada.records.water_year import WaterYear

Format = Literal[
    "table", "xlsx", "xls", "watstore", "nrfa", "json", "geojson", "geopackage",
    "grdc", "ehyd", "zrxp", "camels", "flike",
]  # fmt: skip
Reader = Callable[[str, ReadOptions, Report], list[Draft]]

_OWN_FORMATS: tuple[tuple[Format, Callable[[str], bool], Reader], ...] = (
    ("nrfa", nrfa.is_nrfa, nrfa.read_nrfa),
    ("flike", flike.is_flike, flike.read_flike),
    ("watstore", watstore.is_watstore, watstore.read_watstore),
)
_OF_THE_RECORDS = {"sheet": None, "skip_lines": None}
_WHY_NO_YEARS = ("more_pages", "incomplete_years", "i_card_followed")


class Imported(Printed):
    format: Format = Field(description="As detected from the content.")
    encoding: str | None = Field(None, description="That which a text was read in.")
    understood: str = Field(
        "", description="A line for each file: what was read, its years and its largest flood."
    )
    mapping: dict[str, Any] = Field(
        {}, description="The options that say what was understood. Send it back as `mapping`."
    )
    stations: list[Station] = Field(description="With what a list of stations says of them.")
    warnings: list[FileNotice] = Field(description="Every row left out, and every assumption.")
    fits: list[FitRequest] = Field(
        [],
        description="The fits that a .psf file or an I card asks for, as requests to /v1/fits.",
    )
    changes: list[StationChange] = Field(
        [], description="With `save` or `dry_run`: one for each station."
    )
    links_without_records: dict[str, str | None] = Field(
        {},
        exclude_if=operator.not_,
        description="The `downstream` of each listed station that has no record, if the list has "
        "links. A link to such a station runs on to there.",
    )


class File(NamedTuple):
    #: Its path, or nothing.
    name: str
    content: Source


class Listed(NamedTuple):
    """A list of stations that came without records."""

    format: Format
    station_list: StationList


class _Found(NamedTuple):
    format: Format
    #: With the EPSG code that the file itself may give.
    options: ReadOptions
    records: Sequence[Draft | StationFields] = ()
    station_list: StationList | None = None
    encoding: str | None = None


class _Usable(NamedTuple):
    station: StationFields
    draft: Draft


def is_specification(content: Source) -> bool:
    """Whether it is a .psf file of PeakFQ's."""
    return peakfq.is_specification(_head(content))


def peaks_named_in(specification: Source) -> str | None:
    return peakfq.peaks_named(_head(specification))


def _head(content: Source) -> str:
    try:
        return "" if isinstance(content, Rows) else Text(head_of(content, 20_000)).head
    except AnalysisError:
        return ""


@contextmanager
def blaming(*files: File) -> Iterator[None]:
    """A refusal then starts with their names."""
    try:
        yield
    except AnalysisError as error:
        source = " with ".join(dict.fromkeys(file.name for file in files if file.name))
        message = f"{source}: " + error.message if source else error.message
        raise AnalysisError(error.code, message, error.field) from None


def read_any(
    files: Sequence[File], options: ReadOptions, station_list: File | None = None
) -> Imported | Listed:
    """One file of records, its .psf file and a list of its stations; or a list alone."""
    specifications = [own for own in files if files[1:] and is_specification(own.content)][:1]
    psf = specifications[0].content if specifications else None
    rest = [file for file in files if file not in specifications]
    lists = [read_station_list(station_list.content, options)] if station_list else []
    found: list[Imported] = []
    count = len(rest) + len(lists)
    for file in rest if count <= 2 else ():
        with blaming(*[file] * (count > 1)):
            own = read_one(file.content, options, file.name, psf)
        if isinstance(own, Listed):
            lists.append(own)
        else:
            found.append(own)
    if len(found) > 1 or len(lists) > 1 or not (found or lists) or (files and not rest):
        message = (
            "Give one file of records, in the field 'file'. A list of its stations, or its PeakFQ "
            f".psf file, may come with it. There are {len(files)}."
        )
        raise refusal("invalid_value" if files else "missing_field", message)
    return (joined(found[0], lists[0]) if lists else found[0]) if found else lists[0]


def read_station_list(content: Source, options: ReadOptions) -> Listed:
    """Whatever its columns may look like."""
    found = _read(content, options.model_copy(update=_OF_THE_RECORDS), Report(), is_list=True)
    if found.station_list is None:
        message = "A list of stations is a table with a heading, and a column of their ids."
        raise refusal("unknown_column", message, option="station_list")
    return Listed(found.format, found.station_list)


def joined(imported: Imported, listed: Listed) -> Imported:
    stations, warnings = join(imported.stations, listed.station_list)
    links = imported.links_without_records | links_without_records(stations, listed.station_list)
    return imported.model_copy(
        update={
            "stations": stations,
            "warnings": imported.warnings + warnings,
            "links_without_records": links,
        }
    )


def read_file(
    content: Source,
    options: ReadOptions | None = None,
    name: str = "",
    specification: Source | None = None,
) -> Imported:
    """Detects the format from the content; raises AnalysisError rather than guess.

    The file's `name` only serves as the id of a station that has none. `specification` is the
    .psf file that goes with it.
    """
    if isinstance(
        found := read_one(content, options or ReadOptions(), name, specification), Listed
    ):
        message = "This is a list of stations, with no floods. Give it together with their records."
        raise refusal("no_flows", message)
    return found


@contextmanager
def _uncollected() -> Iterator[None]:
    """Floods stay in use, and looking among them for garbage would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_uncollected()
def read_one(
    content: Source, options: ReadOptions, name: str = "", specification: Source | None = None
) -> Imported | Listed:
    report = Report()
    found = _read(content, options, report)
    listed = found.station_list and Listed(found.format, found.station_list)
    if listed and not found.records:
        return listed
    imported = _imported(found, name, specification, report)
    try:
        return joined(imported, listed) if listed else imported
    except AnalysisError as error:  # The sheet only looked like a list, and the floods are sound.
        notice = file_notice("sheet_not_used.list", reason=error.message)
        return imported.model_copy(update={"warnings": [*imported.warnings, notice]})


def _imported(read: _Found, name: str, specification: Source | None, report: Report) -> Imported:
    file_format, found, options = read.format, read.records, read.options
    within_limit(len(found), "max_batch_sites", f"A file of {len(found):,} stations", "file")
    if specification is not None:
        found = _specified(found, specification, options, report)
    usable = _finished(found, options, report)
    warn_of_similar_ids([own.station.id for own in usable if own.station.id], report)
    warnings = list(report.notices())
    if not usable:
        if none := next((own for own in warnings if own.code == "no_peaks"), None):
            raise refusal(none.code, none.text, option=options.peaks_option)
        causes = sorted(warnings, key=lambda notice: notice.code not in _WHY_NO_YEARS)
        message = "The file has no flows that can be used."
        for cause in causes[:4]:
            message += " " + cause.text
        raise refusal("no_flows", message)
    stations = [completed(own, options, name, len(usable), draft.report) for own, draft in usable]
    check_ids_differ(stations)
    fits = []
    for station, (as_read, draft) in zip(stations, usable, strict=True):
        prefix = f"Station {station.id}: " if len(found) > 1 else ""
        warnings += draft.report.notices(station.id, prefix)
        times = factor(as_read.record.units, station.record.units) or 1
        fits += [_fit_request(station, draft.fit).flows_times(times)] if draft.fit else []
    return Imported(
        format=file_format,
        encoding=read.encoding,
        understood=in_a_line(file_format, read.encoding, report.mapped, stations),
        mapping=mapping_of(options, report.mapped, stations),
        stations=stations,
        warnings=warnings,
        fits=fits,
    )


def _specified(
    found: Sequence[Draft | StationFields], content: Source, options: ReadOptions, report: Report
) -> list[Draft]:
    drafts = [item for item in found if isinstance(item, Draft)]
    if len(drafts) < len(found):
        raise refusal("conflicting_fields", "A .psf file goes with USGS peaks, not with records.")
    assert not isinstance(content, Rows)
    text = Text(whole(content), options.encoding).whole("A .psf file")
    specification = peakfq.read_specification(text)
    return peakfq.specified(drafts, specification, report)


def _finished(
    found: Sequence[Draft | StationFields], options: ReadOptions, report: Report
) -> list[_Usable]:
    usable = []
    for item in found:
        if not isinstance(item, Draft):
            _refuse_options_of_drafts(options)
            usable.append(_Usable(_with_stated_years(item, options), Draft()))
        elif station := _finish_one(item, options, report, alone=len(found) == 1):
            usable.append(_Usable(station, item))
        else:
            label = item.fields.get("id")
            item.report.warn("station_not_used")
            report.absorb(item.report, f"Station {label}: " if label else "")
    return usable


def _with_stated_years(station: StationFields, options: ReadOptions) -> StationFields:
    if station.water_year or not (years := WaterYears.stated(options)):
        return station
    return station.model_copy(update={"water_year": WaterYear.model_validate(years.document())})


def _finish_one(
    draft: Draft, options: ReadOptions, report: Report, *, alone: bool
) -> StationFields | None:
    """What is wrong with a station's peaks is often on no one line."""
    try:
        return finish(draft, options, report)
    except AnalysisError as error:
        if draft.sheet:
            raise of_sheet(draft.sheet, error) from None
        if alone or not options.needs_days or not draft.fields.get("id"):
            raise
        message = f"Station {draft.fields['id']}: " + error.message
        raise AnalysisError(error.code, message, error.field) from None


def _refuse_options_of_drafts(options: ReadOptions) -> None:
    if option := options.first_given(
        "duration_days", "months", "regulated", *FOR_PEAKS, *FOR_LABELS
    ):
        message = say(
            "The option {option:option} is for an agency's file, but this holds whole records.",
            option=option,
        )
        raise refusal("conflicting_fields", message, option=option)


def _fit_request(station: Station, options: dict[str, object]) -> FitRequest:
    try:
        return checked(FitRequest, options | {"station_id": station.id})
    except AnalysisError as error:
        message = f"PeakFQ's options for {quoted(station.id)}, {error.field}: " + error.message
        raise refusal(error.code, message) from None


def _read(
    content: Source, options: ReadOptions, report: Report, *, is_list: bool = False
) -> _Found:
    if layers.is_geopackage(content):
        rows = layers.station_rows(content, options, report)
        options = options.model_copy(update={"epsg": None})
        return _read_rows("geopackage", rows, "", options, report, is_list)
    if isinstance(found := opened(content, options), Text):
        return _read_text(found, options, report, is_list)._replace(encoding=found.encoding)
    kind: Format = "table"
    if not isinstance(content, Rows):
        kind = "xlsx" if head_of(content, 4) == workbook.XLSX else "xls"
    return _read_workbook(kind, found, options, report, is_list)


def _read_text(text: Text, options: ReadOptions, report: Report, is_list: bool) -> _Found:
    head = text.head.replace("\r\n", "\n").replace("\r", "\n")
    if peakfq.is_specification(text.head):
        named = PureWindowsPath(peakfq.peaks_named(text.head) or "").name
        message = (
            "This is a PeakFQ specification, which holds no peaks. Import it together with "
            f"{quoted(named) if named else 'its file of peaks'}."
        )
        raise refusal("missing_peaks", message)
    if from_json.is_json(text.head):
        document = from_json.parse(text.json())
        kind: Format = "geojson" if from_json.is_geojson(document) else "json"
        options = options.model_copy(update={"epsg": options.epsg or from_json.epsg_of(document)})
        entries = from_json.entries_of(document)
        if from_json.holds_records(entries):
            return _Found(kind, options, [from_json.station_of(e, options.epsg) for e in entries])
        check_table_size(len(entries), 0)
        from_json.warn_of_pages(document, len(entries), report)
        return _read_rows(kind, Rows.of(from_json.rows_of(entries)), "", options, report, is_list)
    if not is_list and (tables := headless_tables(text)):
        layout = tables[0].headless
        assert layout
        text.content = ""  # It may be most of the memory in use.
        return _Found(layout.format, options, read_tables(tables, options, report))
    for file_format, recognises, read in () if is_list else _OWN_FORMATS:
        if recognises(head):
            if option := options.first_given(*FOR_LABELS[:2], "where", "prefer"):
                advice = " To label by date, set {@seasons:LIST}." * (option in FOR_LABELS)
                message = say("The option {option:option} is for a table." + advice, option=option)
                raise refusal("conflicting_fields", message, option=option)
            drafts = read(text.whole("A file of peaks"), options, report)
            return _Found(file_format, options, drafts)
    table, text.content = split(text), ""
    return _read_rows("table", *table, options, report, is_list)


def _read_rows(
    kind: Format,
    rows: Rows,
    separator: str,
    options: ReadOptions,
    report: Report,
    is_list: bool,
) -> _Found:
    if (station_list := _station_list(rows, separator, options, report, is_list)) or is_list:
        return _Found(kind, options, (), station_list)
    return _Found(kind, options, read_table(rows, separator, options, report))


def _read_workbook(
    kind: Format, sheets: list[Sheet], options: ReadOptions, report: Report, is_list: bool
) -> _Found:
    """One of its sheets may list the stations of the others."""
    for known in (False, True)[: 1 + is_list]:
        for sheet in (sheet for sheet in sheets if not sheet.hidden):
            rest = [] if is_list else [own for own in sheets if own is not sheet]
            try:
                station_list = _station_list(sheet.rows, "", options, Report(), known)
            except AnalysisError as error:
                if not rest:
                    raise
                report.warn(
                    "sheet_not_used.refused", sheet=quoted(sheet.name), reason=error.message
                )
                return _Found(kind, options, read_sheets(rest, options, report))
            if station_list:
                return _Found(kind, options, read_sheets(rest, options, report), station_list)
    return _Found(kind, options, () if is_list else read_sheets(sheets, options, report))


def _station_list(
    rows: Rows, separator: str, options: ReadOptions, report: Report, known: bool
) -> StationList | None:
    table = list_table(rows, options, known=known)
    if table is None or not (known or holds_no_floods(table, rows, separator, options)):
        return None
    stations = listed_stations(table, separator, options, report)
    return StationList(stations, list(report.notices(prefix="The list of stations: ")))

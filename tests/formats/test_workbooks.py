import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt

from riada.formats.tables import workbook
from tests.support.files import flows, only, read, refusal, warned

TABLE = [["Júcar"], [], [None, "Fecha", "Caudal"], [None, date(1946, 10, 20), 6.2]]
TABLE += [[None, "1884-00-00", ">6200"], [None, date(1948, 3, 1), None]]


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(hidden=(), number_format=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        if number_format:
            sheet["A2"].number_format = number_format
    return saved(book)


def xls(hidden=(), number_format=None, **sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                shown = (
                    "D-MMM-YY" if isinstance(value, date) else (r, c) == (1, 0) and number_format
                )
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=shown or "General"))
    return saved(book)


KINDS = pytest.mark.parametrize("kind", [xlsx, xls])


@KINDS
def test_the_table_is_found_among_notes_and_hidden_sheets(kind):
    old = [["year", "flow"], [1946, 1]]
    imported = read(kind(["Old"], Notes=[["From the archive"]], Old=old, Data=TABLE))
    assert imported.format == kind.__name__
    assert [flows(station) for station in imported.stations] == [{1947: 6.2, 1884: ">6200"}]
    assert warned(imported) == {"sheet_not_used": [], "row_not_used": [1, 6]}


@KINDS
def test_each_sheet_is_a_station_unless_one_is_chosen(kind):
    content = kind(Júcar=[["year", "flow"], [1946, 1]], Turia=[["year", "flow"], [1946, 2]])
    found = {station.id: flows(station) for station in read(content).stations}
    assert found == {"Júcar": {1946: 1}, "Turia": {1946: 2}}
    assert flows(only(content, sheet="turia")) == {1946: 2}
    assert "'Júcar' and 'Turia'" in refusal(content, sheet="Segura").message


@KINDS
def test_zeros_that_a_format_shows_are_kept(kind):
    rows = [["station", "year", "flow"], [8089, 1946, 464]]
    assert only(kind(number_format="00000", Data=rows)).id == "08089"


def test_a_split_year_that_excel_made_a_date_is_still_a_split_year():
    rows = [["año", "caudal"], ["1999-00", 1], ["2000-01", 2], [date(2001, 2, 1), 3]]
    assert flows(only(xlsx(Data=rows))) == {2000: 1, 2001: 2, 2002: 3}


@KINDS
def test_a_damaged_workbook_is_refused(kind):
    assert refusal(kind(Data=TABLE)[:700]).code == "unreadable_file"


def test_a_workbook_that_expands_too_far_is_refused():
    content = io.BytesIO(xlsx(Data=TABLE))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(100):
            member.write(bytes(workbook.MOST_EXPANDED_BYTES // 100))
    assert refusal(content.getvalue()).code == "limit_exceeded"


def test_a_vast_grid_of_blanks_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_CELLS", 20_000)
    assert refusal(xlsx(Data=[{"XFD": 1}] * 2)).code == "limit_exceeded"

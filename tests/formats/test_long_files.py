"""Files that are read in many blocks, from disk or from gzip."""

import csv
import gzip
import io
import random
from datetime import datetime, timedelta

import numpy as np
import pytest

import riada
from riada.formats import source
from riada.formats.cells import grid, rows, text, whens
from riada.formats.cells.dates import when_of
from riada.formats.cells.grid import Row
from riada.formats.cells.missing import MissingMarks
from riada.formats.cells.numbers import signed
from riada.formats.cells.rows import Rows
from riada.formats.cells.whens import whens_of
from riada.formats.read import read_file
from riada.formats.tables.delimited import split
from riada.frequency.progress import watching_progress
from riada.settings import limits
from tests.support.files import flows, only, read, refusal

MAXIMA = b"year,flow\n1950,464\n1951,212.5\n1952,980\n"
START = datetime(2000, 10, 1)


def shrink_blocks(monkeypatch, size=101):
    """And read even a few cells as many are."""
    monkeypatch.setattr(source, "BLOCK_BYTES", size)
    monkeypatch.setattr(text, "BLOCK", size)
    monkeypatch.setattr(rows, "_BLOCK_CELLS", 47)
    monkeypatch.setattr(rows, "_MANY_CELLS", 2)
    monkeypatch.setattr(whens, "_MANY_CELLS", 2)


@pytest.fixture
def small_blocks(monkeypatch):
    shrink_blocks(monkeypatch)


@pytest.fixture
def small_limit(monkeypatch):
    monkeypatch.setenv("RIADA_MAX_IMPORT_BYTES", "1000")
    limits.cache_clear()
    yield
    limits.cache_clear()


def messy_series(seed):
    rng = random.Random(seed)
    separator, newline = rng.choice([",", ";", "\t", "  "]), rng.choice(["\n", "\r\n", "\r"])
    form = rng.choice(
        ["%Y-%m-%dT%H:%M:%S+01:00", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y%m%d%H%M"]
    )
    quote, mark = rng.choice(["", '"']), rng.choice(".," if separator != "," else ".")
    lines = ["# Río Júcar", separator.join(["station", "date", "flow", "flag"])]
    for hours in range(0, 2400, 12):
        for station in ("Añón", "B2"):
            flow = f"{rng.lognormvariate(2, 2):.{rng.choice([1, 3])}f}".replace(".", mark)
            flow = rng.choice([flow] * 40 + ["NA", "-9999", "Ice", f">{flow}"])
            cells = [
                station,
                (START + timedelta(hours=hours)).strftime(form),
                flow,
                rng.choice("AAAE"),
            ]
            lines.append(separator.join(f"{quote}{cell}{quote}" for cell in cells))
        lines += rng.choice([[]] * 60 + [[""], ['# a 12" pipe'], [lines[1]], [lines[-1]]])
    return newline.join(lines).encode(rng.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"]))


@pytest.mark.parametrize("seed", range(15))
def test_the_size_of_a_block_changes_nothing(seed, monkeypatch):
    content = messy_series(seed)
    options = [
        {"min_coverage": 0.1},
        {"min_coverage": 0.1, "duration_days": 2},
        {"peaks_over": 50},
    ][seed % 3]
    whole = read(content, **options)
    shrink_blocks(monkeypatch, 101 + 37 * seed)
    assert read(gzip.compress(content), **options) == whole


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("HZB-Nummer: ;1\nEinheit: ;m³/s\nWerte:", "{:%d.%m.%Y %H:%M:%S}; {} ;"),
        ("#SANR1|*|CUNITm3/s|*|\n#LAYOUT(timestamp,status,value)|*|", "{:%Y%m%d%H%M%S} 200 {}"),
        ("# GRDC-No.: 1\nYYYY-MM-DD;hh:mm; Value", "{:%Y-%m-%d};--:--;   {}"),
        ("date flow", "{:%Y-%m-%d} {}"),
    ],
)
def test_nor_does_it_in_a_layout_that_is_read_by_lines(heading, row, monkeypatch):
    rng = random.Random(1)
    cells = (
        rng.choice([f"{rng.lognormvariate(2, 1):.2f}"] * 30 + ["Lücke", "-999"]) for _ in range(800)
    )
    lines = (row.format(START + timedelta(days), cell) for days, cell in enumerate(cells))
    content = "\r\n".join([heading, *lines])
    monkeypatch.setattr(whens, "_MANY_CELLS", 1000)
    one_by_one = read(content, peaks_over=10)
    shrink_blocks(monkeypatch, 1000)
    assert read(content, peaks_over=10) == one_by_one


@pytest.mark.parametrize("seed", range(30))
def test_blocks_are_split_as_the_csv_module_splits_them(seed, monkeypatch):
    rng = random.Random(seed)
    cells = ["1.5", "20", "a b", "", " 7 ", '"3,5"', '" x"', '""', "é", "\t8"] * 8
    cells += ['"a\nb"', '"a""b"', 'a"b', ' "q"', '"q" ', "\xa09", '#"']
    lines = (",".join(rng.choices(cells, k=rng.randint(1, 4))) for _ in range(60))
    ending = rng.choice(["\n", "\r\n", "\r"])
    lines = [line.replace('"', "") if line[:1] == "#" else line for line in lines]
    reader, expected, line = csv.reader(io.StringIO("\n".join(lines)), skipinitialspace=True), [], 2
    for row in reader:
        kept = [cell.strip() for cell in row]
        while kept and not kept[-1]:
            kept.pop()
        expected += [Row(line, kept, len(row))] * bool(kept)
        line = reader.line_num + 2
    content = ("sep=,\n" + ending.join(lines)).encode()
    assert [*split(text.Text(content)).rows] == expected
    shrink_blocks(monkeypatch, 20 + seed)
    assert [*split(text.Text(content)).rows] == expected


def test_a_column_of_dates_is_read_as_each_of_its_cells():
    rng = random.Random(1)
    forms = ["2###-0#-1# ##:##", "#/#/19## #:##:## PM", "##:## 1#.0#.##", "20##0#1#####", "20##0#1#/####", "19##-##-##", "#0##0#1###", "20##-##-##T##:##:##.###Z", "1# Oct 19## 0#:##", "19##-##", "####", "0#:##"]  # fmt: skip
    cells = [
        "".join(rng.choice("00123569") if c == "#" else c for c in form) for form in forms * 200
    ]
    column = Rows.of(Row(1, [cell]) for cell in cells).column(0)
    assert [*whens_of(column)] == [*map(when_of, cells)]


@pytest.mark.parametrize(("mark", "sign"), [("point", "."), ("comma", ",")])
def test_plain_numbers_are_read_to_the_last_bit(mark, sign):
    rng = np.random.default_rng(1)
    sizes = rng.lognormal(0, 6, 500)
    cells = [format(size, form).replace(".", sign) for size in sizes for form in (".0f", ".3f", ".11f", ".17g", ".4E")]  # fmt: skip
    column = Rows.of(Row(1, [cell]) for cell in cells).column(0)
    assert MissingMarks([], mark).plain_flows(column).tolist() == [
        signed(cell, mark) for cell in cells
    ]


@pytest.mark.usefixtures("small_blocks")
class TestTheLastRowCounts:
    def test_for_the_order_of_day_and_month(self):
        table = "date;flow\n" + "".join(f"03/11/{year};5\n" for year in range(1900, 2000))
        assert min(flows(only(table + "25/11/2000;5"))) == 1901
        assert min(flows(only(table + "03/25/2000;5"))) == 1900

    def test_for_the_decimal_mark(self):
        table = "year;flow\n" + "".join(f"{year};1,{year - 1799}\n" for year in range(1900, 2000))
        assert flows(only(table + "2000;0,125"))[1900] == 1.101
        assert flows(only(table + "2000;1,200.5"))[1900] == 1101

    def test_for_the_encoding(self):
        table = "station,year,flow\n" + "".join(f"A,{year},5\n" for year in range(1900, 2000))
        assert read((table + "Añón,2000,5").encode("cp1252")).stations[1].id == "Añón"

    @pytest.mark.parametrize("last", ["2001-01-09,much", "2001-02-30,5", "2001-01-09,\x01"])
    def test_and_is_named_by_its_line(self, last):
        days = "".join(f"{START.date() + timedelta(n)},5\n" for n in range(100))
        assert refusal(f"date,flow\n{days}{last}\n").message.startswith("Line 102: ")


def test_gzip_is_known_by_its_content_and_may_have_several_members(tmp_path):
    (path := tmp_path / "ebro.csv.GZ").write_bytes(
        gzip.compress(MAXIMA[:20]) + gzip.compress(MAXIMA[20:])
    )
    [station] = riada.read(path).stations
    assert (station.id, flows(station)) == ("ebro", {1950: 464, 1951: 212.5, 1952: 980})


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda packed: packed[:-12], "cut short"),
        (lambda packed: packed[:-8] + bytes(8), "damaged"),
        (lambda packed: packed[:10] + b"\xff" * 30, "damaged"),
        (lambda packed: packed + b"more", "damaged"),
        (gzip.compress, "a compressed file"),
    ],
)
def test_a_faulty_gzip_file_is_refused(damage, said):
    assert said in refusal(damage(gzip.compress(MAXIMA))).message


@pytest.mark.usefixtures("small_limit", "small_blocks")
def test_a_file_past_the_limit_is_refused_before_the_rest_is_read():
    content = MAXIMA + b"\n" * 100_000
    for error in (refusal(content), refusal(gzip.compress(content)[:-8])):
        assert error.code == "file_too_large"
        assert "RIADA_MAX_IMPORT_BYTES" in error.message
    with pytest.raises(riada.InputError, match="RIADA_MAX_IMPORT_BYTES"):
        riada.read(stream := io.BytesIO(content))
    assert stream.tell() < 2000
    assert only(content[:1000])


def test_only_a_series_may_have_more_rows_than_a_table(monkeypatch):
    monkeypatch.setattr(grid, "MOST_ROWS", 300)
    days = "".join(f"{START.date() + timedelta(n)},{n}\n" for n in range(365))
    assert flows(only(f"date,flow\n{days}")) == {2001: 364}
    assert refusal("".join(f"{year},5\n" for year in range(1600, 2000))).code == "limit_exceeded"


def test_json_has_a_lower_limit(monkeypatch):
    monkeypatch.setattr(text, "LONGEST_WHOLE", 20)
    assert "read whole" in refusal('{"observations": [464, 212.5, 980]}').message
    assert only(MAXIMA)


@pytest.mark.usefixtures("small_blocks")
def test_a_long_file_reports_its_progress():
    shares = []
    with watching_progress(shares.append):
        read_file(b"year,flow\n" + b"".join(b"%d,5\n" % year for year in range(1900, 2000)))
    assert len(shares) > 3
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] < 1

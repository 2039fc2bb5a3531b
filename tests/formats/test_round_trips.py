import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riada.core.errors import AnalysisError
from riada.core.schema import composed
from riada.formats.writers.features import station_feature
from riada.formats.writers.spreadsheet import csv_lines
from riada.formats.writers.station_table import station_table
from riada.records.examples import example_stations
from riada.records.station import Station
from tests.formats.test_agency_files import AM, GAUGED, rdb, watstore
from tests.formats.test_peaks import PT
from tests.formats.test_tables import SPELLINGS
from tests.support.files import flows, only, read, refusal

TRICKY = [
    "=1+1",
    "-",
    "NA",
    "#1",
    "'=x",
    "a;=3+3",
    "a;'-1\t@b\n+c",
    " a ",
    'a,"b"',
    "a\r\n1946,4",
    "007",
    "Total",
    "1946",
    "é",
]
TEXT = st.sampled_from(TRICKY) | st.text(
    st.characters(exclude_categories=["C"]), min_size=1, max_size=8
)
IDS = TEXT.filter(lambda t: t == t.strip() and t.isprintable() and "/" not in t and t.strip("."))
FLOW = st.sampled_from([6.125, 12.0, 6200.0, 1e-7, 1e17]) | st.floats(0.001, 1e6)
NUMBERS = st.dictionaries(TEXT, st.sampled_from([-99.0, -1.125]) | st.floats(-1e6, 1e6), max_size=2)


@st.composite
def peaks(draw, years):
    """`years` are free for them."""
    threshold, floods = draw(st.sampled_from([6.125, 12.0, 0.001])), []
    covered = draw(st.booleans())
    for year in draw(st.lists(st.sampled_from(years), max_size=4)):
        dates = [{"year": year}, *[{}] * (not covered)]
        if year > 1900:
            dates += [{"date": f"{year}-03-04"}, {"date": f"{year - 1}-11-04", "year": year}]
        extras = draw(st.fixed_dictionaries({}, optional={"note": TEXT, "population": TEXT}))
        floods.append({"value": threshold + draw(FLOW)} | draw(st.sampled_from(dates)) | extras)
    shares = {year: draw(st.sampled_from([1.0, 1.0, 0.125, 0.9425])) for year in years}
    found = {"threshold": threshold, "years": sum(shares.values()), "floods": floods}
    separation = {"separation_days": draw(st.sampled_from([None, 0.0, 6.125]))}
    return found | separation | {"coverage": shares if covered else {}}


@st.composite
def stations(draw, identifier):
    observations = []
    for year in draw(st.lists(st.integers(-500, 1500), unique=True, max_size=5)):
        a, b = sorted([draw(FLOW), draw(FLOW)])
        kinds = [
            {"type": "exact", "value": a},
            {"type": "exact", "value": a, "error": draw(st.floats(1e-6, 1))},
            {"type": "exact", "value": a, "extended_from": draw(TEXT)},
            {"type": "upper_bound", "upper": a},
            {"type": "lower_bound", "lower": a},
            {"type": "interval", "lower": a, "upper": b},
        ]
        extras = {
            "year": st.just(year),
            "note": TEXT,
            "population": TEXT,
            "codes": st.lists(
                st.sampled_from(["3", "4", "6", "7", "8", "C", "Bd"]),
                min_size=1,
                max_size=3,
                unique=True,
            ),
            "covariates": NUMBERS.map(lambda found: found or None),
        }
        observation = draw(st.sampled_from(kinds)) | draw(
            st.fixed_dictionaries({}, optional=extras)
        )
        observations.append(draw(st.sampled_from([observation, a])))
    known = [
        {"type": "threshold", "start": -900, "end": -800, "threshold": draw(FLOW)},
        {
            "type": "threshold",
            "start": 1800,
            "end": 1801,
            "threshold": 9,
            "threshold_sd": draw(FLOW),
            "earliest_start": 1700,
        },
        {"type": "threshold", "start": 1600, "end": 1601, "threshold": 5, "undated_exceedances": 1},
        {
            "type": "largest",
            "start": -9000,
            "end": -901,
            "values": [7, draw(FLOW), 7],
            "note": draw(TEXT),
        },
    ]
    over = draw(st.none() | peaks(range(1550, 1554) if observations else (1990, 1991, 1993)))
    periods = draw(st.permutations(known))[
        : draw(st.integers(int(not observations and not over), 3))
    ]
    record = {"units": draw(st.none() | TEXT), "observations": observations, "periods": periods}
    record["peaks"] = over
    if observations[1:] and draw(st.booleans()):
        record["observations"], record["left_out"] = observations[1::2], observations[::2]
    if periods and draw(st.booleans()):
        record["rating_errors"] = [
            {"start": -9000, "end": 2000, "error": 0.125, "note": draw(st.none() | TEXT)}
        ]
    if draw(st.booleans()):
        record["cautions"] = [{"code": "own", "message": draw(TEXT), "years": [1946]}]
    place = {"longitude": draw(st.sampled_from([-99.0, 1.125, 0.0])), "latitude": 39.125}
    optional = {"name": TEXT, "note": TEXT, "area_km2": FLOW, "descriptors": NUMBERS}
    optional["water_year"] = st.fixed_dictionaries(
        {"start": st.integers(1, 12), "label": st.sampled_from(["start", "end"])}
    )
    fields = draw(st.fixed_dictionaries({}, optional=optional)) | draw(st.sampled_from([{}, place]))
    return Station(id=identifier, record=record, **fields)


MANY = st.lists(IDS, min_size=1, max_size=3, unique_by=composed).flatmap(
    lambda ids: st.tuples(*map(stations, ids))
)


@given(MANY)
def test_an_export_imports_again_unchanged(originals):
    table = "".join(csv_lines(station_table(originals)))
    assert read(table).stations == [*originals], table
    features = [station_feature(station.model_dump(mode="json")) for station in originals]
    collection = json.dumps({"type": "FeatureCollection", "features": features})
    assert read(collection).stations == [*originals]


PEAKS = "".join(csv_lines(station_table([only(PT, seasons="winter=10-3,summer=4-9")])))


def test_an_export_of_peaks_survives_a_spreadsheets_dates_but_not_a_lost_row():
    resaved = re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3/\2/\1", PEAKS)
    assert refusal(resaved).field == "date_order"
    assert only(resaved, date_order="dmy") == only(PEAKS)
    assert refusal(re.sub(r"\n7,peaks,.*", "", PEAKS)).code == "missing_field"
    assert refusal(PEAKS.replace(",23.1,", ",2.31,")).message.startswith("Line 6: ")


def test_json_may_hold_peaks_alone_and_a_table_may_call_its_flows_peaks():
    record = {"peaks": {"threshold": 5, "years": 2.5, "floods": [6, 7]}}
    assert only(json.dumps(record)).record.peaks.years == 2.5
    assert flows(only(json.dumps({"year": [1950, 1951], "peaks": [6, 7]}))) == {1950: 6, 1951: 7}


def test_an_export_survives_a_spanish_spreadsheet():
    rivers = [s.model_copy(update={"note": None}) for s in example_stations().values()]
    cells = station_table(rivers)
    text = "\n".join(
        ";".join(
            f"{c:g}".replace(".", ",") if isinstance(c, float) else str("" if c is None else c)
            for c in row
        )
        for row in cells
    )
    assert read(text.encode("cp1252")).stations == rivers


RECORD = {"units": "m3/s", "observations": [1.0, 2.0]}


@pytest.mark.parametrize(
    "document",
    [
        [1, 2],
        RECORD,
        {"id": "a", "record": RECORD},
        {"stations": [{"id": "a", "record": RECORD}], "warnings": []},
        {"distribution": "gev", "record": RECORD},
        {"method": "frances", "sites": [{"id": "a", "record": RECORD}]},
        {
            "type": "Feature",
            "geometry": None,
            "properties": {"fid": 1, "record": json.dumps(RECORD)},
        },
    ],
)
def test_json_may_hold_a_record_in_any_of_our_shapes(document):
    assert flows(only(json.dumps(document))) == [1, 2]


def test_geojson_may_have_a_feature_a_year():
    point = {"type": "Point", "coordinates": [-0.44, 39.19]}
    rows = [{"station": "08089", "year": year, "flow": 6.125} for year in (1946, 1947)]
    features = [{"type": "Feature", "geometry": point, "properties": row} for row in rows]
    layer = {"type": "FeatureCollection", "features": features}
    station = only(json.dumps(layer))
    assert (station.id, station.longitude, station.latitude) == ("08089", -0.44, 39.19)
    assert flows(station) == {1946: 6.125, 1947: 6.125}
    projected = layer | {"crs": {"properties": {"name": "EPSG:25830"}}}
    assert "EPSG:4326" in refusal(json.dumps(projected)).message


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('{"observations": [1], "observations": [2]}', "invalid_json"),
        ('{"observations": [1], "periodos": []}', "unknown_field"),
        ('{"observations": [NaN]}', "not_finite"),
        (
            '[{"id": "a", "observations": [1]}, {"id": "a", "observations": [2]}]',
            "repeated_station",
        ),
        ("[" * 100_000, "invalid_json"),
    ],
    ids=range(5),
)
def test_faulty_json_is_refused(text, code):
    assert refusal(text).code == code


SAMPLES = [*SPELLINGS.values(), AM, rdb(("1900-03-26", 900, "7", 1850), *GAUGED), watstore(*GAUGED)]
SAMPLES += [PT, PEAKS] * 3
PIECES = st.sampled_from([*',;\t\n\r "#<>-./09e[]{}²٣', "", "NA", "year", "station", "9" * 30])


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), PIECES), max_size=4),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(text, edits):
    for place, length, piece in edits:
        at = int(place * len(text))
        text = text[:at] + piece + text[at + length :]
    with suppress(AnalysisError):
        assert json.loads(read(text).model_dump_json())["stations"]

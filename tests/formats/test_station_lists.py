"""Lists of stations beside their records, and coordinates in other systems."""

import io
import json

import openpyxl
import pytest

from riada.core.errors import AnalysisError
from riada.formats.options import ReadOptions
from riada.formats.read import Listed, read_one
from riada.formats.writers.spreadsheet import csv_lines
from riada.formats.writers.station_table import station_table
from riada.records.station import Station
from tests.support.files import only, read, read_files, refusal, warned
from tests.support.rivers import shared_file

RECORDS = "station,year,flow\n" + "".join(f"{i},{1950 + n},{5 + n}\n" for i in ("2.1", "2.10", "008") for n in range(3))  # fmt: skip
LIST = """station,name,longitude,latitude,area_km2,descriptor:lakes,river,first year,mean flow
2.10,"Søgne, upper",7.8,58.1,203.5,0.25,Otra,1950,3.5
2.1,Møska,7.1,58.2,121,,Lygna,1951,
008,Refsti,-6.5,58.3,,1.5,,,
"""
SOGNE = {"name": "Søgne, upper", "longitude": 7.8, "latitude": 58.1, "area_km2": 203.5, "descriptors": {"lakes": 0.25}}  # fmt: skip


def joined(listing, records=RECORDS, **options):
    listing = listing.encode() if isinstance(listing, str) else listing
    return read_files([("list", listing), ("records", records.encode())], ReadOptions(**options))


def refused(listing, **options):
    with pytest.raises(AnalysisError) as caught:
        joined(listing, **options)
    return caught.value


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_list_joins_records_by_id_as_text():
    first, second, third = joined(LIST).stations
    assert [own.name for own in (first, second, third)] == ["Møska", "Søgne, upper", "Refsti"]
    assert second.model_dump(include=set(SOGNE)) == SOGNE
    assert second.attributes == {"river": "Otra", "first year": "1950", "mean flow": "3.5"}
    assert (first.descriptors, third.area_km2, third.longitude) == ({}, None, -6.5)
    assert [own.record for own in (first, second, third)] == [s.record for s in read(RECORDS).stations]  # fmt: skip


ROW = ["2.10", "Søgne, upper", 7.8, 58.1, 203.5, 0.25]
HEADING = ["Station", "Name", "Lon", "Lat", "Area (km²)", "descriptor:lakes"]
POINT = {"type": "Point", "coordinates": [7.8, 58.1]}
PROPERTIES = {"id": "2.10", "name": ROW[1], "area_km2": 203.5, "descriptor:lakes": 0.25}


@pytest.mark.parametrize(
    "listing",
    [
        "Gauges of Agder;;\r\n\r\nEstación;Nombre;Longitud;Latitud;Superficie (km2);descriptor:lakes\r\n2.10;Søgne, upper;7,8;58,1;203,5;0,25\r\n".encode("utf-16"),
        "# From the register\nnr\tname\tlon\tlat\tarea_km2\tdescriptor:lakes\n5s\t9s\t5n\t5n\t5n\t5n\n2.10\tSøgne, upper\t7°48'E\t58°6'N\t203.5\t0.25\n",
        workbook(list=[HEADING, ROW]),
        json.dumps([dict(zip(HEADING, ROW, strict=True))]),
        json.dumps({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": POINT, "properties": PROPERTIES}]}),
    ],
    ids=["spanish", "rdb", "xlsx", "json", "geojson"],
)  # fmt: skip
def test_a_list_reads_the_same_however_it_was_saved(listing):
    imported = joined(listing)
    assert imported.stations[1].model_dump(include=set(SOGNE)) == SOGNE
    assert "'2.1' and '008'" in next(
        w.message for w in imported.warnings if w.code == "not_in_list"
    )


def test_a_sheet_may_list_the_stations_of_another_but_never_costs_their_floods():
    flows = [["station", "year", "flow"], *(["2.10", 1950 + n, 5 + n] for n in range(3))]
    assert only(workbook(list=[HEADING, ROW], flows=flows)).name == "Søgne, upper"
    for notes in ([["Station", "Søgne"], ["River", "Otra"]], [["station", "x", "y"], ["2.10", 5e5, 6e6]]):  # fmt: skip
        imported = read(workbook(notes=notes, flows=flows))
        assert (imported.stations[0].id, list(warned(imported))) == ("2.10", ["sheet_not_used"])


def test_what_does_not_match_is_named():
    imported = joined("station,name\n8,Refsti\n2.2,Spare\n")
    assert warned(imported) == {"leading_zeros_lost": [2], "no_record": [3], "not_in_list": []}
    assert [own.name for own in imported.stations] == [None, None, "Refsti"]
    assert joined("station,name\n8,One\n08,Two\n2.1,A").stations[2].name is None


@pytest.mark.parametrize(
    ("listing", "code", "words"),
    [
        ("station,name\nx,A", "station_not_found", "('x') has a record"),
        ("station,name\n2.1,A\n008,C\n3,D\n2.1,B", "repeated_station", "Line 5"),
        ("station,name,lon,lat\n2.1,Søgne, upper,7,58", "ragged_row", "Line 2"),
        ("station,lon,lat\n2.1,7,", "missing_field", "Line 2"),
        ("station,lon,lat\n2.1,7,91", "invalid_value", "'91'"),
        ("station,lon,lat\n2.1,431000,6440000", "invalid_value", "epsg=CODE"),
        ("station,x,y\n2.1,431000,6440000", "missing_field", "epsg=CODE"),
        (f"station,name\n2.1,{'A' * 201}", "invalid_value", "(In name.)"),
    ],
)
def test_a_faulty_list_is_refused_with_its_line(listing, code, words):
    error = refused(listing)
    assert (error.code, words in error.message) == (code, True), error


@pytest.mark.parametrize(
    "text",
    [
        "id,flow\n1,5\n2,6\n3,7",
        "id,name,Q\n1,Agnes,5\n2,Floyd,6",
        "station,year,flow,lon,lat\na,1950,5,1,2\nb,1950,6,1,3",
        "station,lon,lat,1950,1951,1952,1953\na,1,2,5,6,7,8\nb,1,3,5,6,7,9",
        "station,lon,lat,flow\na,1,2,5\na,1,2,6",
        "Station,Name,Latitude,Longitude\nE89,Júcar,40.1,-3.2\n\nyear,flow\n1950,5\n1951,6",
        "Water year ending,peak flow,latitude,longitude\n1950,5,1,2\n1951,6,1,2",
        "No,year,Max mean daily discharge,area km2\n1,1950,5,9\n2,1951,6,9",
        "id,start year,peak flow,area km2\n1,1950,5,9\n2,1951,6,9",
        "year,HQ,lat,lon\n1950,5,1,2\n1951,6,1,2",
        "flow,latitude,longitude\n5,1,2\n6,1,2",
        "No,flow,x,y\n1,5,431000,6440000\n2,6,431000,6440000",
    ],
)
def test_floods_are_never_taken_for_a_list(text):
    assert not isinstance(read_one(text.encode(), ReadOptions()), Listed)


def test_records_with_a_fault_are_not_taken_for_a_list():
    for above in ("Station,Name,River\nE89,Alzira,Júcar\nyear,flow\n", "id,year,flow,lon,lat\n"):
        rows = ("1950,5", "1951,much", "1952,6")
        rows = rows if "River" in above else [f"{n},{row},1,2" for n, row in enumerate(rows)]
        assert "'much'" in refusal(above + "\n".join(rows)).message


@pytest.mark.parametrize(
    ("listing", "epsg", "facts"),
    [
        ("station,Latitud Sur,Longitud Oeste\n2.1,33.5,70.6", 4326, (-70.6, -33.5, None)),
        ("station,Latitud,Longitud (O)\n2.1,40°30'N,3.7", 4258, (-3.7, 40.5, None)),
        ("station,Lat (centroid),Lon (centroid),lat,lon\n2.1,61,11,60,10", None, (10, 60, None)),
        ("station,lake area km2,Gross Drainage Area (km2)\n2.1,3.2,450", None, (None, None, 450)),
        ("gauge_id;gauge_lat;gauge_lon;elev_mean;slope_mean\n2.1;47.2;-68.5;250.3;21.6", None, (-68.5, 47.2, None)),
        ("id,latitude,longitude,maximum-gauging-flow,maximum-gauging-flow-date\n2.1,51,-1,80,1968-09-16\n008,53,-2,90,2000-11-01", None, (-1, 51, None)),
        ("station,lon,lat\n2.1,0,0", None, (None, None, None)),
        ("station,x,y\n2.1,0,0", 25833, (None, None, None)),
    ],
)  # fmt: skip
def test_a_register_gives_the_gauges_own_place_and_area(listing, epsg, facts):
    station = joined(listing, epsg=epsg).stations[0]
    assert (station.longitude, station.latitude, station.area_km2) == facts


def test_a_projected_code_leaves_the_degrees_of_the_records_alone():
    records = "station,year,flow,lon,lat\na,1950,5,10,59\nb,1950,5,11,58"
    a, b = joined("station,x,y\na,500000,6651411.2", records, epsg=25833).stations
    assert (a.longitude, b.longitude, b.latitude) == (15, 11, 58)


@pytest.mark.parametrize(
    ("heading", "words"), [("xutm,yutm,xutm30,yutm30", "could each be"), ("x (km),y (km),a,b", "kilometres")]
)  # fmt: skip
def test_doubtful_columns_of_coordinates_are_refused(heading, words):
    assert words in refused(f"station,{heading}\n2.1,500000,4400000,1,2", epsg=25830).message


def test_a_list_alone_has_no_floods():
    assert "list of stations" in refusal(LIST).message


# The Ordnance Survey's worked example, in OSGB36, and a point on a UTM zone's central meridian,
# whose northing is 0.9996 of the meridian's arc to 60° on GRS 80, 6,654,072.8 m.
CAISTER = (651409.903, 313177.270, 27700, 1 + 42 / 60 + 57.8663 / 3600, 52 + 39 / 60 + 28.8282 / 3600)  # fmt: skip
ON_THE_MERIDIAN = (500000, 0.9996 * 6654072.8, "EPSG:25833", 15, 60)


@pytest.mark.parametrize(("x", "y", "epsg", "longitude", "latitude"), [CAISTER, ON_THE_MERIDIAN])
def test_projected_coordinates_become_degrees_in_any_file(x, y, epsg, longitude, latitude):
    crs = {"properties": {"name": f"urn:ogc:def:crs:EPSG::{str(epsg)[-5:]}"}}
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [x, y]}, "crs": crs}
    stations = [
        joined(f"station,Northing (m),UTM_X\n2.1,{y:.2f},{x:.2f}", epsg=epsg).stations[0],
        joined(f"station,lon,lat\n2.1,{x:.2f},{y:.2f}", epsg=epsg).stations[0],
        joined(json.dumps(point | {"properties": {"station": "2.1"}})).stations[0],
        only(f"year,flow,x,y\n1950,5,{x:.2f},{y:.2f}\n1951,6,,", epsg=epsg),
        only(json.dumps(point | {"properties": {"record": {"observations": [5]}}})),
    ]
    for station in stations:  # Within about 5 m: PROJ has no grid of the datum shift here.
        assert (station.longitude, station.latitude) == pytest.approx((longitude, latitude), abs=7e-5)  # fmt: skip


@pytest.mark.parametrize(
    ("row", "epsg", "words"),
    [
        ("6651411,500000", 25833, "swapped"),
        ("1.7,52.6", 27700, "in degrees"),
        ("500000,6651411", 27700, "outside the area"),
        ("500000,6651411", 99999, "not a known system"),
        ("500000,6651411", 5703, "not a known system"),  # Heights.
    ],
)
def test_coordinates_that_cannot_be_of_their_system_are_refused(row, epsg, words):
    error = refused(f"station,x,y\n2.1,{row}", epsg=epsg)
    assert (error.field, words in error.message) == ("epsg", True), error


def test_attributes_survive_an_export():
    attributes = {"river": "=Otra", "code": "007", "height, m": "6.125"}
    station = Station(id="a", attributes=attributes, record={"observations": [5, 6]})
    assert only("".join(csv_lines(station_table([station])))) == station


@pytest.mark.external
def test_every_norwegian_station_gets_its_row():
    listing, records = (shared_file(f"data/bulk/norway_{n}.csv").read_text("utf-8") for n in ("stations", "amax"))  # fmt: skip
    rows = {line.split(",")[0]: line.split(",") for line in listing.splitlines()[1:]}
    stations = joined(listing, records).stations
    assert len(stations) == len(rows) == 529
    for station in stations:
        _, name, *numbers = rows[station.id]
        read_as = [station.longitude, station.latitude, station.area_km2, *station.descriptors.values()]  # fmt: skip
        assert (station.name, read_as) == (name, [x for x in map(float, numbers) if x != -999])

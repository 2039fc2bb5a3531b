"""Any file of places as places and warnings."""

from collections.abc import Iterator

from pydantic import Field

from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.schema import Schema
from riada.formats.cells.rows import Rows
from riada.formats.opening import Source, opened
from riada.formats.options import PlaceOptions, ReadOptions
from riada.formats.places import layers
from riada.formats.places.columns import id_column
from riada.formats.places.rows import place_documents
from riada.formats.places.shapes import in_wgs84
from riada.formats.report import FileNotice, Report, quoted, refusal
from riada.formats.stations.from_json import is_json
from riada.formats.tables.delimited import split
from riada.formats.tables.list_heading import ListTable, list_table
from riada.formats.tables.station_list import rows_of_data
from riada.records.places import UngaugedSite


class ImportedPlaces(Schema):
    """The places of a file."""

    places: list[UngaugedSite] = Field(description="As a region's `ungauged`, in the file's order.")
    warnings: list[FileNotice] = Field(description="Every row and value that was left out.")


def read_places(content: Source, options: PlaceOptions) -> ImportedPlaces:
    report = Report()
    places = [*places_in(content, options, report)]
    return ImportedPlaces(places=places, warnings=[*report.notices()])


def places_json(content: Source, options: PlaceOptions) -> str:
    """`ImportedPlaces`, without ever holding them all as models."""
    report = Report()
    each = places_in(content, options, report)
    places = ",".join(place.model_dump_json() for place in each)
    rest = ImportedPlaces(places=[], warnings=[*report.notices()]).model_dump_json()
    return rest.replace('"places":[]', f'"places":[{places}]', 1)


def places_in(content: Source, options: PlaceOptions, report: Report) -> Iterator[UngaugedSite]:
    """The format is detected from the content. The `report` is whole after the last place."""
    reading = ReadOptions(**options.model_dump())
    found = _opened(content, reading, report)
    if isinstance(found, layers.Layer):
        if not found.rows:
            raise refusal("empty_file", "The layer has no features.")
        shapes, separator = in_wgs84(found.shapes, found.system, options.epsg, report), ""
        ids = id_column(found.names, reading)
        table = ListTable(found.names, [], ids, found.rows[:0], found.rows)
    else:
        shapes, separator, table = {}, found[1], _table(found[0], reading, report)
    del found
    for document in place_documents(table, shapes, separator, reading, report):
        try:
            yield validated(UngaugedSite, document)
        except AnalysisError as error:
            message = f"Place {quoted(document['id'])}, {quoted(error.field)}: " + error.message
            raise refusal(error.code, message) from None


def _opened(
    content: Source, options: ReadOptions, report: Report
) -> layers.Layer | tuple[Rows, str]:
    """A layer, or a table's rows and their separator."""
    if layers.is_geopackage(content):
        return layers.geopackage_layer(content, options.sheet)
    if isinstance(text := opened(content, options.model_copy(update={"sheet": None})), list):
        sheets = {sheet.name: sheet.rows for sheet in text}
        return sheets[layers.chosen([*sheets], options.sheet, "sheet")], ""
    if is_json(text.head):
        return layers.json_layer(text.json(of_shapes=True), options.epsg, report)
    return split(text)


def _table(rows: Rows, options: ReadOptions, report: Report) -> ListTable:
    if (table := list_table(rows, options, known=True)) is None:
        message = "A table of places has a heading such as id,area_km2, and a row for each place."
        raise refusal("unknown_column", message)
    table = table._replace(station=id_column(table.names, options))
    layers.require_few_enough(len(table.rows))
    lines = [row.line for row in rows_of_data(table, report)]
    return table._replace(rows=table.rows[table.rows.lines.searchsorted(lines)])

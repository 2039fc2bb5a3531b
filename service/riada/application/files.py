"""What pool processes run to read and write users' files."""

from collections.abc import Sequence
from typing import NamedTuple

from riada.application.saving import Saving, Sent, sent_of
from riada.formats.options import ReadOptions
from riada.formats.read import File, Imported, Listed, read_any
from riada.formats.stations.join import join, matches
from riada.formats.writers.spreadsheet import csv_lines
from riada.formats.writers.station_table import station_rows
from riada.records.sources import read_stored
from riada.records.station import Station
from riada.store.store import Store


class Import(NamedTuple):
    """The answer as JSON text. Stations that are to be merged are in `sent` instead."""

    document: str
    sent: Sequence[Sent]

    def answer(self, saving: Saving, *, dry_run: bool) -> str:
        # Writing the stations is most of the work, and their rows have done it.
        stations = saving.documents if dry_run else (own.row["document"] for own in self.sent)
        changes = ",".join(change.model_dump_json() for change in saving.changes)
        filled = self.document.replace('"changes":[]', f'"changes":[{changes}]', 1)
        return filled.replace('"stations":[]', f'"stations":[{",".join(stations)}]', 1)


def import_document(
    files: Sequence[File], station_list: File | None, options: ReadOptions, with_rows: bool
) -> Import | Listed:
    """A list that comes alone is handed back, to be joined to the stored stations."""
    found = read_any(files, options, station_list)
    return found if isinstance(found, Listed) else _import_of(found, with_rows)


def listed_documents(store: Store, listed: Listed) -> list[str]:
    ids = matches(listed.station_list.rows, store.stations.ids())
    return list(store.lookup("stations", ids).values())


def with_stored(listed: Listed, documents: Sequence[str]) -> Imported:
    stored = [read_stored(Station, document, "file") for document in documents]
    stations, warnings = join(stored, listed.station_list, stored=True)
    return Imported(format=listed.format, stations=stations, warnings=warnings)


def import_list(listed: Listed, documents: Sequence[str], with_rows: bool) -> Import:
    return _import_of(with_stored(listed, documents), with_rows, documents)


def _import_of(imported: Imported, with_rows: bool, listed_on: Sequence[str] = ()) -> Import:
    if not with_rows:
        return Import(imported.model_dump_json(), [])
    sent = sent_of(imported.stations, listed_on, imported.fits)
    return Import(imported.model_copy(update={"stations": []}).model_dump_json(), sent)


def station_lines(documents: Sequence[str], columns: Sequence[str]) -> str:
    return "".join(csv_lines(station_rows(map(Station.model_validate_json, documents), columns)))

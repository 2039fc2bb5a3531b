"""Saving the stations of an import: all of them, or none."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Engine, bindparam
from sqlalchemy.exc import IntegrityError

from riada.analyses.schema import listed
from riada.store.documents import documents_of
from riada.store.errors import AlreadyExistsError
from riada.store.tables import stations

Rows = Sequence[Mapping[str, Any]]


class Saved(NamedTuple):
    created: int
    replaced: int
    unchanged: int


def save_stations(engine: Engine, rows: Rows, *, replace: bool) -> Saved:
    """`rows` come from `station_row`. A stored station that differs stays, unless `replace`."""
    # In one order, so that two imports cannot each wait for the other.
    rows = sorted(rows, key=lambda row: row["id"])
    for _ in range(3):
        try:
            with engine.begin() as connection:
                return _save(connection, rows, replace)
        except IntegrityError:  # Another request created one of them meanwhile.
            continue
    raise AlreadyExistsError("Others are storing the same stations. Nothing was saved; try again.")


def _save(connection: Connection, rows: Rows, replace: bool) -> Saved:
    stored = documents_of(connection, stations, (row["id"] for row in rows))
    new = [row for row in rows if row["id"] not in stored]
    changed = [row for row in rows if stored.get(row["id"], row["document"]) != row["document"]]
    if changed and not replace:
        raise AlreadyExistsError(
            f"Nothing was saved, since the store holds other data under "
            f"{listed([repr(row['id']) for row in changed])}. To overwrite it, set replace=true."
        )
    if new:
        connection.execute(stations.insert(), new)
    if changed:
        update = stations.update().where(stations.c.id == bindparam("key"))
        connection.execute(update, [{**row, "key": row["id"]} for row in changed])
    return Saved(len(new), len(changed), len(stored) - len(changed))

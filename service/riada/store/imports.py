"""Saving the stations of an import: all of them, or none."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Connection, Engine, bindparam
from sqlalchemy.exc import IntegrityError

from riada.analyses.cautions import MOST_CAUTIONS
from riada.analyses.faults import validated
from riada.analyses.schema import listed
from riada.analyses.station import Station, with_facts
from riada.store.documents import documents_of
from riada.store.errors import AlreadyExistsError
from riada.store.stations import station_row
from riada.store.tables import stations

Rows = Sequence[Mapping[str, Any]]
T = TypeVar("T")


class Saved(NamedTuple):
    created: int
    replaced: int
    unchanged: int


def save_stations(engine: Engine, rows: Rows, *, replace: bool, facts_only: bool = False) -> Saved:
    """`rows` come from `station_row`. A stored value that differs stays, unless `replace`.

    So does what a row is silent on, such as the place that a list of stations gave. With
    `facts_only` the stored records stay too, whatever became of them since they were read.
    """

    def save() -> Saved:
        with engine.begin() as connection:
            return save_in(connection, rows, replace=replace, facts_only=facts_only)

    return retrying(save)


def retrying(transaction: Callable[[], T]) -> T:
    """For one that calls `save_in`."""
    for _ in range(3):
        try:
            return transaction()
        except IntegrityError:  # Another request created one of them meanwhile.
            continue
    raise AlreadyExistsError("Others are storing the same stations. Nothing was saved; try again.")


def save_in(connection: Connection, rows: Rows, *, replace: bool, facts_only: bool) -> Saved:
    """In the caller's transaction."""
    # In one order, so that two imports cannot each wait for the other.
    rows = sorted(rows, key=lambda row: row["id"])
    stored = documents_of(connection, stations, (row["id"] for row in rows))
    new = [row for row in rows if row["id"] not in stored and not facts_only]
    changed, conflicts = [], []
    for row in rows:
        if stored.get(row["id"], row["document"]) == row["document"]:
            continue
        old, sent = json.loads(stored[row["id"]]), json.loads(row["document"])
        merged = with_facts(old, sent | ({"record": None} if facts_only else {}))
        if (given := merged if replace else _added_to(old, merged)) is None:
            conflicts.append(repr(row["id"]))
        elif given != old:
            changed.append(row if given == sent else station_row(validated(Station, given)))
    if conflicts:
        raise AlreadyExistsError(
            f"Nothing was saved, since the store holds other data under {listed(conflicts)}. To "
            "overwrite it, set replace=true."
        )
    if new:
        connection.execute(stations.insert(), new)
    if changed:
        update = stations.update().where(stations.c.id == bindparam("key"))
        connection.execute(update, [{**row, "key": row["id"]} for row in changed])
    return Saved(len(new), len(changed), len(stored) - len(changed))


def _added_to(old: dict[str, Any], given: dict[str, Any]) -> dict[str, Any] | None:
    """None if `given` changes a value of `old`. It may add facts, and cautions."""
    kept, found = (station["record"].get("cautions", []) for station in (old, given))

    def with_cautions(station: dict[str, Any], cautions: list[Any]) -> dict[str, Any]:
        return station | {"record": station["record"] | {"cautions": cautions}}

    if with_cautions(with_facts(given, old), []) != with_cautions(given, []):
        return None
    codes = {caution["code"] for caution in kept}
    added = [caution for caution in found if caution["code"] not in codes]
    given = given | {"record": old["record"]}
    return with_cautions(given, (kept + added)[:MOST_CAUTIONS]) if added else given

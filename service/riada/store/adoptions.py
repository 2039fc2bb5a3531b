"""Which fit stands for a station, and choosing one by hand."""

import json
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Engine, ScalarSelect, exists, select

from riada.callers import Caller
from riada.core.errors import AnalysisError
from riada.store.documents import now
from riada.store.errors import NotFoundError
from riada.store.published_fits import unusual_periods
from riada.store.register import USUAL_CHOICES, Act, approve, enter, require_approval, scope_of
from riada.store.tables import adoptions, digest, fits, station_versions, stations
from riada.store.turns import take_turn

_rival = adoptions.alias("rival")


def standing(
    station_id: ColumnElement[Any], life: ColumnElement[Any], as_of: datetime | None = None
) -> ScalarSelect[Any]:
    """The `sequence` of the adoption that a station shows."""
    own = _rival.c
    query = select(own.sequence).where(own.station_id == station_id, own.life == life)
    if as_of is None:
        query = query.where(own.ended_at.is_(None))
    else:
        query = query.where(own.made_at <= as_of, own.ended_at.is_(None) | (own.ended_at > as_of))
    query = query.order_by(own.marked.desc(), own.sequence.desc()).limit(1)
    return query.correlate_except(_rival).scalar_subquery()


#: Of a row of `adoptions`: its station shows it now.
IN_FORCE = exists().where(
    stations.c.id == adoptions.c.station_id,
    adoptions.c.sequence == standing(stations.c.id, stations.c.life),
)


def periods_of(fit_digest: str) -> str | None:
    periods = unusual_periods(json.loads(fit_digest))
    return json.dumps(periods) if periods else None


def end(connection: Connection, moment: datetime, *which: ColumnElement[bool]) -> None:
    still = adoptions.c.ended_at.is_(None)
    connection.execute(adoptions.update().where(still, *which).values(ended_at=moment))


def show_as_latest(connection: Connection, station_id: str, fit_id: str, caller: Caller) -> None:
    """It stands where none is marked. The transaction holds the fit's row."""
    station, fit = _station(connection, station_id), _fit(connection, fit_id)
    if station is None or fit is None or not _is_of(connection, fit, station):
        return
    own = select(adoptions.c.fit_id).filter_by(station_id=station_id, life=station.life)
    own = own.filter_by(marked=False, ended_at=None).order_by(adoptions.c.sequence.desc())
    if connection.scalar(own.limit(1)) != fit_id:
        _add(connection, station, fit, caller, now(), marked=False)


def adopt(
    engine: Engine, station_id: str, fit_id: str, caller: Caller, *, if_approved: bool = False
) -> None:
    """A fit of a record that the station has, or has had."""
    with engine.begin() as connection:
        take_turn(connection, "publish")
        if (station := _station(connection, station_id)) is None:
            raise NotFoundError("station", station_id)
        if (fit := _fit(connection, fit_id)) is None:
            raise AnalysisError("fit_not_found", f"There is no fit {fit_id!r}.", "fit_id")
        if not _is_of(connection, fit, station):
            message = f"That fit was made from another record than that of station {station_id!r}."
            raise AnalysisError("fit_of_another_station", message, "fit_id")
        chosen = exists().where(IN_FORCE, adoptions.c.marked, adoptions.c.publication_id.is_(None))
        if connection.scalar(
            select(chosen.where(adoptions.c.station_id == station_id, adoptions.c.fit_id == fit_id))
        ):
            return
        if if_approved:
            scope, author = scope_of([(station.id, station.life)]), fit.made_by or caller.name
            require_approval(connection, fit_id, scope, author, USUAL_CHOICES, "fits")
        _add(connection, station, fit, caller, moment := now(), marked=True)
        enter(connection, "adopted", caller, moment, id=fit_id, station_id=station_id)


def approve_fit(engine: Engine, fit_id: str, caller: Caller) -> Act:
    """For the station that it names, or else for the one that has its record."""
    with engine.begin() as connection:
        take_turn(connection, "publish")
        if (fit := _fit(connection, fit_id if fit_id.isalnum() else "")) is None:
            raise NotFoundError("fit", fit_id)
        own = {"id": fit.station_id} if fit.station_id else {"record_hash": fit.record_hash}
        found = connection.execute(select(stations.c.id, stations.c.life).filter_by(**own)).all()
        if len(found) != 1:
            message = "This fit is not of one stored station. Fit that station by its id."
            raise AnalysisError("fit_of_another_station", message, "id")
        return approve(
            connection, fit_id, scope_of([(found[0].id, found[0].life)]), fit.made_by, caller
        )


def end_trials_under(connection: Connection, moment: datetime, *which: ColumnElement[bool]) -> None:
    """Where all needs approval, no latest fit may be uncovered when those rows end."""
    covered = select(adoptions.c.station_id).where(adoptions.c.ended_at.is_(None), *which)
    end(
        connection, moment, ~adoptions.c.marked, adoptions.c.station_id.in_(covered.correlate(None))
    )


def end_marked(
    connection: Connection, moment: datetime, *which: ColumnElement[bool], shows_latest: bool
) -> None:
    if not shows_latest:
        end_trials_under(connection, moment, *which)
    end(connection, moment, *which)


def unadopt(engine: Engine, station_id: str, caller: Caller, *, shows_latest: bool = True) -> None:
    """Takes the station out of its publications too, so that its latest fit stands again."""
    with engine.begin() as connection:
        take_turn(connection, "publish")
        if (station := _station(connection, station_id)) is None:
            raise NotFoundError("station", station_id)
        own = adoptions.c
        marked = own.station_id == station_id, own.life == station.life, own.marked
        if connection.scalar(select(exists().where(*marked, own.ended_at.is_(None)))):
            moment = now()
            end_marked(connection, moment, *marked, shows_latest=shows_latest)
            enter(connection, "unadopted", caller, moment, station_id=station_id)


def _station(connection: Connection, identifier: str) -> Any:
    query = select(stations.c.id, stations.c.life).filter_by(id=identifier)
    return connection.execute(query).first()


def _fit(connection: Connection, identifier: str) -> Any:
    query = select(fits.c.id, fits.c.station_id, fits.c.record_hash, fits.c.made_by, digest)
    return connection.execute(query.filter_by(id=identifier)).first()


def _is_of(connection: Connection, fit: Any, station: Any) -> bool:
    """No version may hold the record of a fit from before versions were kept."""
    if fit.made_by is None and station.life == 1 and fit.station_id == station.id:
        return True
    had = select(station_versions.c.number).filter_by(station_id=station.id, life=station.life)
    return connection.scalar(had.filter_by(record_hash=fit.record_hash).limit(1)) is not None


def _add(
    connection: Connection,
    station: Any,
    fit: Any,
    caller: Caller,
    moment: datetime,
    *,
    marked: bool,
) -> None:
    row = {"station_id": station.id, "life": station.life, "marked": marked}
    row |= {"fit_id": fit.id, "record_hash": fit.record_hash, "periods": periods_of(fit.digest)}
    connection.execute(adoptions.insert(), row | {"made_at": moment, "made_by": caller.name})

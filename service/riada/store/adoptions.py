"""Adopting one fit by itself."""

from sqlalchemy import Engine, func, select

from riada.frequency.errors import AnalysisError
from riada.store.errors import NotFoundError
from riada.store.tables import adoptions, fits, stations

#: The `publication_id` of a fit that is of no publication.
BY_ITSELF = ""


def adopt(engine: Engine, station_id: str, fit_id: str | None) -> None:
    """A fit made from the station, or from a record equal to its own.

    None takes the station out of its publications too, so that its latest fit stands again.
    """
    this, own = stations.c.id == station_id, adoptions.c.station_id == station_id
    with engine.begin() as connection:
        # An update that changes nothing holds the station, on SQLite too.
        hold = stations.update().where(this).values(name=stations.c.name)
        if (record := connection.scalar(hold.returning(stations.c.record_hash))) is None:
            raise NotFoundError("station", station_id)
        if fit_id is None:
            connection.execute(adoptions.delete().where(own))
            return
        made_from = select(fits.c.station_id, fits.c.record_hash).filter_by(id=fit_id)
        if (fit := connection.execute(made_from).first()) is None:
            raise AnalysisError("fit_not_found", f"There is no fit {fit_id!r}.", "fit_id")
        if fit.station_id != station_id and fit.record_hash != record:
            message = f"That fit was made from another record than that of station {station_id!r}."
            raise AnalysisError("fit_of_another_station", message, "fit_id")
        rank = (connection.scalar(select(func.max(adoptions.c.rank)).where(own)) or 0) + 1
        connection.execute(adoptions.delete().where(own).filter_by(publication_id=BY_ITSELF))
        row = {"station_id": station_id, "publication_id": BY_ITSELF, "fit_id": fit_id}
        connection.execute(adoptions.insert(), row | {"rank": rank})

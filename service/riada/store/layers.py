"""Stations with the fit that stands for each: the one adopted, or else the latest."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Engine, Row, Select, and_, case, exists, func, or_, select

from riada.store.adoptions import BY_ITSELF
from riada.store.tables import adoptions, fits, publications, stations

_ROWS_A_FETCH = 200

_rival, _own = adoptions.alias("rival"), fits.alias("own")
_STANDING_ADOPTION = (
    select(_rival.c.publication_id)
    .where(_rival.c.station_id == stations.c.id)
    .where(_rival.c.fit_id.is_(None) | exists().where(_own.c.id == _rival.c.fit_id))
    .order_by(_rival.c.rank.desc(), _rival.c.publication_id)
    .limit(1)
    .correlate(stations)
    .scalar_subquery()
)
_LATEST_FIT = (
    select(_own.c.id)
    .where(_own.c.station_id == stations.c.id, ~_own.c.only_if_adopted)
    .order_by(_own.c.requested_at.desc(), _own.c.sequence.desc())
    .limit(1)
    .correlate(stations)
    .scalar_subquery()
)
_ADOPTED = adoptions.c.station_id.is_not(None)
_FITTED = (
    stations.outerjoin(
        adoptions,
        (adoptions.c.station_id == stations.c.id)
        & (adoptions.c.publication_id == _STANDING_ADOPTION),
    )
    .outerjoin(publications, publications.c.id == adoptions.c.publication_id)
    .outerjoin(fits, fits.c.id == case((_ADOPTED, adoptions.c.fit_id), else_=_LATEST_FIT))
)
_FITTED_RECORD = func.coalesce(fits.c.record_hash, adoptions.c.failed_record_hash)
_FITTED_AT = func.coalesce(fits.c.created_at, publications.c.published_at)


@dataclass(frozen=True)
class Selection:
    """Times are in UTC: a station's last change, or when its fit was made."""

    ids: Sequence[str] | None = None
    #: West, south, east, north.
    box: tuple[float, float, float, float] | None = None
    since: datetime | None = None
    until: datetime | None = None


class Layer:
    """All the stations, or with `fitted` those that have a fit or a published reason for none."""

    def __init__(self, engine: Engine, *, fitted: bool) -> None:
        self.engine = engine
        self.fitted = fitted

    def count(self, selection: Selection) -> int:
        with self.engine.connect() as connection:
            return connection.scalar(self._select(selection, func.count())) or 0

    def extent(self) -> list[float] | None:
        x, y = stations.c.longitude, stations.c.latitude
        query = self._select(Selection(), func.min(x), func.min(y), func.max(x), func.max(y))
        with self.engine.connect() as connection:
            box = list(connection.execute(query).one())
        return None if box[0] is None else box

    def attributes(self) -> list[dict[str, str]]:
        """Of every station that has any, so that all pages and both layers agree on them."""
        query = select(stations.c.attributes).where(stations.c.attributes.is_not(None))
        with self.engine.connect() as connection:
            return [*map(json.loads, connection.scalars(query.order_by(stations.c.id)))]

    def rows(
        self, selection: Selection, limit: int | None = None, offset: int = 0
    ) -> Iterator[Row[Any]]:
        """Those with coordinates come first, since a GIS judges a layer by its first page."""
        named = ("id", "name", "longitude", "latitude", "area_km2", "attributes")
        columns: list[Any] = [stations.c[name] for name in named]
        if self.fitted:
            columns += [
                fits.c.id.label("fit_id"),
                _FITTED_AT.label("moment"),
                func.coalesce(fits.c.digest, fits.c.document).label("digest"),
                stations.c.document.label("station"),
                _ADOPTED.label("marked"),
                func.nullif(adoptions.c.publication_id, BY_ITSELF).label("publication_id"),
                adoptions.c.failure,
                (stations.c.record_hash != _FITTED_RECORD).label("stale"),
            ]
        else:
            columns += [stations.c.updated_at.label("moment"), stations.c.document]
        order = (case((stations.c.longitude.is_(None), 1), else_=0), stations.c.id)
        # The ids first, so that the database never sorts whole documents.
        page = self._select(selection, stations.c.id).order_by(*order).limit(limit).offset(offset)
        with self.engine.connect() as connection:
            ids = connection.scalars(page).all()
            for start in range(0, len(ids), _ROWS_A_FETCH):
                chunk = Selection(ids[start : start + _ROWS_A_FETCH])
                yield from connection.execute(self._select(chunk, *columns).order_by(*order)).all()

    def _select(self, selection: Selection, *columns: Any) -> Select[Any]:
        moment = _FITTED_AT if self.fitted else stations.c.updated_at
        query = select(*columns).select_from(_FITTED if self.fitted else stations)
        if self.fitted:
            query = query.where(_ADOPTED | fits.c.id.is_not(None))
        if selection.ids is not None:
            # No id holds a NUL, and PostgreSQL refuses to compare one.
            query = query.where(stations.c.id.in_([i for i in selection.ids if "\0" not in i]))
        if selection.box:
            query = query.where(_within(*selection.box))
        if selection.since:
            query = query.where(moment >= selection.since)
        if selection.until:
            query = query.where(moment <= selection.until)
        return query


def _within(west: float, south: float, east: float, north: float) -> ColumnElement[bool]:
    """OGC API - Features has every box match the features that have no geometry."""
    x = stations.c.longitude
    across = x.between(west, east) if west <= east else or_(x >= west, x <= east)
    return or_(x.is_(None), and_(across, stations.c.latitude.between(south, north)))

"""Descriptors such as -999, which were stored as values, are missing."""

import json
import re

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

# The rule of this release. It is not imported, since a migration must never change.
_MISSING = re.compile(r"-(?:99+|8888)(?:\.[09]*)?")
_LONGITUDE = re.compile(r"longitud|(?<![a-z])(?:long?|lng)(?![a-z])", re.IGNORECASE)


def _is_known(name: str, value: float) -> bool:
    return not _MISSING.fullmatch(str(value)) or (value >= -180 and bool(_LONGITUDE.search(name)))


def upgrade() -> None:
    connection = op.get_bind()
    stations = sa.table("stations", sa.column("id"), sa.column("document", sa.Text))
    document = stations.c.document
    suspects = sa.select(stations.c.id).where(document.like("%-99%") | document.like("%-8888%"))
    for identifier in connection.scalars(suspects).all():
        own = stations.c.id == identifier
        station = json.loads(connection.execute(sa.select(document).where(own)).scalar_one())
        given = station.get("descriptors", {})
        known = {name: value for name, value in given.items() if _is_known(name, value)}
        if known != given:
            station["descriptors"] = known
            text = json.dumps(station, ensure_ascii=False, separators=(",", ":"))
            connection.execute(stations.update().where(own).values(document=text))

"""The tables. A change here needs a new file in migrations/versions."""

from sqlalchemy import (
    BigInteger,
    Column,
    DateTime,
    Double,
    Integer,
    MetaData,
    String,
    Table,
    Text,
)

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)

# SQLite numbers rows by itself only in a column of type INTEGER.
Sequence = BigInteger().with_variant(Integer, "sqlite")

# `document` is the resource's JSON, as it is served. The other columns serve lists and look-ups.
stations = Table(
    "stations",
    metadata,
    Column("id", String(100), primary_key=True),
    Column("name", Text),
    Column("longitude", Double),
    Column("latitude", Double),
    Column("area_km2", Double),
    Column("record_hash", String(32), nullable=False),
    Column("adopted_fit_id", String(32)),
    Column("updated_at", DateTime(timezone=True), nullable=False),
    Column("document", Text, nullable=False),
)

# A fit outlives its station, so `station_id` is not a foreign key.
fits = Table(
    "fits",
    metadata,
    Column("sequence", Sequence, primary_key=True),
    Column("id", String(32), nullable=False, unique=True),
    Column("station_id", String(100), index=True),
    Column("distribution", String(32), nullable=False),
    Column("method", String(32), nullable=False),
    Column("record_hash", String(32), nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False),
    Column("requested_at", DateTime(timezone=True), nullable=False),
    Column("document", Text, nullable=False),
)

regional_fits = Table(
    "regional_fits",
    metadata,
    Column("sequence", Sequence, primary_key=True),
    Column("id", String(32), nullable=False, unique=True),
    Column("method", String(32), nullable=False),
    Column("site_count", Integer, nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False),
    Column("document", Text, nullable=False),
)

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

jobs = Table(
    "jobs",
    metadata,
    Column("sequence", Sequence, primary_key=True),
    Column("id", String(32), nullable=False, unique=True),
    Column("kind", String(32), nullable=False),
    Column("status", String(32), nullable=False, index=True),
    Column("part_count", Integer, nullable=False),
    Column("parts_done", Integer, nullable=False),
    Column("failed_sites", Integer, nullable=False),
    # How often it was started since it last made progress.
    Column("attempts", Integer, nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False),
    Column("started_at", DateTime(timezone=True)),
    Column("finished_at", DateTime(timezone=True)),
    Column("error", Text),
)

# Apart from `jobs`, whose row is rewritten at every step. The result of a batch is in its parts.
job_documents = Table(
    "job_documents",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("request", Text, nullable=False),
    Column("result", Text),
)

# A part has its input until it is done, and its output from then on.
job_parts = Table(
    "job_parts",
    metadata,
    Column("job_id", String(32), primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("input", Text),
    Column("output", Text),
)

# `expires` is in seconds since 1970, by the database's clock.
heartbeats = Table(
    "heartbeats",
    metadata,
    Column("worker_id", String(100), primary_key=True),
    Column("expires", Double, nullable=False),
)

"""Stations, fits and regional fits."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    sequence = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "stations",
        sa.Column("id", sa.String(100), primary_key=True),
        sa.Column("name", sa.Text),
        sa.Column("longitude", sa.Double),
        sa.Column("latitude", sa.Double),
        sa.Column("area_km2", sa.Double),
        sa.Column("record_hash", sa.String(32), nullable=False),
        sa.Column("adopted_fit_id", sa.String(32)),
        sa.Column("updated_at", moment, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
    )
    op.create_table(
        "fits",
        sa.Column("sequence", sequence, primary_key=True),
        sa.Column("id", sa.String(32), nullable=False, unique=True),
        sa.Column("station_id", sa.String(100), index=True),
        sa.Column("distribution", sa.String(32), nullable=False),
        sa.Column("method", sa.String(32), nullable=False),
        sa.Column("record_hash", sa.String(32), nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("requested_at", moment, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
    )
    op.create_table(
        "regional_fits",
        sa.Column("sequence", sequence, primary_key=True),
        sa.Column("id", sa.String(32), nullable=False, unique=True),
        sa.Column("method", sa.String(32), nullable=False),
        sa.Column("site_count", sa.Integer, nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
    )

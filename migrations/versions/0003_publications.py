"""Publications, and what keeps trials off the map."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "publications",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("distribution", sa.String(32), nullable=False),
        sa.Column("method", sa.String(32), nullable=False),
        sa.Column("fitted", sa.Integer, nullable=False),
        sa.Column("not_fitted", sa.Integer, nullable=False),
        sa.Column("published_at", moment, nullable=False),
        sa.Column("withdrawn_at", moment),
        sa.Column("left_out", sa.Text, nullable=False),
    )
    op.create_table(
        "adoptions",
        sa.Column("station_id", sa.String(100), primary_key=True),
        sa.Column("publication_id", sa.String(32), primary_key=True),
        sa.Column("rank", sa.BigInteger, nullable=False),
        sa.Column("fit_id", sa.String(32)),
        sa.Column("failure", sa.Text),
        sa.Column("failed_record_hash", sa.String(32)),
    )
    op.execute(
        "INSERT INTO adoptions (station_id, publication_id, rank, fit_id) "
        "SELECT id, '', 1, adopted_fit_id FROM stations "
        "WHERE adopted_fit_id IN (SELECT id FROM fits)"
    )
    op.drop_column("stations", "adopted_fit_id")
    op.add_column("stations", sa.Column("attributes", sa.Text))
    op.add_column("fits", sa.Column("name", sa.Text))
    op.add_column("fits", sa.Column("digest", sa.Text))
    flags = (("fits", "only_if_adopted"), ("jobs", "trial"), ("jobs", "publish"), ("jobs", "raw"))
    for table, flag in flags:
        op.add_column(table, sa.Column(flag, sa.Boolean, nullable=False, server_default=sa.false()))

"""Jobs in stages, whose parts any worker may take, and the files of long imports."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("first_part", sa.Integer, nullable=False, server_default="0"))
    op.add_column("jobs", sa.Column("progress", sa.Double, nullable=False, server_default="0"))
    op.add_column("jobs", sa.Column("reach", sa.Double, nullable=False, server_default="1"))
    op.execute("UPDATE jobs SET progress = 1.0 * parts_done / part_count WHERE part_count > 0")
    op.add_column("job_documents", sa.Column("stage", sa.Text))
    op.add_column("job_parts", sa.Column("worker_id", sa.String(100)))
    to_do = sa.text("output IS NULL")
    op.create_index(
        "ix_job_parts_to_do",
        "job_parts",
        ["job_id", "number"],
        sqlite_where=to_do,
        postgresql_where=to_do,
    )
    op.create_table(
        "job_files",
        sa.Column("job_id", sa.String(32), primary_key=True),
        sa.Column("file", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )

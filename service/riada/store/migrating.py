"""Bringing the database up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection, func, select

from riada.store.database import connect
from riada.store.errors import UnusableDatabaseError

_LOCK = int.from_bytes(b"riada")
# A migration may rewrite a large table.
_LONGEST_SECONDS = 3600


def _scripts() -> Path:
    """The wheel has its copy beside this file. A clone has them at its top."""
    shipped = Path(__file__).with_name("migrations")
    return shipped if (shipped / "env.py").exists() else Path(__file__).parents[3] / "migrations"


@contextmanager
def migration_lock(url: str) -> Iterator[Connection]:
    """A transaction that other starting processes wait for."""
    engine = connect(url, _LONGEST_SECONDS)
    try:
        with engine.begin() as connection:
            if engine.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
            yield connection
    finally:
        engine.dispose()


def migrate(url: str) -> None:
    config = Config()
    config.set_main_option("script_location", str(_scripts()).replace("%", "%%"))
    with migration_lock(url) as connection:
        config.attributes["connection"] = connection
        try:
            command.upgrade(config, "head")
        except CommandError as error:
            message = f"A later release of Riada, or another program, wrote it. {error}."
            raise UnusableDatabaseError(message) from None
